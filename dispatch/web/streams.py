"""Server-sent events."""

import asyncio
from collections.abc import AsyncGenerator
from contextlib import aclosing

from aiohttp import web

HEARTBEAT_S = 3.0
"""The longest that a stream stays silent, so that a page can tell a quiet zone from a lost one."""
STALLED_AFTER_S = 30.0


async def stream(request: web.Request, events: AsyncGenerator[bytes, None]) -> web.StreamResponse:
    """Send each JSON text as an event. The next is not asked for until the client has room."""
    # The second header keeps nginx from holding events back.
    headers = {"Content-Type": "text/event-stream", "X-Accel-Buffering": "no"}
    response = web.StreamResponse(headers=headers)
    try:
        async with aclosing(events):
            await response.prepare(request)
            async for event in events:
                async with asyncio.timeout(STALLED_AFTER_S):
                    await response.write(b"data: %b\n\n" % event)
    except (ConnectionError, TimeoutError):
        if request.transport is not None:
            request.transport.abort()
    return response

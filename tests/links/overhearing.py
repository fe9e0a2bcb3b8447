import asyncio
import json
from contextlib import asynccontextmanager

import aiomqtt

from dispatch.tasks import cancel


@asynccontextmanager
async def overhearing(site, valid):
    """By serial number and last topic level, every VDA 5050 message. All must be valid."""
    heard, raw = {}, []

    async def listen():
        async for message in client.messages:
            raw.append(message)
            *_, serial, leaf = message.topic.value.split("/")
            heard.setdefault((serial, leaf), []).append(json.loads(message.payload))

    async with aiomqtt.Client("127.0.0.1", site.port) as client:
        await client.subscribe([("uagv/#", 0), ("vda5050/#", 0)])
        listening = asyncio.create_task(listen())
        try:
            yield heard
        finally:
            await cancel(listening)
    for message in raw:
        valid(message.topic.value, message.payload)

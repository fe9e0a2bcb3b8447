"""Giving up on a broker that has not yet answered."""

import asyncio

from dispatch.config.addresses import BrokerAddress
from dispatch.links.connection import connect
from dispatch.tasks import cancel


async def test_a_connection_that_is_cancelled_half_made_is_closed_without_an_error():
    errors, callers = [], asyncio.Queue()
    asyncio.get_running_loop().set_exception_handler(lambda _, error: errors.append(error))

    async def call(port):
        async with connect(BrokerAddress("127.0.0.1", port), "caller"):
            pass

    async with await asyncio.start_server(lambda *e: callers.put_nowait(e), "127.0.0.1") as mute:
        calling = asyncio.create_task(call(mute.sockets[0].getsockname()[1]))
        reader, writer = await callers.get()
        assert await reader.read(1)
        await cancel(calling)
        await asyncio.wait_for(reader.read(), 10)
        writer.close()
        await writer.wait_closed()
    assert not errors

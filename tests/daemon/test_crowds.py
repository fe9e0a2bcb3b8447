"""Many orders, or many clients, at once."""

import asyncio
from contextlib import AsyncExitStack

import aiomqtt
import pytest

from tests.support.probe import eventually

pytestmark = pytest.mark.long


async def test_a_burst_of_ten_thousand_orders_is_all_answered_and_dispatch_goes_on(each_site):
    async with each_site.running() as probe:
        await probe.online("ana")
        for first in range(0, 10_000, 100):
            await asyncio.gather(*(probe.place(f"o{n}") for n in range(first, first + 100)))
        topics = {f"orders/o{number}/status" for number in range(10_000)}
        await eventually(lambda: topics <= probe.heard.keys(), "every status", 120)
        await probe.online("ben")
        await probe.expect("vehicles/ben/trip", lambda trip: trip["stops"])
    assert not each_site.logged("rejected")
    assert each_site.stored().header.orders == 10_000


async def test_the_embedded_broker_grants_over_a_thousand_subscriptions(site):
    await site.start()
    async with AsyncExitStack() as stack:
        for fleet in range(21):
            client = await stack.enter_async_context(aiomqtt.Client("127.0.0.1", site.port))
            granted = await client.subscribe([(f"{fleet}/{n}", 1) for n in range(50)])
            assert [code.value for code in granted] == [1] * 50

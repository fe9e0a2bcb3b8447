"""The embedded broker keeps what it has acknowledged, whatever other clients do."""

import asyncio
from contextlib import AsyncExitStack, suppress

import pytest

from dispatch.config.addresses import BrokerAddress
from dispatch.daemon import anchor
from dispatch.daemon.broker import EmbeddedBroker, free_port
from dispatch.links.connection import connect
from dispatch.tasks import all_of, first_of
from dispatch.wire.encode import Message
from tests.support.probe import eventually


@pytest.fixture
def address():
    return BrokerAddress("127.0.0.1", free_port())


@pytest.fixture
async def broker(address, tmp_path):
    broker = EmbeddedBroker(address, tmp_path)
    await broker.start()
    yield broker
    await broker.stop()


async def take(line, into):
    async for message in line.messages():
        into.add(message.payload)
        line.acknowledge(message)


async def subscribe_widely(line):
    await line.subscribe(*(f"elsewhere/{number}" for number in range(10)))


async def come_and_go(address, name, times):
    for number in range(times):
        async with connect(address, f"{name}{number}") as line:
            await subscribe_widely(line)


@pytest.mark.long
@pytest.mark.usefixtures("broker")
async def test_subscribers_that_come_and_go_cost_no_order(address):
    sent, taken = set(), set()

    async def send(till):
        while True:
            payload = str(len(sent)).encode()
            await till.publish([Message("orders", payload)])
            sent.add(payload)
            await asyncio.sleep(0.001)

    async def rush(till):
        visitors = all_of(come_and_go(address, name, 400) for name in "ab")
        await first_of(send(till), visitors)
        await eventually(lambda: sent <= taken, "every order")

    async with connect(address, "daemon", keep_session=True) as line, connect(address, "t") as till:
        await line.subscribe("orders")
        await first_of(take(line, taken), rush(till))
    assert len(sent) > 100


@pytest.mark.long
async def test_queued_orders_outlast_a_stop_as_subscribers_leave(broker, address):
    sent, taken = {str(number).encode() for number in range(20)}, set()
    async with connect(address, "daemon", keep_session=True) as line:
        await line.subscribe("orders")
    async with connect(address, "till") as till:
        await till.publish([Message("orders", payload) for payload in sent])
    for _ in range(5):
        async with AsyncExitStack() as stack:
            for number in range(20):
                await subscribe_widely(
                    await stack.enter_async_context(connect(address, f"{number}"))
                )
        await broker.stop()
        await broker.start()
    async with connect(address, "daemon", keep_session=True) as line:
        await first_of(take(line, taken), eventually(lambda: taken == sent, "every order"))


@pytest.mark.long
async def test_old_anchors_are_let_go_and_no_wildcard_hears_of_them(address, tmp_path, monkeypatch):
    monkeypatch.setattr(anchor, "_RENEW_S", 0.5)
    broker, cast, overheard, left = EmbeddedBroker(address, tmp_path), set(), set(), set()
    await broker.start()
    try:
        async with connect(address, "one") as line, connect(address, "all") as eavesdropper:
            await line.subscribe(anchor.TOPIC)
            await eavesdropper.subscribe("#")
            listening = take(line, cast), take(eavesdropper, overheard)
            await first_of(*listening, eventually(lambda: len(cast) == 12))
        async with connect(address, anchor.CLIENT_ID, keep_session=True) as line:
            with suppress(TimeoutError):
                await asyncio.wait_for(take(line, left), 3)
    finally:
        await broker.stop()
    assert not overheard
    assert 0 < len(left) < 6

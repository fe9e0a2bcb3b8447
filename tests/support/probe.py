"""An MQTT client that shares no code with the product, and holds it to its published schemas."""

import asyncio
import json
from contextlib import asynccontextmanager
from functools import cache

import aiomqtt
from jsonschema import Draft202012Validator

from tests.support.commands import ROOT

PREFIX = "dispatch/v1/main/"


async def eventually(condition, what="a condition", seconds=30):
    try:
        async with asyncio.timeout(seconds):
            while not (result := condition()):  # noqa: ASYNC110
                await asyncio.sleep(0.01)
    except TimeoutError:
        raise AssertionError(f"gave up waiting for {what}") from None
    return result


@cache
def validator(name):
    return Draft202012Validator(json.loads((ROOT / f"docs/schemas/{name}.json").read_text()))


class Probe:
    def __init__(self, client):
        self.client = client
        self.heard = {}

    async def send(self, topic, payload=None, *, retain=False, **fields):
        payload = json.dumps(fields) if payload is None else payload
        await self.client.publish(PREFIX + topic, payload, qos=1, retain=retain)

    async def place(self, id, x=1000, y=0, **fields):
        await self.send("orders", type="placed", id=id, location={"x": x, "y": y}, **fields)

    async def online(self, vehicle, **fields):
        await self.report(vehicle, type="online", location={"x": 0, "y": 0}, **fields)

    async def report(self, vehicle, **fields):
        await self.send(f"vehicles/{vehicle}/events", **fields)

    def latest(self, topic):
        return self.heard.get(topic, [{}])[-1]

    async def expect(self, topic, test=lambda _: True, /, **fields):
        """Wait for a message with these fields, which may have come already."""

        def found():
            messages = self.heard.get(topic, ())
            return next((m for m in messages if fields.items() <= m.items() and test(m)), None)

        message = await eventually(found, f"{fields} on {topic}")
        validator(topic.rsplit("/", 1)[-1]).validate(message)
        return message

    async def listen(self):
        async for message in self.client.messages:
            topic = message.topic.value.removeprefix(PREFIX)
            self.heard.setdefault(topic, []).append(json.loads(message.payload))


@asynccontextmanager
async def probe(port, **options):
    async with aiomqtt.Client("127.0.0.1", port, max_inflight_messages=200, **options) as client:
        client.pending_calls_threshold = 10_000
        heard = ["orders/+/status", "vehicles/+/trip", "vehicles/+/rejected", "vehicles/+/warnings"]
        heard += ["rejected", "alerts", "state", "control/reply"]
        await client.subscribe([(PREFIX + topic, 1) for topic in heard])
        result = Probe(client)
        listening = asyncio.create_task(result.listen())
        try:
            yield result
        finally:
            listening.cancel()
            await asyncio.gather(listening, return_exceptions=True)

"""One message that is always waiting at the embedded broker, so that its queue is never empty.

When a subscription at QoS 1 ends and nothing is queued for anyone, NATS 2.15 clears its queue a
moment later, along with whatever it has acknowledged meanwhile.
"""

import asyncio
import uuid
from contextlib import suppress
from typing import NoReturn

import aiomqtt

from dispatch.config.addresses import BrokerAddress
from dispatch.links.connection import Connection, connect
from dispatch.tasks import ends_within
from dispatch.wire.encode import Message

CLIENT_ID = "anchor-of-dispatch"
TOPIC = "$dispatch/anchor"  # No wildcard matches a leading $.
# As each subscription ends, NATS goes through every message since the oldest that is queued.
_RENEW_S = 5.0


async def keep_anchored(broker: BrokerAddress) -> NoReturn:
    while True:
        with suppress(aiomqtt.MqttError):  # The daemon's own link reports a broker's troubles.
            async with connect(broker, CLIENT_ID, keep_session=True) as line:
                await line.subscribe(TOPIC)
                while True:
                    await ends_within(_RENEW_S, _hold_a_new_one(line))
        await asyncio.sleep(_RENEW_S)


async def _hold_a_new_one(line: Connection) -> None:
    """The broker sends the old ones again within a second, and they are then let go."""
    newest = uuid.uuid4().hex.encode()
    await line.publish([Message(TOPIC, newest)])
    async for message in line.messages():
        if message.payload != newest:
            line.acknowledge(message)

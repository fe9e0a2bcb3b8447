"""One connection to a broker, on which messages are acknowledged only when we say so."""

import asyncio
import math
import socket
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from contextlib import asynccontextmanager

import aiomqtt
import structlog

from dispatch.config.addresses import BrokerAddress
from dispatch.links.backoff import Backoff
from dispatch.tasks import all_of
from dispatch.wire.encode import Message
from dispatch.wire.topics import encode_id

log = structlog.get_logger()

_QOS = 1
_IN_FLIGHT = 64
_FIRST_FAILURE_CODE = 0x80


class Connection:
    """aiomqtt acknowledges on receipt, which would lose an order in a crash.

    It has no switch for that, so this class alone reaches the paho client inside.
    """

    def __init__(self, client: aiomqtt.Client) -> None:
        self._client = client
        self._client._client.manual_ack_set(True)
        self._client.pending_calls_threshold = 1_000_000
        self.is_open = True

    def messages(self) -> AsyncIterator[aiomqtt.Message]:
        return self._client.messages

    def acknowledge(self, message: aiomqtt.Message) -> None:
        """Does nothing once closed: the broker will send that message again."""
        if self.is_open:
            self._client._client.ack(message.mid, message.qos)

    async def subscribe(self, *topics: str, qos: int = _QOS) -> None:
        granted = await self._client.subscribe([(topic, qos) for topic in topics])
        for topic, code in zip(topics, granted, strict=True):
            if getattr(code, "value", code) >= _FIRST_FAILURE_CODE:  # type: ignore[operator]
                raise aiomqtt.MqttError(f"the broker refused a subscription to {topic}")

    async def publish(self, messages: Sequence[Message], qos: int = _QOS) -> None:
        """Send in order. Return once the broker has them all or, at QoS 0, the socket has."""
        for start in range(0, len(messages), _IN_FLIGHT):
            await all_of(self._send(each, qos) for each in messages[start : start + _IN_FLIGHT])

    async def _send(self, message: Message, qos: int) -> None:
        # A dead connection is for the keep-alive to find; a slow broker is no failure.
        await self._client.publish(
            message.topic, message.payload, qos, message.retain, timeout=math.inf
        )


def client_name(role: str, zone: str) -> str:
    """A client id that is the same at each start, and differs from zone to zone."""
    return f"{role}-{encode_id(zone).replace('.', '%2E')}"  # NATS allows no dot here.


@asynccontextmanager
async def connect(
    broker: BrokerAddress,
    client_id: str,
    *,
    will: Message | None = None,
    keep_session: bool = False,
    keepalive_s: int = 15,
) -> AsyncIterator[Connection]:
    client = aiomqtt.Client(
        broker.host,
        broker.port,
        username=broker.username,
        password=broker.password,
        identifier=client_id,
        clean_session=not keep_session,
        keepalive=keepalive_s,
        will=aiomqtt.Will(will.topic, will.payload, _QOS, will.retain) if will else None,
        max_inflight_messages=_IN_FLIGHT,
        # With Nagle's algorithm on, each round trip waits for a delayed ACK.
        socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
    )
    connection = Connection(client)
    try:
        async with client:
            yield connection
    finally:
        connection.is_open = False


async def keep_connected(
    broker: BrokerAddress, session: Callable[[Callable[[], None]], Awaitable[None]]
) -> None:
    """Run `session` again whenever its connection fails. It calls its argument once it is up."""
    backoff = Backoff()
    told: set[str] = set()

    def on_up() -> None:
        backoff.reset()
        told.clear()

    while True:
        try:
            return await session(on_up)
        except aiomqtt.MqttError as error:
            if str(error) not in told:
                told.add(str(error))
                log.warning("no broker; trying again", broker=str(broker), cause=str(error))
        # Python 3.11 can turn a cancellation that races a socket's failure into that failure.
        if (task := asyncio.current_task()) and task.cancelling():
            raise asyncio.CancelledError
        await backoff.pause()

"""One connection to a broker, on which messages are acknowledged only when we say so."""

import asyncio
import math
import socket
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from typing import Any, Self

import aiomqtt
import structlog

from dispatch.config.addresses import BrokerAddress
from dispatch.links.backoff import Backoff
from dispatch.wire.encode import Message
from dispatch.wire.topics import encode_id

log = structlog.get_logger()

_QOS = 1
_IN_FLIGHT = 64
_READ_AHEAD = 250
_MOST_QUEUED = 50_000
_SUBSCRIBE_S = 10
_FIRST_FAILURE_CODE = 0x80


class Connection:
    """aiomqtt acknowledges on receipt, which would lose an order in a crash.

    It has no switch for that, so this class alone reaches the paho client inside. aiomqtt also
    spends a task on each message, which costs more than storing it, so runs of them go round it.
    """

    def __init__(self, client: aiomqtt.Client) -> None:
        self._client = client
        self._paho = client._client
        self._received = client._queue
        self._paho.manual_ack_set(True)
        self._client.pending_calls_threshold = 1_000_000
        self.is_open = True

    def messages(self) -> AsyncIterator[aiomqtt.Message]:
        return self

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> aiomqtt.Message:
        if not self._received.empty():
            return self._received.get_nowait()
        message = await anext(self._client.messages)
        self._read_ahead()
        return message

    def acknowledge(self, message: aiomqtt.Message) -> None:
        """Does nothing once closed: the broker will send that message again."""
        if self.is_open:
            self._paho.ack(message.mid, message.qos)

    async def subscribe(self, *topics: str, qos: int = _QOS) -> None:
        wanted = [(topic, qos) for topic in topics]
        try:
            # aiomqtt's own time limit can swallow a cancellation on Python 3.11.
            async with asyncio.timeout(_SUBSCRIBE_S):
                granted = await self._client.subscribe(wanted, timeout=math.inf)
        except TimeoutError:
            raise aiomqtt.MqttError("the broker did not answer a subscription") from None
        for topic, code in zip(topics, granted, strict=True):
            if getattr(code, "value", code) >= _FIRST_FAILURE_CODE:  # type: ignore[operator]
                raise aiomqtt.MqttError(f"the broker refused a subscription to {topic}")

    async def publish(self, messages: Sequence[Message], qos: int = _QOS) -> None:
        """Send in order. Return once the broker has them all or, at QoS 0, the socket has.

        Only `messages` raises when the connection is lost, so listen while you send.
        """
        for start in range(0, len(messages), _IN_FLIGHT):
            *others, last = messages[start : start + _IN_FLIGHT]
            for each in others:
                self._paho.publish(each.topic, each.payload, qos, each.retain)
            # A broker answers in order (MQTT-4.6.0-2), so the last answer stands for them all.
            # A dead connection is for the keep-alive to find; a slow broker is no failure.
            await self._client.publish(last.topic, last.payload, qos, last.retain, timeout=math.inf)

    def abandon(self) -> None:
        """Cancelled as it connects, aiomqtt leaves the socket open, and fails when that closes."""
        self._paho.on_disconnect = None
        self._paho.disconnect()

    def _read_ahead(self) -> None:
        """Left to itself, the client reads one message for each turn of the event loop."""
        while (count := self._received.qsize()) < _READ_AHEAD:
            self._paho.loop_read()
            if self._received.qsize() == count:
                return


def client_name(*parts: str) -> str:
    """A client id that is the same at each start, such as a role and a zone."""
    return encode_id("-".join(parts)).replace(".", "%2E")  # NATS allows no dot here.


@asynccontextmanager
async def connect(
    broker: BrokerAddress,
    client_id: str,
    *,
    will: Message | None = None,
    keep_session: bool = False,
    keepalive_s: int = 15,
) -> AsyncIterator[Connection]:
    """Connect to the broker or, of a cluster, to the first node that answers."""
    options = {
        "identifier": client_id,
        "clean_session": not keep_session,
        "keepalive": keepalive_s,
        "will": aiomqtt.Will(will.topic, will.payload, _QOS, will.retain) if will else None,
    }
    async with AsyncExitStack() as stack:
        connection = await _first_to_answer(stack, [broker, *broker.others], options)
        try:
            yield connection
        finally:
            connection.is_open = False


async def _first_to_answer(
    stack: AsyncExitStack, nodes: Sequence[BrokerAddress], options: Mapping[str, Any]
) -> Connection:
    for node in nodes[:-1]:
        with suppress(aiomqtt.MqttError):
            return await _open(stack, node, options)
    return await _open(stack, nodes[-1], options)


async def _open(
    stack: AsyncExitStack, node: BrokerAddress, options: Mapping[str, Any]
) -> Connection:
    try:
        tls = node.tls.context() if node.tls else None
    except OSError as error:
        raise aiomqtt.MqttError(f"a certificate cannot be read: {error}") from None
    client = aiomqtt.Client(
        node.host,
        node.port,
        username=node.username,
        password=node.password,
        tls_context=tls,
        max_inflight_messages=_IN_FLIGHT,
        # The broker bounds what it sends at QoS 1. This is for a flood at QoS 0.
        max_queued_incoming_messages=_MOST_QUEUED,
        # With Nagle's algorithm on, each round trip waits for a delayed ACK.
        socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        **options,
    )
    connection = Connection(client)
    try:
        await stack.enter_async_context(client)
    except asyncio.CancelledError:
        connection.abandon()
        raise
    return connection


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

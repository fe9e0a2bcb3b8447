"""The zone's own MQTT contract, as a link."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import aiomqtt
import structlog

from dispatch.api import Port, Travel
from dispatch.config.load import Config
from dispatch.links.connection import Connection, client_name, connect, keep_connected
from dispatch.links.rivals import answer_rival, refuse_a_rival
from dispatch.tasks import all_of, ends_within, first_of
from dispatch.wire.decode import Decoder
from dispatch.wire.encode import Message, encode, state_message
from dispatch.wire.topics import Topics

log = structlog.get_logger()

_FAREWELL_S = 2.0
_REPEAT_ONLINE_S = 0.5


class MqttLink:
    def __init__(
        self,
        config: Config,
        all_ready: asyncio.Event,
        travel: Callable[[], Travel],
        is_leading: Callable[[], bool],
        succeeds: bool,
    ) -> None:
        """`succeeds` says that whoever seems to be online at first has lost the lease to us."""
        self._succeeds = succeeds
        self.is_connected = False
        self._config = config
        self._all_ready = all_ready
        self._is_leading = is_leading
        self._topics = Topics(config.settings.zone)
        self._decoder = Decoder(self._topics, config.timezone, travel)
        self._unsent: list[Message] = []

    async def run(self, port: Port) -> None:
        await keep_connected(self._config.broker, partial(self._session, port))

    async def _session(self, port: Port, on_up: Callable[[], None]) -> None:
        topics = self._topics
        client_id = self._config.settings.mqtt.client_id or f"dispatch-{port.zone}"
        if self._config.settings.mqtt.url is not None and not self._succeeds:
            await refuse_a_rival(self._config)
        self._succeeds = False
        if not self._is_leading():
            await asyncio.Future()  # To connect would throw our successor off the broker.
        async with connect(
            self._config.broker,
            client_name(client_id),
            will=state_message(topics, "offline"),
            keep_session=True,
            keepalive_s=self._config.settings.mqtt.keepalive_s,
        ) as connection:
            try:
                await first_of(self._listen(connection, port), self._speak(connection, port, on_up))
            except asyncio.CancelledError:
                await self._say_farewell(connection, port)
                raise
            finally:
                self.is_connected = False

    async def _listen(self, connection: Connection, port: Port) -> None:
        async for message in connection.messages():
            if message.topic.value == self._topics.presence:
                await answer_rival(connection, self._config, message.payload)
                continue
            item = self._decoder.decode(
                message.topic.value, message.payload, port.now(), retained=message.retain
            )
            await port.submit(item, partial(connection.acknowledge, message))

    async def _speak(self, connection: Connection, port: Port, on_up: Callable[[], None]) -> None:
        topics = self._topics
        await connection.subscribe(topics.orders, topics.all_events, topics.control)
        await connection.subscribe(topics.presence, qos=0)
        port.mark_ready()
        self.is_connected = True
        # Restating outdates the retained messages that the last connection did not get out.
        self._unsent = [message for message in self._unsent if not message.retain]
        await port.restate()
        on_up()
        await all_of([self._relay(connection, port), self._announce(connection, port)])

    async def _relay(self, connection: Connection, port: Port) -> None:
        while True:
            await self._flush(connection)
            await self._collect(port)

    async def _announce(self, connection: Connection, port: Port) -> None:
        await self._all_ready.wait()
        online = [state_message(self._topics, "online")]
        await connection.publish(online)
        log.info("online", zone=port.zone, broker=str(self._config.broker))
        # On NATS, a client that subscribes just as a message is being retained misses it.
        await asyncio.sleep(_REPEAT_ONLINE_S)
        await connection.publish(online)

    async def _collect(self, port: Port) -> None:
        for notice in await port.notices():
            self._unsent += encode(self._topics, notice)

    async def _flush(self, connection: Connection) -> None:
        await connection.publish(self._unsent)
        self._unsent = []

    async def _say_farewell(self, connection: Connection, port: Port) -> None:
        """Send what is left, then `offline`: after a clean goodbye the broker drops the will."""
        await ends_within(0, self._collect(port))
        left = self._unsent if self._is_leading() else []
        for messages in (left, [state_message(self._topics, "offline")]):
            with suppress(aiomqtt.MqttError):
                await ends_within(_FAREWELL_S, connection.publish(messages))

"""A vehicle's end of the MQTT contract: its connection, last will and outbox."""

import asyncio
import uuid
from collections.abc import Callable, Iterable

import msgspec
import structlog
from attrs import evolve

from dispatch.clock import Clock
from dispatch.config.addresses import BrokerAddress
from dispatch.links.connection import Connection, connect, keep_connected
from dispatch.model.events import StopFailed, VehicleEvent, VehicleOnline
from dispatch.model.trips import Trip
from dispatch.tasks import first_of
from dispatch.wire.client import decode_trip, encode_event, last_will, says_online
from dispatch.wire.topics import Topics

log = structlog.get_logger()


class Uplink:
    def __init__(self, vehicle: str, broker: BrokerAddress, zone: str, clock: Clock) -> None:
        self._vehicle = vehicle
        self._broker = broker
        self._topics = Topics(zone)
        self._clock = clock
        self._connection_id = ""
        self._outbox: list[VehicleEvent] = []
        self._has_mail = asyncio.Event()
        self._is_closing = False
        self._is_zone_online = False

    @property
    def is_flowing(self) -> bool:
        """Whether the zone is listening and has all that was sent, so that routine news may go."""
        return self._is_zone_online and not self._outbox

    def send(self, events: Iterable[VehicleEvent]) -> None:
        self._outbox += events
        if self._outbox:
            self._has_mail.set()

    def close(self) -> None:
        """Have `run` return once the broker has all that was sent."""
        self._is_closing = True
        self._has_mail.set()

    async def run(self, on_trip: Callable[[Trip], None], on_zone: Callable[[], None]) -> None:
        """`on_zone` is called whenever the zone is found online, as after each reconnection."""

        async def session(on_up: Callable[[], None]) -> None:
            self._connection_id = uuid.uuid4().hex
            will = last_will(self._topics, self._vehicle, self._connection_id)
            async with connect(self._broker, f"vehicle-{self._connection_id}", will=will) as line:
                # Both are retained and the session is clean, so QoS 1 would add only cost: on
                # NATS, each such subscription slows every message in the zone.
                trip = self._topics.vehicle(self._vehicle, "trip")
                await line.subscribe(trip, self._topics.state, qos=0)
                on_up()
                await first_of(self._listen(line, on_trip, on_zone), self._speak(line))

        await keep_connected(self._broker, session)

    async def _listen(
        self, line: Connection, on_trip: Callable[[Trip], None], on_zone: Callable[[], None]
    ) -> None:
        async for message in line.messages():
            if message.topic.value == self._topics.state:
                self._is_zone_online = says_online(message.payload)
                if self._is_zone_online:
                    on_zone()
            elif message.payload:  # An empty one clears what the broker retained.
                self._take_trip(message.payload, on_trip)
            line.acknowledge(message)

    def _take_trip(self, payload: bytes, on_trip: Callable[[Trip], None]) -> None:
        try:
            trip, unknown = decode_trip(self._vehicle, payload)
        except (msgspec.DecodeError, ValueError) as error:
            log.warning("unreadable trip", vehicle=self._vehicle, cause=str(error))
            return
        on_trip(trip)
        now, reason = self._clock.now(), "this kind of stop is unknown to the vehicle"
        self.send(StopFailed(at=now, vehicle=self._vehicle, stop=s, reason=reason) for s in unknown)

    async def _speak(self, line: Connection) -> None:
        """Events stay in the outbox until the broker has them, so a reconnection loses none."""
        while self._outbox or not self._is_closing:
            self._has_mail.clear()
            sending = [encode_event(self._topics, self._signed(event)) for event in self._outbox]
            await line.publish(sending)
            del self._outbox[: len(sending)]
            if not self._is_closing:
                await self._has_mail.wait()

    def _signed(self, event: VehicleEvent) -> VehicleEvent:
        if isinstance(event, VehicleOnline):
            return evolve(event, connection=self._connection_id)
        return event

"""A simulated vehicle on a connection of its own."""

import asyncio
import uuid
from collections.abc import Callable

import msgspec
import structlog
from attrs import evolve

from dispatch.config.load import Config
from dispatch.links.connection import Connection, connect, keep_connected
from dispatch.model.events import VehicleEvent, VehicleOffDuty, VehicleOnline
from dispatch.tasks import first_of
from dispatch.wire.client import decode_trip, encode_event, last_will, says_online
from dispatch.wire.topics import Topics
from dispatch_sim.vehicle import SimVehicle

log = structlog.get_logger()

_REPEAT_WALL_S = 1.0
_POSITION_EVERY_S = 15.0


class VehicleClient:
    def __init__(self, vehicle: SimVehicle, config: Config) -> None:
        self.vehicle = vehicle
        self._config = config
        self._clock = config.clock
        self._topics = Topics(config.settings.zone)
        self._connection_id = ""
        self._outbox: list[VehicleEvent] = []
        self._stirred = asyncio.Event()
        self._leaving = False

    async def run(self) -> None:
        """Work the shift, until it is over or `leave` is called."""
        # Connect a moment early, so that the shift starts on time even on a fast clock.
        early_at = self.vehicle.shift.starts_at - self._clock.speed * _REPEAT_WALL_S
        await self._clock.wait(self._stirred, early_at)
        if not self._leaving:
            await keep_connected(self._config.broker, self._session)

    def leave(self) -> None:
        self._leaving = True
        self._stirred.set()

    async def _session(self, on_up: Callable[[], None]) -> None:
        self._connection_id = uuid.uuid4().hex
        will = last_will(self._topics, self.vehicle.id, self._connection_id)
        async with connect(
            self._config.broker, f"sim-{self._connection_id}", will=will
        ) as connection:
            await connection.subscribe(
                self._topics.vehicle(self.vehicle.id, "trip"), self._topics.state
            )
            on_up()
            await first_of(self._listen(connection), self._drive(connection))

    async def _listen(self, connection: Connection) -> None:
        async for message in connection.messages():
            now = self._clock.now()
            if message.topic.value != self._topics.state:
                self._take_trip(message.payload, now)
            elif says_online(message.payload) and self.vehicle.has_started:
                # The daemon or the broker is back, and may have missed this vehicle or its will.
                self._outbox += self.vehicle.advance(now)
                self._outbox += [] if self.vehicle.is_off_duty else [self.vehicle.online(now)]
            connection.acknowledge(message)
            self._stirred.set()

    def _take_trip(self, payload: bytes, now: float) -> None:
        try:
            trip = decode_trip(self.vehicle.id, payload)
        except (msgspec.DecodeError, ValueError) as error:
            log.warning("unreadable trip", vehicle=self.vehicle.id, cause=str(error))
        else:
            self._outbox += self.vehicle.receive(trip, now)

    async def _drive(self, connection: Connection) -> None:
        chores_every_s = max(_POSITION_EVERY_S, _REPEAT_WALL_S * self._clock.speed)
        chores_at = self._clock.now() + chores_every_s
        while not self._leaving:
            self._stirred.clear()
            now = self._clock.now()
            overdue = self.vehicle.unconfirmed()
            self._outbox += self.vehicle.advance(now)
            if now >= chores_at:
                chores_at = now + chores_every_s
                self._outbox += [*overdue, *filter(None, [self.vehicle.position(now)])]
            await self._flush(connection)
            if self.vehicle.is_off_duty and self.vehicle.is_idle:
                return
            await self._clock.wait(
                self._stirred, min(self.vehicle.next_at() or chores_at, chores_at)
            )
        if self.vehicle.has_started:
            self._outbox.append(VehicleOffDuty(at=self._clock.now(), vehicle=self.vehicle.id))
        await self._flush(connection)

    async def _flush(self, connection: Connection) -> None:
        """Events stay in the outbox until the broker has them, so a reconnection loses none."""
        sending = [encode_event(self._topics, self._signed(event)) for event in self._outbox]
        await connection.publish(sending)
        del self._outbox[: len(sending)]

    def _signed(self, event: VehicleEvent) -> VehicleEvent:
        if isinstance(event, VehicleOnline):
            return evolve(event, connection=self._connection_id)
        return event

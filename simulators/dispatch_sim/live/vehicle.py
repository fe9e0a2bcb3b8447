"""A simulated vehicle on a connection of its own."""

import asyncio

from dispatch.config.load import Config
from dispatch.links.uplink import Uplink
from dispatch.model.events import VehicleOffDuty
from dispatch.model.trips import Trip
from dispatch.tasks import all_of
from dispatch_sim.vehicle import SimVehicle

_REPEAT_WALL_S = 1.0


class VehicleClient:
    def __init__(self, vehicle: SimVehicle, config: Config) -> None:
        self.vehicle = vehicle
        self._clock = config.clock
        self._uplink = Uplink(vehicle.id, config.broker, config.settings.zone, config.clock)
        self._chores_every_s = max(
            config.settings.simulation.position_s, _REPEAT_WALL_S * config.clock.speed
        )
        self._stirred = asyncio.Event()
        self._leaving = False

    async def run(self) -> None:
        """Work the shift, until it is over or `leave` is called."""
        # Connect a moment early, so that the shift starts on time even on a fast clock.
        early_at = self.vehicle.shift.starts_at - self._clock.speed * _REPEAT_WALL_S
        await self._clock.wait(self._stirred, early_at)
        if not self._leaving:
            await all_of([self._uplink.run(self._take_trip, self._greet), self._drive()])

    def leave(self) -> None:
        self._leaving = True
        self._stirred.set()

    def _take_trip(self, trip: Trip) -> None:
        self._uplink.send(self.vehicle.receive(trip, self._clock.now()))
        self._stirred.set()

    def _greet(self) -> None:
        """The daemon or the broker is back, and may have missed this vehicle or its will."""
        if self.vehicle.has_started:
            now = self._clock.now()
            self._uplink.send(self.vehicle.advance(now))
            self._uplink.send([] if self.vehicle.is_off_duty else [self.vehicle.online(now)])
            self._stirred.set()

    async def _drive(self) -> None:
        vehicle, send = self.vehicle, self._uplink.send
        chores_at = self._clock.now() + self._chores_every_s
        while not self._leaving and not (vehicle.is_off_duty and vehicle.is_idle):
            await self._clock.wait(self._stirred, min(vehicle.next_at() or chores_at, chores_at))
            self._stirred.clear()
            now, overdue = self._clock.now(), vehicle.unconfirmed()
            send(vehicle.advance(now))
            if now >= chores_at:
                chores_at = max(chores_at + self._chores_every_s, now)
                send([*overdue, *filter(None, [vehicle.position(now)])])
            await asyncio.sleep(0)  # One that has fallen behind must not keep the loop.
        if vehicle.has_started and not vehicle.is_off_duty:
            send([VehicleOffDuty(at=self._clock.now(), vehicle=vehicle.id)])
        self._uplink.close()

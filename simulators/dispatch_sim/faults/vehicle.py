"""A simulated vehicle to which a scenario's faults happen."""

import math
from collections.abc import Iterable, Iterator

from attrs import evolve

from dispatch.model.events import (
    StopCompleted,
    TripAccepted,
    TripDeclined,
    VehicleEvent,
    VehicleOffline,
    VehicleOnline,
    VehiclePosition,
)
from dispatch.model.geometry import offset
from dispatch.model.trips import LOADING, Stop, Trip
from dispatch_sim.days.day import Shift
from dispatch_sim.faults.luck import Luck
from dispatch_sim.faults.radio import Radio
from dispatch_sim.vehicle import SimVehicle
from dispatch_sim.world import World

_CHORES_EVERY_S = 30.0
_ONLINE_EVERY_S = 300.0
_GIVES_UP_AFTER_S = 6 * 3600


class FaultyVehicle(SimVehicle):
    """All that it says comes out of `advance` and `receive`, having crossed its bad connection.

    It repeats `online` now and then, which mends whatever either side has missed.
    """

    def __init__(self, shifts: Iterable[Shift], world: World, luck: Luck) -> None:
        super().__init__(shifts, world)
        self._luck = luck
        self._up, self._down = Radio[VehicleEvent](luck), Radio[Trip](luck)
        self._seen_loads: dict[str, bool] = {}
        """By stop id, whether it declined."""
        self._chores_at = self.shift.starts_at + _CHORES_EVERY_S
        self._online_at = self.shift.starts_at + _ONLINE_EVERY_S
        spells = luck.spells("breakdown", "silence", "battery_drain")
        turns = {at for spell in spells for at in (spell.starts_at, spell.ends_at)}
        self._turns = sorted({math.inf, *turns}, reverse=True)
        """When a spell begins or ends, the soonest last."""
        self._mended_at = 0.0
        self._is_wired = False

    @property
    def is_idle(self) -> bool:
        return super().is_idle and self._up.next_at() == math.inf

    def receive(self, trip: Trip, now: float) -> list[VehicleEvent]:
        self._down.send(trip, now)
        return self.advance(now)

    def next_at(self) -> float | None:
        at = min(self._work_at(), self._down.next_at(), self._up.next_at())
        if not self._has_gone_home():
            at = min(at, self._chores_at, self._turns[-1])
        return at if at < math.inf else None

    def advance(self, now: float) -> list[VehicleEvent]:
        heard: list[VehicleEvent] = []
        while (at := self.next_at()) is not None and at <= now:
            for event in self._live_through(at):
                self._up.send(event, at)
            heard += self._up.arrived(at)
        return heard

    def unconfirmed(self) -> list[StopCompleted]:
        return []

    def position(self, now: float) -> VehiclePosition | None:
        fix = super().position(now) if self._is_wired else None
        return fix and self._as_measured(fix)

    def wire_up(self) -> Luck:
        """For a client that takes the bad connection upon itself, with the luck returned."""
        calm = Luck((), "", 0, 0)
        self._up, self._down, self._is_wired = Radio(calm), Radio(calm), True
        return self._luck

    def online(self, now: float) -> VehicleOnline:
        return evolve(super().online(now), range_m=self._range_m(now))

    def _work_at(self) -> float:
        at = self._due_at()
        return math.inf if at is None else max(at, self._mended_at)

    def _has_gone_home(self) -> bool:
        is_done = self.is_off_duty and super().is_idle
        return is_done or self._chores_at > self.shift.ends_at + _GIVES_UP_AFTER_S

    def _live_through(self, at: float) -> Iterator[VehicleEvent]:
        if self._turns[-1] <= at:
            yield from self._take_a_turn(self._turns.pop())
        elif self._work_at() <= at:
            yield from self._step(at)
        else:
            for trip in self._down.arrived(at):
                yield from self._consider(trip, at)
            if self._chores_at <= at:
                self._chores_at = at + _CHORES_EVERY_S
                yield from self._chores(at) if self._up.back_at(at) == at else ()

    def _take_a_turn(self, at: float) -> Iterator[VehicleEvent]:
        broken_until = max(
            (spell.ends_at for spell in self._luck.during(at, "breakdown")), default=0
        )
        if broken_until > self._mended_at:
            self._stand_still(max(at, self._mended_at), broken_until)
        if not self.has_started or self.is_off_duty:
            return
        if self._up.back_at(at) > at:
            self._up.deliver_at(VehicleOffline(at=at, vehicle=self.id), at)  # Its last will.
        else:
            yield self.online(at)

    def _stand_still(self, since: float, until: float) -> None:
        self._mended_at = until
        if self._drive is not None and until < math.inf:
            lost_s, drive = until - since, self._drive
            self._drive = evolve(
                drive, left_at=drive.left_at + lost_s, arrives_at=drive.arrives_at + lost_s
            )
        self._looks_again_at = until

    def _consider(self, trip: Trip, at: float) -> Iterator[VehicleEvent]:
        loads = [stop.id for stop in trip.stops if stop.kind in LOADING]
        if new := [stop for stop in loads if stop not in self._seen_loads]:
            self._seen_loads |= dict.fromkeys(new, bool(self._luck.strikes("decline", at)))
        declines = any(self._seen_loads[stop] for stop in loads)
        if declines:
            # As if withdrawn, since a report on one that it had already served is still owed.
            others = tuple(stop for stop in trip.stops if stop.id not in loads)
            trip = evolve(trip, stops=others, withdrawn=(*trip.withdrawn, *loads))
        if self._follow(trip, at) and (declines or trip.stops):
            answer = TripDeclined if declines else TripAccepted
            yield answer(at=at, vehicle=self.id, revision=trip.revision)

    def _chores(self, at: float) -> Iterator[VehicleEvent]:
        yield from super().unconfirmed()
        if fix := super().position(at):
            yield self._as_measured(fix)
        if self._online_at <= at and self.has_started and not self.is_off_duty:
            self._online_at = at + _ONLINE_EVERY_S
            yield self.online(at)

    def _as_measured(self, fix: VehiclePosition) -> VehiclePosition:
        noise = self._luck.strikes("gps_noise", fix.at)
        if noise is None or fix.location.node is not None:
            return fix
        east_m, north_m = (self._luck.rng.gauss(0, noise.amount) for _ in range(2))
        return evolve(fix, location=offset(fix.location, east_m, north_m))

    def _range_m(self, at: float) -> float | None:
        drained = (spell.fault.amount for spell in self._luck.during(at, "battery_drain"))
        return min(drained, default=self.shift.range_m)

    def _drive_s(self, stop: Stop, at: float) -> float:
        slow = self._luck.strikes("slow", at)
        return super()._drive_s(stop, at) * (slow.amount if slow else 1)

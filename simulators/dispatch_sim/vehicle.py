"""A simulated vehicle. It has no I/O, so the same one runs in virtual time and over MQTT."""

from collections import deque
from collections.abc import Iterable, Iterator

from attrs import evolve, frozen

from dispatch.model.events import (
    StopArrived,
    StopCompleted,
    TripAccepted,
    VehicleEvent,
    VehicleOffDuty,
    VehicleOnline,
    VehiclePosition,
)
from dispatch.model.places import Location
from dispatch.model.timing import Timing, serve
from dispatch.model.trips import Stop, StopKind, Trip
from dispatch_sim.days.day import Shift
from dispatch_sim.world import World

_LOOK_AGAIN_S = 2.0


@frozen
class Drive:
    """The way to a stop. It has no length if the vehicle already stood there."""

    origin: Location
    stop: Stop
    left_at: float
    arrives_at: float


@frozen
class Handover:
    """Bags changed hands, by a stop that had named just these since `known_at`."""

    stop: Stop
    at: float
    known_at: float


class SimVehicle:
    """Accepts every trip, never turns round on the way, and keeps to the timetable."""

    def __init__(self, shifts: Iterable[Shift], world: World) -> None:
        self._later_shifts = deque(sorted(shifts, key=lambda shift: shift.starts_at))
        self.shift = shift = self._later_shifts.popleft()
        """The present one, or the next."""
        self.id = shift.vehicle
        self.drives: list[Drive] = []
        self.handovers: list[Handover] = []
        self.has_started = False
        self.is_off_duty = False
        self._world = world
        self._location = shift.location
        self._free_at = shift.starts_at
        self._drive: Drive | None = None
        self._trip = Trip(vehicle=self.id, epoch=0)
        self._told_at: dict[tuple[str, tuple[str, ...]], float] = {}
        self._trip_at = shift.starts_at
        self._looks_again_at = 0.0
        self._reports: dict[str, StopCompleted] = {}

    @property
    def is_idle(self) -> bool:
        return not self._trip.stops and self._drive is None

    @property
    def _arrived_at_stop(self) -> str | None:
        stop = self._world.standing.get(self.id)
        return stop.id if stop else None

    def receive(self, trip: Trip, now: float) -> list[VehicleEvent]:
        events = self.advance(now)
        if self._follow(trip, now) and trip.stops:
            events.append(TripAccepted(at=now, vehicle=self.id, revision=trip.revision))
        return events

    def next_at(self) -> float | None:
        """When it next does something unprompted."""
        return self._due_at()

    def advance(self, now: float) -> list[VehicleEvent]:
        """Do all that is due. Each report bears the time it was due, however late it is made."""
        events: list[VehicleEvent] = []
        while (at := self.next_at()) is not None and at <= now:
            events += self._step(at)
        return events

    def unconfirmed(self) -> list[StopCompleted]:
        """Reports to repeat, as their stops are not yet known to be served."""
        return list(self._reports.values())

    def online(self, now: float) -> VehicleOnline:
        return VehicleOnline(
            at=now,
            vehicle=self.id,
            location=self._location_at(now),
            shift_ends_at=self.shift.ends_at,
            capacity=self.shift.capacity,
            range_m=self.shift.range_m,
            profile=self.shift.profile,
        )

    def position(self, now: float) -> VehiclePosition | None:
        """A fix, if it is on the move."""
        if self._drive is None:
            return None
        return VehiclePosition(at=now, vehicle=self.id, location=self._location_at(now))

    def _follow(self, trip: Trip, now: float) -> bool:
        """Make it the trip to follow, and return whether it is the latest."""
        known = self._trip.epoch, self._trip.revision
        if (trip.epoch, trip.revision) <= known:
            return (trip.epoch, trip.revision) == known
        self._trip, self._trip_at = trip, now
        keys = ((stop.id, stop.orders) for stop in trip.stops)
        self._told_at = {key: self._told_at.get(key, now) for key in keys}
        listed = {stop.id for stop in trip.stops}
        self._reports = {s: each for s, each in self._reports.items() if trip.awaits_report(s)}
        if self._arrived_at_stop not in listed:
            self._world.standing.pop(self.id, None)
        return True

    def _due_at(self) -> float | None:
        if not self.has_started:
            return max(self.shift.starts_at, self._free_at)
        if self._drive is not None:
            return self._drive.arrives_at
        stop = self._next_stop()
        if stop is None:
            return (
                None if self.is_off_duty else max(self.shift.ends_at, self._trip_at, self._free_at)
            )
        if self._arrived_at_stop != stop.id or stop.location != self._location:
            return max(self._free_at, self._trip_at)
        return self._timing(stop).done_at

    def _step(self, at: float) -> Iterator[VehicleEvent]:
        stop = self._next_stop()
        if not self.has_started:
            self.has_started, self._location, self._free_at = True, self.shift.location, at
            yield self.online(at)
        elif self._drive is not None:
            self._location, self._free_at, self._drive = self._drive.stop.location, at, None
            if stop is None or stop.location != self._location:
                yield VehiclePosition(at=at, vehicle=self.id, location=self._location)
        elif stop is None:
            yield self._end_shift(at)
        elif stop.location != self._location:
            self._set_out(stop, at)
        elif self._arrived_at_stop != stop.id:
            yield self._arrive(stop, at)
        elif self._world.must_wait(self.id, stop):
            self._looks_again_at = at + _LOOK_AGAIN_S
        else:
            yield self._complete(stop)

    def _end_shift(self, at: float) -> VehicleOffDuty:
        if self._later_shifts:
            self.shift, self.has_started, self._free_at = self._later_shifts.popleft(), False, at
        else:
            self.is_off_duty = True
        return VehicleOffDuty(at=at, vehicle=self.id)

    def _set_out(self, stop: Stop, at: float) -> None:
        self._drive = Drive(self._location, stop, at, at + self._drive_s(stop, at))
        self.drives.append(self._drive)
        self._world.standing.pop(self.id, None)

    def _drive_s(self, stop: Stop, at: float) -> float:
        return self._world.drive_s(self.id, self._location, stop.location, self.shift.profile)

    def _arrive(self, stop: Stop, at: float) -> StopArrived:
        self._world.standing[self.id] = stop
        if not self.drives or self.drives[-1].stop.id != stop.id:
            self.drives.append(Drive(self._location, stop, self._free_at, self._free_at))
        return StopArrived(at=at, vehicle=self.id, stop=stop.id)

    def _complete(self, stop: Stop) -> StopCompleted:
        timing = self._timing(stop)
        self._free_at = timing.leaves_at
        del self._world.standing[self.id]
        if moved := self._world.move_bags(self.id, stop):
            known_at = self._told_at[stop.id, stop.orders]
            self.handovers.append(Handover(evolve(stop, orders=moved), timing.done_at, known_at))
        self._reports[stop.id] = StopCompleted(
            at=timing.done_at,
            vehicle=self.id,
            stop=stop.id,
            revision=self._trip.revision,
            orders=moved,
        )
        return self._reports[stop.id]

    def _next_stop(self) -> Stop | None:
        """A drop-off for a bag that is not aboard is about to be withdrawn, so it is skipped."""
        for stop in self._trip.stops:
            lacks_bag = stop.kind is StopKind.DROPOFF and not self._world.held_by(
                self.id, stop.orders
            )
            if stop.id not in self._reports and not lacks_bag:
                return stop
        return None

    def _timing(self, stop: Stop) -> Timing:
        return serve(
            self._world.rules.fleet, stop, self._free_at, max(self._trip_at, self._looks_again_at)
        )

    def _location_at(self, now: float) -> Location:
        drive = self._drive
        if drive is None or drive.arrives_at <= drive.left_at:
            return self._location
        fraction = (now - drive.left_at) / (drive.arrives_at - drive.left_at)
        along = self._world.rules.travel.along
        return along(
            drive.origin, drive.stop.location, min(max(fraction, 0), 1), self.shift.profile
        )

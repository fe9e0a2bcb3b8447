"""When waiting orders should arrive, under any strategy.

It plays the queue out. Each order in turn joins a trip that passes near it, if one has room, and
otherwise goes alone with the vehicle that gets it there soonest.
"""

import math

from attrs import define

from dispatch.model.orders import Order
from dispatch.model.places import Location
from dispatch.model.plans import orders_in
from dispatch.model.snapshot import Snapshot
from dispatch.model.stops import stop_for
from dispatch.model.timing import arrival
from dispatch.model.trips import StopKind
from dispatch.model.vehicles import VehicleView
from dispatch.model.waits import direct_s

# Further back in the queue, only the fleet's pace matters, and playing it out costs too much.
_PLAYED_OUT = 300


@define
class _Run:
    """A vehicle's latest trip in the forecast."""

    vehicle: VehicleView
    location: Location
    free_at: float
    kitchen: str | None = None
    pickup_at: float = 0.0
    orders: int = 0
    load: int = 0


class Forecast:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self._runs = [self._after_plan(vehicle) for vehicle in snapshot.vehicles.values()]
        # Bundle only as much as the trips under way do, whichever strategy made them.
        self._largest_bundle = max(map(_bundle_size, snapshot.vehicles.values()), default=1)
        self.longest_shift_first = sorted(
            snapshot.vehicles.values(), key=lambda each: -(each.shift_ends_at or math.inf)
        )
        """The likeliest to be able to take an order come first."""
        self._queued = 0
        self._backlog_s = 0.0
        self.timed_by_strategy: list[Order] = []
        """Orders ahead in the queue. They are played out only if one behind them needs it."""

    def add(self, order: Order) -> float | None:
        """Put the order at the back of the queue, and return its ETA if a vehicle suits it."""
        ahead, self.timed_by_strategy = self.timed_by_strategy, []
        for other in ahead:
            self._play(other)
        return self._play(order)

    def _play(self, order: Order) -> float | None:
        self._queued += 1
        if self._queued > _PLAYED_OUT:
            return self._at_present_pace(order)
        run = self._join_a_trip(order) or self._start_a_trip(order)
        if run is None:
            return None
        if order.ready_at < run.pickup_at:
            self._backlog_s = max(self._backlog_s, run.free_at - self.snapshot.now)
        return run.free_at - self.snapshot.dropoff_s / 2

    def _after_plan(self, vehicle: VehicleView) -> _Run:
        snapshot = self.snapshot
        if not vehicle.planned:
            return _Run(vehicle, vehicle.location, vehicle.free_at)
        last = stop_for(vehicle.planned[-1], snapshot.orders, snapshot.kitchens)
        return _Run(
            vehicle, last.location, snapshot.timetable(vehicle, vehicle.planned)[-1].leaves_at
        )

    def _join_a_trip(self, order: Order) -> _Run | None:
        seconds, kitchen = self.snapshot.travel.seconds, self.snapshot.kitchens[order.kitchen]
        for run in self._runs:
            if (
                run.kitchen == order.kitchen
                and run.orders < self._largest_bundle
                and run.load + order.size <= run.vehicle.capacity
                and order.ready_at <= run.pickup_at
                and (drive_s := seconds(run.location, order.location, run.vehicle.profile))
                <= seconds(kitchen.location, order.location, run.vehicle.profile)
            ):
                run.location, run.orders, run.load = (
                    order.location,
                    run.orders + 1,
                    run.load + order.size,
                )
                run.free_at += drive_s + self.snapshot.dropoff_s
                return run
        return None

    def _soonest(self, order: Order) -> _Run | None:
        """Any vehicle that is there before the food is ready will do: no need to ask the rest."""
        in_time = order.ready_at - self.snapshot.pickup_s / 2
        best, best_at = None, math.inf
        for run in self._runs:
            shift_ends_at = run.vehicle.shift_ends_at or math.inf
            is_able = order.size <= run.vehicle.capacity and order.ready_at <= shift_ends_at
            if is_able and run.free_at < best_at and (at := self._at_kitchen(run, order)) < best_at:
                best, best_at = run, at
                if at <= in_time:
                    break
        return best

    def _start_a_trip(self, order: Order) -> _Run | None:
        run = self._soonest(order)
        if run is not None:
            snapshot = self.snapshot
            parked_at = self._at_kitchen(run, order) + snapshot.pickup_s / 2
            run.pickup_at = max(parked_at, order.ready_at, snapshot.now)
            aboard_s = self._direct_s(order, run.vehicle.profile)
            run.free_at = run.pickup_at + aboard_s + snapshot.dropoff_s / 2
            run.location, run.kitchen, run.orders, run.load = (
                order.location,
                order.kitchen,
                1,
                order.size,
            )
        return run

    def _at_kitchen(self, run: _Run, order: Order) -> float:
        rules, now = self.snapshot.rules, self.snapshot.now
        kitchen = rules.kitchens[order.kitchen].location
        drive_s = rules.travel.seconds(run.location, kitchen, run.vehicle.profile)
        return arrival(drive_s, run.free_at, now, now)

    def _at_present_pace(self, order: Order) -> float:
        turn_at = self.snapshot.now + self._backlog_s * self._queued / _PLAYED_OUT
        return max(turn_at, max(order.ready_at, self.snapshot.now) + self._direct_s(order, None))

    def _direct_s(self, order: Order, profile: str | None) -> float:
        return direct_s(self.snapshot.rules, order.kitchen, order.location, profile)


def _bundle_size(vehicle: VehicleView) -> int:
    aboard = sum(stop.kind is StopKind.DROPOFF for stop in vehicle.committed)
    return max(aboard, len(orders_in(vehicle.planned)), 1)

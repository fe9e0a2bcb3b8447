"""When waiting orders should arrive, under any strategy.

It plays the queue out: each order in turn goes to the vehicle that gets it there soonest, on a
trip of its own or as the last bag of that vehicle's latest trip.
"""

from attrs import frozen

from dispatch.model.orders import Order
from dispatch.model.places import Location
from dispatch.model.plans import orders_in
from dispatch.model.snapshot import Snapshot
from dispatch.model.stops import stop_for
from dispatch.model.timing import arrival
from dispatch.model.trips import StopKind
from dispatch.model.vehicles import VehicleView

# Further back in the queue, only the fleet's pace matters, and playing it out costs too much.
_PLAYED_OUT = 300


@frozen
class _Run:
    """A vehicle's latest trip in the forecast."""

    location: Location
    free_at: float
    kitchen: str | None = None
    pickup_at: float = 0.0
    orders: int = 0
    load: int = 0


class Forecast:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self._runs = {each.id: self._after_plan(each) for each in snapshot.vehicles.values()}
        # Bundle only as much as the trips under way do, whichever strategy made them.
        self._largest_bundle = max(map(_bundle_size, snapshot.vehicles.values()), default=1)
        self._queued = 0
        self._backlog_s = 0.0

    def add(self, order: Order) -> float | None:
        """Put the order at the back of the queue, and return its ETA if a vehicle suits it."""
        self._queued += 1
        if self._queued > _PLAYED_OUT:
            return self._at_present_pace(order)
        options = [
            (self._run_with(order, vehicle), vehicle.id)
            for vehicle in self.snapshot.vehicles.values()
            if order.size <= vehicle.capacity
            and order.ready_at <= (vehicle.shift_ends_at or order.ready_at)
        ]
        if not options:
            return None
        run, vehicle_id = min(options, key=lambda option: option[0].free_at)
        if order.ready_at <= max(self._runs[vehicle_id].free_at, self.snapshot.now):
            self._backlog_s = max(self._backlog_s, run.free_at - self.snapshot.now)
        self._runs[vehicle_id] = run
        return run.free_at - self.snapshot.dropoff_s / 2

    def _after_plan(self, vehicle: VehicleView) -> _Run:
        if not vehicle.planned:
            return _Run(vehicle.location, vehicle.free_at)
        last = vehicle.planned[-1]
        free_at = self.snapshot.timetable(vehicle, vehicle.planned)[-1].leaves_at
        return _Run(stop_for(last, self.snapshot.orders, self.snapshot.kitchens).location, free_at)

    def _run_with(self, order: Order, vehicle: VehicleView) -> _Run:
        snapshot, run = self.snapshot, self._runs[vehicle.id]
        if self._can_join(order, run, vehicle):
            drive_s = snapshot.travel.seconds(run.location, order.location, vehicle.profile)
            free_at = run.free_at + drive_s + snapshot.dropoff_s
            load = run.load + order.size
            return _Run(order.location, free_at, run.kitchen, run.pickup_at, run.orders + 1, load)
        kitchen = snapshot.kitchens[order.kitchen].location
        drive_s = snapshot.travel.seconds(run.location, kitchen, vehicle.profile)
        arrives_at = arrival(drive_s, run.free_at, snapshot.now, snapshot.now)
        pickup_at = max(arrives_at + snapshot.pickup_s / 2, order.ready_at, snapshot.now)
        free_at = pickup_at + self._direct_s(order, vehicle.profile) + snapshot.dropoff_s / 2
        return _Run(order.location, free_at, order.kitchen, pickup_at, 1, order.size)

    def _can_join(self, order: Order, run: _Run, vehicle: VehicleView) -> bool:
        return (
            run.kitchen == order.kitchen
            and run.orders < self._largest_bundle
            and run.load + order.size <= vehicle.capacity
            and order.ready_at <= run.pickup_at
        )

    def _at_present_pace(self, order: Order) -> float:
        turn_at = self.snapshot.now + self._backlog_s * self._queued / _PLAYED_OUT
        return max(turn_at, max(order.ready_at, self.snapshot.now) + self._direct_s(order, None))

    def _direct_s(self, order: Order, profile: str | None) -> float:
        """From pickup to drop-off with no detour."""
        kitchen = self.snapshot.kitchens[order.kitchen].location
        service_s = (self.snapshot.pickup_s + self.snapshot.dropoff_s) / 2
        return service_s + self.snapshot.travel.seconds(kitchen, order.location, profile)


def _bundle_size(vehicle: VehicleView) -> int:
    aboard = sum(stop.kind is StopKind.DROPOFF for stop in vehicle.committed)
    return max(aboard, len(orders_in(vehicle.planned)), 1)

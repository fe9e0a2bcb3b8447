"""Each round, a kitchen's ready orders are planned afresh, and free vehicles take a first trip."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from dispatch.api import Order, Plan, Route, Snapshot, Step, VehicleView, deliver
from dispatch_strategies.homing import home_of, next_in_line, ways_home
from dispatch_strategies.min_latency.options import MinLatencyOptions
from dispatch_strategies.min_latency.router import MOST_ORDERS, MinLatencyRouter, Slot
from dispatch_strategies.min_latency.shelves import ready_shelves, soonest


class MinLatency:
    def __init__(self, options: MinLatencyOptions) -> None:
        self._options = options
        self._router = MinLatencyRouter(options)

    def prepare(self) -> None:
        self._router.prepare()

    def caveats(self, snapshot: Snapshot) -> Iterator[str]:
        return self._router.caveats(snapshot)

    def plan(self, snapshot: Snapshot) -> Plan:
        home = home_of(snapshot, self._options)
        trips: dict[str, Sequence[Step]] = dict(ways_home(snapshot, home))
        free = next_in_line(snapshot, home)
        shelves = [shelf[:MOST_ORDERS] for shelf in ready_shelves(snapshot)] if free else []
        # With one kitchen every vehicle will be back, so an order may be left for one of them.
        coming = [v for v in snapshot.vehicles.values() if not v.planned]
        fleet = coming if len(snapshot.kitchens) == 1 else free
        for shelf, crew in zip(shelves, _crews(shelves, fleet, snapshot), strict=True):
            trips |= {
                vehicle.id: deliver(route)
                for vehicle, route in self._first_trips(shelf, crew, snapshot)
                if vehicle in free
            }
        return Plan(trips=trips)

    def _first_trips(
        self, shelf: Sequence[Order], crew: Sequence[VehicleView], snapshot: Snapshot
    ) -> Iterator[tuple[VehicleView, Route]]:
        slots = [_slot(vehicle, shelf, snapshot) for vehicle in crew]
        if orders := [o for o in shelf if any(o.id not in slot.barred for slot in slots)]:
            for vehicle, own in zip(crew, self._router.trips(orders, slots, snapshot), strict=True):
                if own:
                    yield vehicle, _within_limits(own[0], vehicle, snapshot)


def _crews(
    shelves: Sequence[Sequence[Order]], fleet: Sequence[VehicleView], snapshot: Snapshot
) -> list[list[VehicleView]]:
    """An order names its kitchen, so the kitchens' batches are separate once they have vehicles.

    The kitchens take turns, and each calls the vehicle that could fetch its next order soonest.
    """
    crews: dict[str, list[VehicleView]] = {shelf[0].kitchen: [] for shelf in shelves}
    left = list(fleet)
    for order in (order for turn in zip_longest(*shelves) for order in turn if order and left):
        kitchen = snapshot.kitchens[order.kitchen].location
        if vehicle := soonest(left, kitchen, deliver([order]), snapshot):
            left.remove(vehicle)
            crews[order.kitchen].append(vehicle)
    return list(crews.values())


def _slot(vehicle: VehicleView, shelf: Sequence[Order], snapshot: Snapshot) -> Slot:
    kitchen = snapshot.kitchens[shelf[0].kitchen].location
    barred = {order.id for order in shelf if snapshot.obstacle(vehicle, deliver([order]))}
    return Slot(vehicle.capacity, snapshot.arrival(vehicle, kitchen), barred)


def _within_limits(route: Route, vehicle: VehicleView, snapshot: Snapshot) -> Route:
    """The plan knows which orders a vehicle can take alone, but not its range for several."""
    while snapshot.obstacle(vehicle, deliver(route)):
        route = route[:-1]
    return route

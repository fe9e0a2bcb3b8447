"""Each round, a kitchen's ready orders are planned afresh, and free vehicles take a first trip."""

import math
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from attrs import evolve, frozen

from dispatch.api import Order, Plan, Route, Snapshot, VehicleView, deliver
from dispatch_strategies.homing import home_of, next_in_line, ways_home
from dispatch_strategies.min_latency.options import MinLatencyOptions
from dispatch_strategies.min_latency.router import MOST_ORDERS, MinLatencyRouter, Slot
from dispatch_strategies.min_latency.shelves import NEXT_ROUND_S, ready_shelves, soonest


@frozen
class MinLatency:
    options: MinLatencyOptions

    def prepare(self) -> None:
        MinLatencyRouter(self.options).prepare()

    def caveats(self, snapshot: Snapshot) -> Iterator[str]:
        return MinLatencyRouter(self.options).caveats(snapshot)

    def plan(self, snapshot: Snapshot) -> Plan:
        home = home_of(snapshot, self.options)
        free = next_in_line(snapshot, home)
        shelves = ready_shelves(snapshot) if free else []
        batches = [shelf[:MOST_ORDERS] for shelf in shelves]
        # With one kitchen every vehicle will be back, so an order may be left for one of them.
        coming = [vehicle for vehicle in snapshot.vehicles.values() if not vehicle.planned]
        crews = _crews(batches, coming if len(snapshot.kitchens) == 1 else free, snapshot)
        work = [(batch, crew) for batch, crew in zip(batches, crews, strict=True) if crew]
        router = self._router_for(sum(len(batch) for batch, _ in work))
        trips = {
            vehicle.id: deliver(route)
            for batch, crew in work
            for vehicle, route in _first_trips(router, batch, crew, snapshot)
            if vehicle in free
        }
        has_more = bool(trips) and batches != shelves
        return Plan(
            trips=ways_home(snapshot, home) | trips,
            wake_at=snapshot.now + NEXT_ROUND_S if has_more else None,
        )

    def _router_for(self, orders: int) -> MinLatencyRouter:
        """Many kitchens share the work that one would get, so that a round stays short."""
        share = MOST_ORDERS / max(orders, MOST_ORDERS)
        largest = round(self.options.guaranteed_up_to * math.sqrt(share))
        return MinLatencyRouter(
            evolve(self.options, effort=self.options.effort * share, guaranteed_up_to=largest)
        )


def _first_trips(
    router: MinLatencyRouter,
    batch: Sequence[Order],
    crew: Sequence[VehicleView],
    snapshot: Snapshot,
) -> Iterator[tuple[VehicleView, Route]]:
    slots = [_slot(vehicle, batch, snapshot) for vehicle in crew]
    orders = [order for order in batch if any(order.id not in slot.barred for slot in slots)]
    for vehicle, own in zip(crew, router.trips(orders, slots, snapshot), strict=True):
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

"""Oldest order first, with the nearest idle vehicle that can take it.

An order counts as ready if it will be when that vehicle can pick it up. It then stays with the
vehicle, and others may join it until the pickup.
"""

from collections import defaultdict
from collections.abc import Sequence

from attrs import frozen

from dispatch.api import Order, Pickup, Plan, Snapshot, Step, VehicleView, deliver, orders_in
from dispatch_strategies.hand_rules.bundles import Gather
from dispatch_strategies.hand_rules.openings import Opening, Openings
from dispatch_strategies.homing import HomingOptions, home_of, next_in_line, ways_home
from dispatch_strategies.routers.least_wait import least_wait_sequence


@frozen
class HandRule:
    gather: Gather
    options: HomingOptions

    def plan(self, snapshot: Snapshot) -> Plan:
        home = home_of(snapshot, self.options)
        shelves = _Shelves(snapshot, self.gather, next_in_line(snapshot, home))
        for vehicle in snapshot.vehicles.values():
            if _has_one_pickup_ahead(vehicle):
                shelves.top_up(vehicle)
        while shelves.send_oldest():
            pass
        return Plan(trips=ways_home(snapshot, home) | shelves.trips, wake_at=shelves.wake_at())


class _Shelves:
    """The waiting orders and idle vehicles of one round, dwindling as trips are made."""

    def __init__(self, snapshot: Snapshot, gather: Gather, idle: Sequence[VehicleView]) -> None:
        self.trips: dict[str, tuple[Step, ...]] = {}
        self._snapshot = snapshot
        self._gather = gather
        self._idle = {vehicle.id: vehicle for vehicle in idle}
        self._waiting = {order.id: order for order in snapshot.waiting}
        self._by_kitchen: dict[str, list[Order]] = defaultdict(list)
        for order in snapshot.waiting:
            self._by_kitchen[order.kitchen].append(order)
        self._openings = Openings(snapshot, idle)
        self._chosen: dict[str, Opening | None] = {}

    def top_up(self, vehicle: VehicleView) -> None:
        bundle = [self._snapshot.orders[order] for order in orders_in(vehicle.planned)]
        if self._by_kitchen.get(bundle[0].kitchen):
            pickup_at = self._snapshot.timetable(vehicle, vehicle.planned)[0].done_at
            self._load_more(vehicle, bundle, pickup_at)

    def send_oldest(self) -> bool:
        """Make one trip, if any order is due."""
        for order in self._waiting.values() if self._idle else ():
            opening = self._opening_for(order)
            if opening and order.ready_at <= opening.pickup_at:
                del self._waiting[order.id], self._idle[opening.vehicle.id]
                self.trips[opening.vehicle.id] = deliver([order])
                self._load_more(opening.vehicle, [order], opening.pickup_at)
                return True
        return False

    def wake_at(self) -> float | None:
        """When the next vehicle must set out to be there as its food is ready."""
        waiting = self._waiting.values() if self._idle else ()
        openings = ((order, self._opening_for(order)) for order in waiting)
        return min((order.ready_at - o.notice_s for order, o in openings if o), default=None)

    def _load_more(self, vehicle: VehicleView, bundle: list[Order], pickup_at: float) -> None:
        ready = [
            order
            for order in self._by_kitchen[bundle[0].kitchen]
            if order.id in self._waiting and order.ready_at <= pickup_at
        ]
        joining = self._gather(bundle, ready, vehicle.capacity, self._snapshot)
        while joining:
            steps = deliver(least_wait_sequence(bundle + joining, self._snapshot))
            if not self._snapshot.obstacle(vehicle, steps):
                self.trips[vehicle.id] = steps
                break
            joining.pop()
        for order in joining:
            del self._waiting[order.id]

    def _opening_for(self, order: Order) -> Opening | None:
        chosen = self._chosen.get(order.id)
        if order.id not in self._chosen or (chosen and chosen.vehicle.id not in self._idle):
            able = (
                opening
                for opening in self._openings.at(order.kitchen)
                if opening.vehicle.id in self._idle
                and not self._snapshot.obstacle(opening.vehicle, deliver([order]))
            )
            chosen = self._chosen[order.id] = next(able, None)
        return chosen


def _has_one_pickup_ahead(vehicle: VehicleView) -> bool:
    pickups = [step for step in vehicle.planned if isinstance(step, Pickup)]
    return len(pickups) == 1 and pickups[0] == vehicle.planned[0]

"""`pairs`: hold a ready order a little, in case a second can share its trip."""

from collections.abc import Iterator
from typing import Any

from attrs import field, frozen, validators

from dispatch.api import (
    Factory,
    Order,
    Plan,
    Reason,
    Snapshot,
    Step,
    Strategy,
    VehicleView,
    deliver,
    hookimpl,
)


@frozen
class PairsOptions:
    patience_s: float = field(default=180.0, validator=validators.ge(0))


@frozen
class Pairs:
    options: PairsOptions

    def plan(self, snapshot: Snapshot) -> Plan:
        shelf = [order for order in snapshot.waiting if order.ready_at <= snapshot.now]
        idle = [vehicle for vehicle in snapshot.vehicles.values() if vehicle.is_idle]
        trips: dict[str, tuple[Step, ...]] = {}
        held: dict[str, Reason] = {}
        deadlines = []
        while shelf and idle:
            oldest = shelf.pop(0)
            partners = [order for order in shelf if order.kitchen == oldest.kitchen][:1]
            deadline = oldest.ready_at + self.options.patience_s
            if not partners and snapshot.now < deadline:
                held[oldest.id] = Reason("pairing", "waiting for a second order")
                deadlines.append(deadline)
                continue
            for route in ([oldest, *partners], [oldest]):
                if vehicle := nearest(route, idle, snapshot):
                    trips[vehicle.id] = deliver(route)
                    idle.remove(vehicle)
                    shelf = [order for order in shelf if order not in route]
                    break
        return Plan(trips=trips, held=held, wake_at=min(deadlines, default=None))


def nearest(route: list[Order], idle: list[VehicleView], snapshot: Snapshot) -> VehicleView | None:
    kitchen = snapshot.kitchens[route[0].kitchen].location
    able = [vehicle for vehicle in idle if not snapshot.obstacle(vehicle, deliver(route))]
    return min(able, key=lambda vehicle: snapshot.arrival(vehicle, kitchen), default=None)


@hookimpl
def dispatch_strategies() -> Iterator[Factory[Any, Strategy]]:
    yield Factory("pairs", PairsOptions, Pairs, "Orders leave two at a time where they can.")

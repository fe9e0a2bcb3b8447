"""The batch that each kitchen has ready, and who could fetch it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from dispatch.api import Location, Order, Snapshot, Step, VehicleView, deliver

NEXT_ROUND_S = 1.0
"""How soon to plan again, when a shelf held more than one round takes on."""


def ready_shelves(snapshot: Snapshot) -> list[list[Order]]:
    """By kitchen, the ready orders that some vehicle could take. The most urgent come first."""
    shelves = defaultdict(list)
    for order in snapshot.waiting:
        if order.ready_at <= snapshot.now and snapshot.anyone_can(deliver([order])):
            shelves[order.kitchen].append(order)
    return list(shelves.values())


def soonest(
    vehicles: Iterable[VehicleView], place: Location, steps: Sequence[Step], snapshot: Snapshot
) -> VehicleView | None:
    """Of the vehicles that could make these steps, the one that would be at the place first."""
    by_arrival = sorted(vehicles, key=lambda vehicle: snapshot.arrival(vehicle, place))
    return next((v for v in by_arrival if not snapshot.obstacle(v, steps)), None)

"""What the fleet can take, and when."""

import math
from collections.abc import Iterable, Sequence

from dispatch.api import Order, Route, Snapshot, VehicleView, deliver


def anyone_can(route: Route, vehicles: Iterable[VehicleView], snapshot: Snapshot) -> bool:
    steps = deliver(route)
    return any(not snapshot.obstacle(vehicle, steps) for vehicle in vehicles)


def within_reach(route: Route, idle: Sequence[VehicleView], snapshot: Snapshot) -> list[Route]:
    """Routers know nothing of range or shifts, so halve a route until someone can drive it."""
    if len(route) < 2 or anyone_can(route, idle, snapshot):
        return [route] if route else []
    halves = route[: len(route) // 2], route[len(route) // 2 :]
    return [piece for half in halves for piece in within_reach(half, idle, snapshot)]


def released_at(order: Order) -> float:
    """When it could first leave."""
    return max(order.ready_at, order.placed_at)


def last_shift_end(snapshot: Snapshot) -> float:
    """An order that is held beyond this finds nobody to pick it up."""
    ends = (vehicle.shift_ends_at or math.inf for vehicle in snapshot.vehicles.values())
    return max(ends, default=math.inf)

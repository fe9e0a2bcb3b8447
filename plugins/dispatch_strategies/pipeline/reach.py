"""Fitting routes to the vehicles that there are."""

from collections.abc import Iterable, Sequence

from dispatch.api import Route, Snapshot, VehicleView, deliver


def anyone_can(route: Route, vehicles: Iterable[VehicleView], snapshot: Snapshot) -> bool:
    steps = deliver(route)
    return any(not snapshot.obstacle(vehicle, steps) for vehicle in vehicles)


def within_reach(route: Route, idle: Sequence[VehicleView], snapshot: Snapshot) -> list[Route]:
    """Routers know nothing of range or shifts, so halve a route until someone can drive it."""
    if len(route) < 2 or anyone_can(route, idle, snapshot):
        return [route] if route else []
    halves = route[: len(route) // 2], route[len(route) // 2 :]
    return [piece for half in halves for piece in within_reach(half, idle, snapshot)]

"""Each route in turn takes the best vehicle left."""

from collections.abc import Sequence

from dispatch.api import JsonObject, Route, Snapshot, VehicleView
from dispatch_strategies.assigners.cost import seconds_to_kitchen


class NearestAssigner:
    def assign(
        self,
        routes: Sequence[Route],
        vehicles: Sequence[VehicleView],
        snapshot: Snapshot,
        memory: JsonObject,
    ) -> dict[str, Route]:
        assigned: dict[str, Route] = {}
        for route in routes:
            offers = [
                (seconds, vehicle.free_at, vehicle.id)
                for vehicle in vehicles
                if vehicle.id not in assigned
                and (seconds := seconds_to_kitchen(route, vehicle, snapshot)) is not None
            ]
            if offers:
                assigned[min(offers)[-1]] = route
        return assigned

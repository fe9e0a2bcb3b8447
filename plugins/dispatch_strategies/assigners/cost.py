"""What it costs to give a route to a vehicle."""

from dispatch.api import Route, Snapshot, VehicleView, deliver


def seconds_to_kitchen(route: Route, vehicle: VehicleView, snapshot: Snapshot) -> float | None:
    """How long until the vehicle is at the route's kitchen, or None if it cannot take it."""
    if snapshot.obstacle(vehicle, deliver(route)):
        return None
    kitchen = snapshot.kitchens[route[0].kitchen]
    return max(snapshot.arrival(vehicle, kitchen.location) - snapshot.now, 0.0)

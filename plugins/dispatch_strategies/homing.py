"""A single kitchen's own vehicles come back to it after each trip."""

from attrs import frozen

from dispatch.api import Location, Move, Snapshot, Step, StopKind, VehicleView

AS_GOOD_AS_THERE_S = 30
"""A courier at the door, by a jittery fix, need not have reported the end of a move."""


@frozen(kw_only=True)
class HomingOptions:
    return_to_kitchen: bool = True


def home_of(snapshot: Snapshot, options: HomingOptions) -> Location | None:
    """With several kitchens there is no telling where the next order will be."""
    if options.return_to_kitchen and len(snapshot.kitchens) == 1:
        return next(iter(snapshot.kitchens.values())).location
    return None


def next_in_line(snapshot: Snapshot, home: Location | None) -> list[VehicleView]:
    """The idle vehicles, less those still on their way home.

    Their bundles are better chosen once they are back, from all that is ready by then. With a
    single order waiting there is nothing to choose, so the next one due may have it at once.
    """
    idle = [vehicle for vehicle in snapshot.vehicles.values() if vehicle.is_idle]
    if home is None:
        return idle
    unloading = (vehicle for vehicle in snapshot.vehicles.values() if not vehicle.planned)
    back_by = snapshot.now + AS_GOOD_AS_THERE_S
    if len(snapshot.waiting) == 1:
        back_by = max(back_by, min((snapshot.arrival(v, home) for v in unloading), default=0))
    return [v for v in idle if not _is_homeward(v) or snapshot.arrival(v, home) <= back_by]


def ways_home(snapshot: Snapshot, home: Location | None) -> dict[str, tuple[Step, ...]]:
    """A move for each vehicle that has just emptied. One that refuses it is not asked again."""
    if home is None:
        return {}
    return {
        vehicle.id: (Move(home),)
        for vehicle in snapshot.vehicles.values()
        if vehicle.is_idle
        and vehicle.location != home
        and vehicle.last_stop is StopKind.DROPOFF
        and not snapshot.obstacle(vehicle, [Move(home)])
    }


def _is_homeward(vehicle: VehicleView) -> bool:
    return bool(vehicle.committed) or vehicle.last_stop is StopKind.DROPOFF

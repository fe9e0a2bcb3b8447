"""A vehicle, as the zone knows it and as a strategy sees it."""

from enum import StrEnum

from attrs import frozen

from dispatch.model.places import Location
from dispatch.model.plans import Step
from dispatch.model.trips import Stop, StopKind


class VehicleStatus(StrEnum):
    ONLINE = "online"
    OFFLINE = "offline"
    OFF_DUTY = "off_duty"


@frozen
class Sighting:
    location: Location
    at: float


@frozen(kw_only=True)
class Vehicle:
    """What a courier or robot has reported of itself."""

    id: str
    status: VehicleStatus = VehicleStatus.ONLINE
    status_at: float
    connection: str | None = None
    capacity: int | None = None
    """None stands for the fleet's default, which a reload may change."""
    range_m: float | None = None
    shift_ends_at: float | None = None
    profile: str | None = None

    location: Location
    located_at: float
    free_at: float
    """Since when it has stood at `location` with no service under way, or will."""
    last_stop: StopKind | None = None
    doubted: Sighting | None = None
    """A fix too far from the last to be believed, unless the next one bears it out."""
    departure: Sighting | None = None
    """From its last stop, while the leg from there is being timed."""
    arrival: Sighting | None = None
    """At its present stop, while the service there is being timed."""

    paused: bool = False
    paused_at: float | None = None
    """When `paused` was last set, either way."""
    rests_until: float | None = None
    """It turned work down, and is offered none before this time."""
    give_up_at: float | None = None
    """It lost its signal, and unless it is back by this time its orders go to others."""
    warnings: tuple[str, ...] = ()


@frozen(kw_only=True)
class VehicleView:
    """A vehicle that can be given work, seen from the end of what it is committed to.

    `location`, `free_at` and `range_m` hold once it has emptied its load or, if it is empty,
    once it has reached the place it is heading for. `free_at` may lie in the past.
    """

    id: str
    capacity: int
    location: Location
    free_at: float
    range_m: float | None = None
    shift_ends_at: float | None = None
    profile: str | None = None
    committed: tuple[Stop, ...] = ()
    """Stops that no plan can change."""
    planned: tuple[Step, ...] = ()
    """The steps after those, which a plan may replace."""
    last_stop: StopKind | None = None
    """The kind of the last stop that it completed or failed."""
    revision: int = 0

    @property
    def is_idle(self) -> bool:
        """It has no order, aboard or planned, though it may be on the move."""
        return not self.planned and not any(stop.orders for stop in self.committed)

"""What a vehicle is asked to do."""

from enum import StrEnum

from attrs import field, frozen

from dispatch.model.places import Location


class StopKind(StrEnum):
    PICKUP = "pickup"
    DROPOFF = "dropoff"
    MOVE = "move"
    RETURN = "return"
    GIVE = "give"
    TAKE = "take"


LOADING = frozenset({StopKind.PICKUP, StopKind.TAKE})
UNLOADING = frozenset({StopKind.DROPOFF, StopKind.GIVE})
HANDOVERS = frozenset({StopKind.GIVE, StopKind.TAKE})


@frozen(kw_only=True)
class Stop:
    """One visit. Two stops are equal when they ask for the same thing."""

    id: str = ""
    """Empty until the stop enters a trip."""
    kind: StopKind
    location: Location
    orders: tuple[str, ...] = ()
    kitchen: str | None = None
    partner: str | None = None
    """The other vehicle of a handover."""
    not_before: float | None = None
    hold_until: float | None = None
    """The strategy's share of `not_before`, which stands when ready times change."""
    address: str | None = None
    note: str | None = None
    eta: float | None = field(default=None, eq=False)
    since_revision: int = field(default=0, eq=False)
    """The first revision in which the stop had these orders."""
    offered_at: float | None = field(default=None, eq=False)
    """When it first entered a trip."""


@frozen
class PastStop:
    """A stop as it stood before a change, kept because a vehicle may still act on it."""

    stop: Stop
    until_revision: int
    last_order_number: int
    """Orders numbered above this one came later, even if they bear an id that the stop names."""


@frozen(kw_only=True)
class Trip:
    """The stops that remain for one vehicle. (`epoch`, `revision`) only rises."""

    vehicle: str
    id: str = ""
    epoch: int = 1
    revision: int = 0
    stops: tuple[Stop, ...] = ()
    heading_since: float = 0.0
    """When the place of the first stop became the vehicle's next."""
    accepted_revision: int | None = None
    accepted_at: float | None = None
    repeated_at: float | None = None
    """When it was last sent again for want of an answer."""
    past: tuple[PastStop, ...] = ()
    withdrawn: tuple[str, ...] = ()
    """The ids of past stops that left with no report. One may be on its way, or lost."""

    def awaits_report(self, stop_id: str) -> bool:
        return stop_id in self.withdrawn or any(stop.id == stop_id for stop in self.stops)

"""The stops that vehicles really made."""

from attrs import evolve, frozen

from dispatch.model.events import Event, StopArrived, StopCompleted, StopFailed
from dispatch.model.trips import Stop, Trip


@frozen(kw_only=True)
class Visit:
    vehicle: str
    trip: str
    stop: Stop
    """Its orders are the bags that changed hands."""
    arrived_at: float | None
    done_at: float
    failure: str | None = None


class VisitLog:
    """A report names its stop by id, so each stop is remembered as it last stood."""

    def __init__(self) -> None:
        self._unvisited: dict[str, tuple[str, Stop]] = {}
        self._arrivals: dict[str, float] = {}
        self._visited: set[str] = set()

    def note_trip(self, trip: Trip) -> None:
        self._unvisited |= {stop.id: (trip.id, stop) for stop in trip.stops}

    def visit(self, event: Event) -> Visit | None:
        """The visit that this event ends, if it is the first to say so."""
        if isinstance(event, StopArrived):
            self._arrivals.setdefault(event.stop, event.at)
        if not isinstance(event, StopCompleted | StopFailed):
            return None
        if event.stop in self._visited or event.stop not in self._unvisited:
            return None
        self._visited.add(event.stop)
        trip, stop = self._unvisited.pop(event.stop)
        if isinstance(event, StopCompleted) and event.orders is not None:
            stop = evolve(stop, orders=event.orders)
        return Visit(
            vehicle=event.vehicle,
            trip=trip,
            stop=stop,
            arrived_at=self._arrivals.pop(event.stop, None),
            done_at=event.at,
            failure=event.reason if isinstance(event, StopFailed) else None,
        )

"""Writing a trip's next revision, and looking up its earlier ones."""

from collections.abc import Sequence

from attrs import evolve

from dispatch.core.fleet import trip_timings
from dispatch.core.turn import Turn
from dispatch.model.orders import OrderStatus
from dispatch.model.trips import PastStop, Stop, StopKind, Trip

PAST_STOPS_KEPT = 32


def revise(turn: Turn, vehicle_id: str, stops: Sequence[Stop]) -> None:
    """Make `stops` the vehicle's trip. Nothing is published if they already are."""
    old = turn.state.trip_of(vehicle_id)
    stops = _identify(turn, old, stops)
    if tuple(stops) == old.stops:
        return
    keeps_course = bool(old.stops and stops) and old.stops[0].location == stops[0].location
    trip = evolve(
        old,
        id=old.id if old.stops else _next_trip_id(turn),
        epoch=turn.state.header.epoch,
        revision=old.revision + 1,
        stops=tuple(stops),
        heading_since=old.heading_since if keeps_course else turn.now,
        past=_remembered(turn, old, old.past + _superseded(turn, old, stops)),
    )
    turn.state.trips.put(vehicle_id, _with_etas(turn, _with_withdrawn(trip)))


def stop_as_of(trip: Trip, stop_id: str, revision: int | None) -> Stop | None:
    """The stop as it stood in that revision, if it stood there and is remembered."""
    if revision is None:
        return None
    versions = [(past.stop, past.until_revision) for past in trip.past]
    versions += [(stop, trip.revision) for stop in trip.stops]
    for stop, until_revision in versions:
        if stop.id == stop_id and stop.since_revision <= revision <= until_revision:
            return stop
    return None


def latest_stop(trip: Trip, stop_id: str) -> Stop | None:
    """The stop as it stands, or as it last stood before it was withdrawn."""
    versions = [*trip.stops, *(past.stop for past in reversed(trip.past))]
    return next((stop for stop in versions if stop.id == stop_id), None)


def was_issued(turn: Turn, stop_id: str) -> bool:
    number = stop_id.removeprefix("s")
    if number == stop_id or not (number.isascii() and number.isdigit()):
        return False
    return 0 < int(number) <= turn.state.header.stops


def forget(turn: Turn, vehicle_id: str, stop_id: str) -> None:
    """Drop every earlier form of a stop, so that a repeated report finds nothing to redo."""
    trip = turn.state.trip_of(vehicle_id)
    past = tuple(past for past in trip.past if past.stop.id != stop_id)
    before = turn.state.trips.before.get(vehicle_id) or trip
    # Leaving `withdrawn` is news to the vehicle, even if no stop has changed.
    is_only_news = stop_id in trip.withdrawn and trip.revision == before.revision
    trip = evolve(trip, past=past, revision=trip.revision + is_only_news)
    turn.state.trips.put(vehicle_id, _with_withdrawn(trip))


def _with_withdrawn(trip: Trip) -> Trip:
    standing = {stop.id for stop in trip.stops}
    gone = dict.fromkeys(past.stop.id for past in trip.past if past.stop.id not in standing)
    return evolve(trip, withdrawn=tuple(gone))


def _identify(turn: Turn, old: Trip, stops: Sequence[Stop]) -> list[Stop]:
    """Give each stop the id of the old one that it continues, or a new id."""
    named = {stop.id for stop in stops}
    unclaimed = [stop for stop in old.stops if stop.id not in named]
    before = {stop.id: stop for stop in old.stops}
    identified = []
    for stop in stops:
        earlier = before.get(stop.id) or _claim(stop, unclaimed)
        since_revision = old.revision + 1
        if earlier and earlier.orders == stop.orders:
            since_revision = earlier.since_revision
        stop_id = earlier.id if earlier else _next_stop_id(turn)
        offered_at = earlier.offered_at if earlier else turn.now
        identified.append(
            evolve(stop, id=stop_id, since_revision=since_revision, offered_at=offered_at)
        )
    return identified


def _claim(stop: Stop, unclaimed: list[Stop]) -> Stop | None:
    for index, old in enumerate(unclaimed):
        if old.kind is not stop.kind:
            continue
        if stop.kind is StopKind.DROPOFF:
            continues = old.orders == stop.orders
        else:
            continues = _venue(old) == _venue(stop)
        if continues:
            return unclaimed.pop(index)
    return None


def _venue(stop: Stop) -> tuple[object, ...]:
    return stop.location, stop.kitchen, stop.partner


def _superseded(turn: Turn, old: Trip, stops: Sequence[Stop]) -> tuple[PastStop, ...]:
    """Without the customer's words, which must not outlive the order."""
    standing = {(stop.id, stop.orders) for stop in stops}
    return tuple(
        PastStop(evolve(stop, address=None, note=None), old.revision, turn.state.header.orders)
        for stop in old.stops
        if stop.orders and (stop.id, stop.orders) not in standing
    )


def _remembered(turn: Turn, trip: Trip, past: Sequence[PastStop]) -> tuple[PastStop, ...]:
    """The latest, and those of the rest that a vehicle far behind may be serving."""
    older, latest = past[:-PAST_STOPS_KEPT], past[-PAST_STOPS_KEPT:]
    return (*(each for each in older if _may_be_served(turn, trip, each)), *latest)


def _may_be_served(turn: Turn, trip: Trip, past: PastStop) -> bool:
    if past.stop.since_revision <= (trip.accepted_revision or 0) <= past.until_revision:
        return True
    orders = filter(None, map(turn.state.orders.get, past.stop.orders))
    return past.stop.kind is StopKind.DROPOFF and any(
        (order.status, order.vehicle) == (OrderStatus.PICKED_UP, trip.vehicle) for order in orders
    )


def _with_etas(turn: Turn, trip: Trip) -> Trip:
    timings = trip_timings(turn, trip)
    stops = (evolve(s, eta=t.done_at) for s, t in zip(trip.stops, timings, strict=True))
    return evolve(trip, stops=tuple(stops))


def _next_trip_id(turn: Turn) -> str:
    turn.state.header = evolve(turn.state.header, trips=turn.state.header.trips + 1)
    return f"t{turn.state.header.trips}"


def _next_stop_id(turn: Turn) -> str:
    turn.state.header = evolve(turn.state.header, stops=turn.state.header.stops + 1)
    return f"s{turn.state.header.stops}"

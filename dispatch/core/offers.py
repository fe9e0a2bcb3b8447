"""A trip that its vehicle does not answer is sent again, and then given to another."""

from collections.abc import Iterable, Iterator

from attrs import evolve

from dispatch.core import trips, vehicles
from dispatch.core.revisions import stop_as_of
from dispatch.core.turn import Turn
from dispatch.model.orders import OrderStatus
from dispatch.model.trips import LOADING, Trip
from dispatch.model.vehicles import VehicleStatus

_SENDINGS = 6


def chase_unanswered(turn: Turn) -> None:
    for trip, offered_at in sorted(
        _unanswered(turn, turn.state.trips), key=lambda each: each[0].vehicle
    ):
        if offered_at + turn.rules.fleet.answer_s <= turn.now:
            _withdraw(turn, trip.vehicle)
        elif _repeat_at(turn, trip, offered_at) <= turn.now:
            turn.state.trips.put(trip.vehicle, evolve(trip, repeated_at=turn.now))
            turn.trips_to_repeat.append(trip.vehicle)


def deadlines(turn: Turn, among: Iterable[str]) -> dict[str, float]:
    """By vehicle, when it is next to be chased. Most answer at once, and need no such round."""
    return {
        trip.vehicle: min(_repeat_at(turn, trip, since), since + turn.rules.fleet.answer_s)
        for trip, since in _unanswered(turn, among)
    }


def _unanswered(turn: Turn, among: Iterable[str]) -> Iterator[tuple[Trip, float]]:
    """Each with the time since which a load has waited for a word.

    A bundle that only changed needs none, and an offline vehicle has a grace time of its own.
    """
    for trip in map(turn.state.trip_of, among) if turn.rules.fleet.answer_s else ():
        if trip.stops and trip.accepted_revision != trip.revision:
            loads = (stop for stop in trip.stops if stop.kind in LOADING)
            unseen = (s for s in loads if not stop_as_of(trip, s.id, trip.accepted_revision))
            since = min((stop.offered_at for stop in unseen if stop.offered_at), default=None)
            if since and turn.vehicle(trip.vehicle).status is VehicleStatus.ONLINE:
                yield trip, since


def _repeat_at(turn: Turn, trip: Trip, offered_at: float) -> float:
    return max(offered_at, trip.repeated_at or 0) + turn.rules.fleet.answer_s / _SENDINGS


def _withdraw(turn: Turn, vehicle_id: str) -> None:
    orders = trips.orders_of(turn, vehicle_id, OrderStatus.ASSIGNED)
    trips.release_all(turn, vehicle_id)
    vehicles.rest(turn, vehicle_id)
    vehicles.take_for_offline(turn, vehicle_id)
    text = f"vehicle {vehicle_id!r} did not answer its trip, and counts as offline until it reports"
    turn.alert("trip_unanswered", text, vehicle_id, *orders)

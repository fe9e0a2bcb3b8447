"""What a vehicle's reports on its trip do."""

from attrs import evolve

from dispatch.core import custody, handovers, trips, vehicles
from dispatch.core.revisions import forget, latest_stop, revise, stop_as_of, was_issued
from dispatch.core.turn import RefusalError, Turn
from dispatch.model.events import (
    StopArrived,
    StopCompleted,
    StopFailed,
    TripAccepted,
    TripDeclined,
    TripReport,
)
from dispatch.model.orders import Order, OrderStatus
from dispatch.model.timing import half_service_s
from dispatch.model.trips import HANDOVERS, LOADING, Stop, StopKind, Trip


def handle(turn: Turn, event: TripReport) -> None:
    vehicles.note_sign_of_life(turn, event)
    trip = turn.state.trip_of(event.vehicle)
    revision = getattr(event, "revision", None)
    if revision is not None and revision > trip.revision:
        text = f"revision {revision} was never sent; the latest is {trip.revision}"
        raise RefusalError("revision", "unknown_revision", text)

    if isinstance(event, TripDeclined):
        _decline(turn, event, trip)
        return
    if not isinstance(event, TripAccepted):
        _report_on_stop(turn, event, trip)
    _accept(turn, event, trip.revision if revision is None else revision)


def _accept(turn: Turn, event: TripReport, revision: int) -> None:
    trip = turn.state.trip_of(event.vehicle)
    if revision > (trip.accepted_revision or 0):
        accepted = evolve(trip, accepted_revision=revision, accepted_at=event.at)
        turn.state.trips.put(event.vehicle, accepted)


def _decline(turn: Turn, event: TripDeclined, trip: Trip) -> None:
    accepted_since = (trip.accepted_revision or 0) >= event.revision
    if accepted_since and event.at < (trip.accepted_at or 0):
        return
    declined = [stop for stop in trip.stops if stop_as_of(trip, stop.id, event.revision)]
    if any(stop.kind in LOADING for stop in declined):
        trips.release_all(turn, event.vehicle)
        vehicles.rest(turn, event.vehicle)
    else:
        moves = [stop for stop in declined if stop.kind is StopKind.MOVE]
        for stop in moves:
            _note_end(turn, event.vehicle, stop)
        revise(turn, event.vehicle, [stop for stop in trip.stops if stop not in moves])


def _report_on_stop(
    turn: Turn, event: StopArrived | StopCompleted | StopFailed, trip: Trip
) -> None:
    stop = latest_stop(trip, event.stop)
    if stop is None:
        if not was_issued(turn, event.stop):
            raise RefusalError("stop", "unknown_stop", f"no stop is {event.stop!r}")
        if event.stop in trip.withdrawn:
            forget(turn, event.vehicle, event.stop)  # Its orders have been purged.
        # A repeat, so the sender has not yet seen that the stop is gone.
        turn.trips_to_repeat.append(event.vehicle)
    elif isinstance(event, StopArrived):
        if stop in trip.stops:
            turn.save(vehicles.moved_to(turn, turn.vehicle(trip.vehicle), stop.location, event.at))
    elif isinstance(event, StopCompleted):
        _complete(turn, event, trip, stop)
    elif stop in trip.stops:
        _fail(turn, event, stop)
    else:
        turn.trips_to_repeat.append(event.vehicle)


def _complete(turn: Turn, event: StopCompleted, trip: Trip, stop: Stop) -> None:
    moved = _orders_moved(turn, event, trip, stop)
    at = turn.not_after_now(event.at)
    _leave(turn, event, stop)
    match stop.kind:
        case StopKind.PICKUP:
            _tell_of_missing_bags(turn, event, trip, at)
            custody.load(turn, trip.vehicle, stop, moved, at)
        case StopKind.DROPOFF:
            custody.deliver(turn, trip.vehicle, moved, at)
            if _is_standing(turn, trip.vehicle, stop):
                custody.fail_dropoff(turn, trip.vehicle, stop, "it was not handed over", at)
        case StopKind.GIVE | StopKind.TAKE:
            handovers.complete(turn, trip.vehicle, stop, moved, at)
        case _:
            trips.remove(turn, trip.vehicle, stop)
    forget(turn, trip.vehicle, stop.id)
    turn.trips_to_repeat.append(trip.vehicle)


def _tell_of_missing_bags(turn: Turn, event: StopCompleted, trip: Trip, at: float) -> None:
    """One that joined the bundle after the revision in hand was never looked for."""
    seen = stop_as_of(trip, event.stop, event.revision)
    if seen is None or event.orders is None:
        return
    owed = trips.orders_of(turn, trip.vehicle, OrderStatus.ASSIGNED)
    left = (order for order in seen.orders if order in owed and order not in event.orders)
    if missing := [order for order in left if turn.state.orders[order].ready_at <= at]:
        text = f"vehicle {trip.vehicle!r} did not find every bag at {seen.kitchen!r}"
        turn.alert("bag_missing", text, trip.vehicle, *missing)


def _orders_moved(turn: Turn, event: StopCompleted, trip: Trip, stop: Stop) -> list[Order]:
    seen = (
        stop_as_of(trip, stop.id, event.revision)
        or stop_as_of(trip, stop.id, trip.accepted_revision)
        or stop
    )
    named = dict.fromkeys(seen.orders if event.orders is None else event.orders)
    if unknown := [order for order in named if order not in turn.state.orders]:
        raise RefusalError("orders", "unknown_order", f"no order is {unknown[0]!r}")
    # An id in an earlier form of the stop may since have passed to another order.
    withdrawn = (past.last_order_number for past in trip.past if past.stop is seen)
    last_number = next(withdrawn, turn.state.header.orders)
    orders = (turn.state.orders[order] for order in named)
    return [order for order in orders if order.id not in seen.orders or order.number <= last_number]


def _fail(turn: Turn, event: StopFailed, stop: Stop) -> None:
    _note_end(turn, event.vehicle, stop)
    if stop.kind is StopKind.DROPOFF:
        _leave(turn, event, stop)
        custody.fail_dropoff(turn, event.vehicle, stop, event.reason, turn.not_after_now(event.at))
        return
    if stop.kind in HANDOVERS:
        handovers.fail(turn, event.vehicle, stop, event.reason)
        return
    if stop.kind is StopKind.PICKUP:
        trips.release_all(turn, event.vehicle)
        vehicles.rest(turn, event.vehicle)
    else:
        trips.remove(turn, event.vehicle, stop)
    if stop.orders:
        text = f"vehicle {event.vehicle!r} failed a {stop.kind} at {stop.kitchen!r}: {event.reason}"
        turn.alert(f"{stop.kind}_failed", text, event.vehicle, *stop.orders)


def _leave(turn: Turn, event: StopCompleted | StopFailed, stop: Stop) -> None:
    """Put the vehicle at the stop, with the second half of the service still to come."""
    vehicle = vehicles.moved_to(turn, turn.vehicle(event.vehicle), stop.location, event.at)
    if stop.orders and vehicle.located_at == event.at:
        free_at = turn.not_after_now(event.at) + half_service_s(turn.rules.fleet, stop)
        vehicle = evolve(vehicle, free_at=free_at)
    turn.save(evolve(vehicle, last_stop=stop.kind))

    stops = turn.state.trip_of(vehicle.id).stops
    if stop in stops and stop.orders:
        skipped = [each for each in stops[: stops.index(stop)] if each.kind is StopKind.MOVE]
        revise(turn, vehicle.id, [each for each in stops if each not in skipped])


def _note_end(turn: Turn, vehicle_id: str, stop: Stop) -> None:
    turn.save(evolve(turn.vehicle(vehicle_id), last_stop=stop.kind))


def _is_standing(turn: Turn, vehicle_id: str, stop: Stop) -> bool:
    return any(each.id == stop.id for each in turn.state.trip_of(vehicle_id).stops)

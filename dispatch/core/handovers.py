"""Bags passing from one vehicle to another. If a handover falls through, the carrier delivers."""

from collections.abc import Iterator, Sequence

from attrs import evolve

from dispatch.core import trips
from dispatch.core.lifecycle import OrderTrigger, advance, allows
from dispatch.core.revisions import revise
from dispatch.core.turn import Turn
from dispatch.model.orders import Order, OrderStatus
from dispatch.model.stops import dropoff
from dispatch.model.trips import HANDOVERS, LOADING, Stop, StopKind


def complete(turn: Turn, vehicle_id: str, stop: Stop, moved: Sequence[Order], at: float) -> None:
    """Custody passes on the word of either vehicle, whichever comes first."""
    partner = stop.partner or vehicle_id
    giver, taker = (vehicle_id, partner) if stop.kind is StopKind.GIVE else (partner, vehicle_id)
    for order in moved:
        if not order.is_open:
            _pass_on_return(turn, order, giver, taker)
        elif not _has_reached(order, taker):
            _pass_on(turn, order, giver, taker, at)
    trips.remove(turn, vehicle_id, stop)


def fail(turn: Turn, vehicle_id: str, stop: Stop, cause: str) -> None:
    orders = (turn.state.orders[order] for order in stop.orders)
    if stop.kind is StopKind.TAKE and any(_has_reached(order, vehicle_id) for order in orders):
        text = f"vehicle {vehicle_id!r} lacks bags that {stop.partner!r} says it gave: {cause}"
        turn.alert("handover_disputed", text, vehicle_id, *stop.orders)
        trips.remove(turn, vehicle_id, stop)
    else:
        _call_off(turn, vehicle_id, stop, cause)


def call_off_overdue(turn: Turn) -> None:
    for vehicle_id, give, deadline in sorted(_gives(turn), key=lambda each: each[1].id):
        if deadline <= turn.now:
            _call_off(turn, vehicle_id, give, "they did not meet in time")


def deadlines(turn: Turn) -> Iterator[float]:
    return (deadline for _, _, deadline in _gives(turn))


def mend(turn: Turn) -> None:
    """Give each order whose handovers this turn disturbed one whole way to its door again."""
    versions = [*turn.state.trips.before.values()]
    versions += [turn.state.trips[vehicle] for vehicle in turn.state.trips.before]
    stops = (stop for trip in versions if trip for stop in trip.stops if stop.kind in HANDOVERS)
    for order_id in dict.fromkeys(order for stop in stops for order in stop.orders):
        order = turn.state.orders[order_id]
        carriers = trips.carriers_of(turn, order)
        for vehicle_id in sorted(turn.state.trips.keys() - carriers):
            if any(order_id in stop.orders for stop in turn.state.trips[vehicle_id].stops):
                trips.strike(turn, vehicle_id, [order_id])
        if carriers:
            _leave_to(turn, carriers[-1], order)


def _has_reached(order: Order, vehicle_id: str) -> bool:
    is_aboard = order.status is OrderStatus.PICKED_UP
    return is_aboard and vehicle_id in (order.vehicle, *order.passed_on_by)


def _pass_on(turn: Turn, order: Order, giver: str, taker: str, at: float) -> None:
    """Reports may overtake each other, so the bag can seem to skip a pickup or a carrier."""
    carriers = trips.carriers_of(turn, order)
    if order.status is OrderStatus.PICKED_UP and giver not in carriers:
        text = f"{giver!r} gave {taker!r} order {order.id!r}, which {order.vehicle!r} has"
        turn.alert("handover_disputed", text, taker, order.id)
        return
    if taker in carriers[1:]:
        givers = carriers[: carriers.index(taker)]
        for vehicle_id in givers:
            trips.strike(turn, vehicle_id, [order.id])
    else:
        givers = [giver]
        trips.take_off(turn, order)
    if allows(order, OrderTrigger.PICK_UP):
        order = advance(order, OrderTrigger.PICK_UP, at)
    order = evolve(order, vehicle=taker, passed_on_by=(*order.passed_on_by, *givers))
    turn.save(order)
    _leave_to(turn, trips.carriers_of(turn, order)[-1], order)


def _pass_on_return(turn: Turn, order: Order, giver: str, taker: str) -> None:
    if trips.stop_with(turn, giver, StopKind.RETURN, order.id):
        trips.strike(turn, giver, [order.id], [StopKind.RETURN])
        revise(turn, taker, trips.with_return(turn, turn.state.trip_of(taker).stops, order))


def _leave_to(turn: Turn, vehicle_id: str, order: Order) -> None:
    """Have the vehicle deliver the order itself, unless it already is to."""
    if trips.stop_with(turn, vehicle_id, StopKind.DROPOFF, order.id):
        return
    stops = trips.without(turn, turn.state.trip_of(vehicle_id).stops, [order.id], [StopKind.GIVE])
    loads = (
        n for n, stop in enumerate(stops, 1) if stop.kind in LOADING and order.id in stop.orders
    )
    aboard_from = next(loads, 0)
    rest = trips.before_next_load(stops[aboard_from:], dropoff(order))
    revise(turn, vehicle_id, stops[:aboard_from] + rest)


def _call_off(turn: Turn, vehicle_id: str, stop: Stop, cause: str) -> None:
    trips.remove(turn, vehicle_id, stop)
    text = f"the handover between {vehicle_id!r} and {stop.partner!r} is off: {cause}"
    turn.alert("handover_missed", f"{text}; the carrier delivers", vehicle_id, *stop.orders)


def _gives(turn: Turn) -> Iterator[tuple[str, Stop, float]]:
    """Each with its vehicle, and the time at which it is called off."""
    for trip in turn.state.trips.values():
        for stop in trip.stops:
            if stop.kind is StopKind.GIVE and stop.not_before is not None:
                yield trip.vehicle, stop, stop.not_before + turn.rules.fleet.handover_wait_s

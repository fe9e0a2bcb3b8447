"""Bags changing hands. What a vehicle did outranks what it was asked to do."""

from collections.abc import Sequence

from dispatch.core import trips
from dispatch.core.lifecycle import OrderTrigger, advance, allows
from dispatch.core.revisions import revise
from dispatch.core.turn import Turn
from dispatch.model.orders import Order, OrderStatus
from dispatch.model.reasons import Reason, ReasonCode
from dispatch.model.stops import dropoff
from dispatch.model.trips import Stop, StopKind


def load(turn: Turn, vehicle_id: str, pickup: Stop, loaded: Sequence[Order], at: float) -> None:
    """Route what was loaded at a pickup, and let what was left behind wait again."""
    stops = list(turn.state.trip_of(vehicle_id).stops)
    expected = next((stop.orders for stop in stops if stop.id == pickup.id), ())
    loaded_ids = {order.id for order in loaded}
    left_behind = [order for order in expected if order not in loaded_ids]
    stops = trips.without(turn, [stop for stop in stops if stop.id != pickup.id], left_behind)
    trips.let_wait(turn, left_behind)

    for order in loaded:
        if allows(order, OrderTrigger.PICK_UP):
            if order.id not in expected:
                stops = _with_surprise(turn, vehicle_id, stops, order)
            turn.save(advance(order, OrderTrigger.PICK_UP, at, vehicle=vehicle_id))
        elif order.status is OrderStatus.CANCELLED:
            stops = trips.with_return(turn, stops, order)
        elif vehicle_id not in (order.vehicle, *order.passed_on_by):
            text = (
                f"vehicle {vehicle_id!r} loaded order {order.id!r}, "
                f"which vehicle {order.vehicle!r} had already taken"
            )
            turn.alert("loaded_twice", text, vehicle_id, order.id)
    revise(turn, vehicle_id, stops)


def deliver(turn: Turn, vehicle_id: str, orders: Sequence[Order], at: float) -> None:
    for order in orders:
        is_aboard = order.status is OrderStatus.PICKED_UP
        if is_aboard and vehicle_id not in trips.carriers_of(turn, order):
            text = f"order {order.id!r} was delivered by {vehicle_id!r}, not by {order.vehicle!r}"
            turn.alert("delivered_by_another", text, vehicle_id, order.id)
        if allows(order, OrderTrigger.DELIVER):
            trips.take_off(turn, order)
            turn.save(advance(order, OrderTrigger.DELIVER, at, vehicle=vehicle_id))
        elif order.status is OrderStatus.CANCELLED:
            text = f"vehicle {vehicle_id!r} handed over order {order.id!r}, which was cancelled"
            turn.alert("delivered_after_cancel", text, vehicle_id, order.id)

    gone = [order.id for order in orders if not order.is_open]
    trips.strike(turn, vehicle_id, gone, [StopKind.RETURN])


def fail_dropoff(turn: Turn, vehicle_id: str, stop: Stop, cause: str, at: float) -> None:
    """The order fails, the trip goes on, and the bag goes back."""
    order = turn.state.orders[stop.orders[0]]
    stops = trips.without(turn, turn.state.trip_of(vehicle_id).stops, [order.id])
    revise(turn, vehicle_id, trips.with_return(turn, stops, order))
    reason = Reason(ReasonCode.DELIVERY_FAILED, cause)
    turn.save(advance(order, OrderTrigger.FAIL, at, vehicle=vehicle_id, reason=reason))
    text = f"vehicle {vehicle_id!r} could not deliver order {order.id!r}: {cause}"
    turn.alert("delivery_failed", text, vehicle_id, order.id)


def _with_surprise(turn: Turn, vehicle_id: str, stops: list[Stop], order: Order) -> list[Stop]:
    """Route a bag that the plan had elsewhere: with another vehicle, for later, or nowhere."""
    if order.vehicle != vehicle_id:
        trips.take_off(turn, order)
    return trips.before_next_load(trips.without(turn, stops, [order.id]), dropoff(order))

"""Deciding what a zone says about what it has just done."""

from dispatch.core.state import State
from dispatch.core.turn import RefusalError, Turn
from dispatch.model.events import Control, Event, OrderEvent, OrderPlaced, VehicleEvent
from dispatch.model.notices import Notice, OrderPurged, Rejection
from dispatch.model.orders import Order

_RESTATED_FOR_S = 86_400


def announcements(turn: Turn) -> tuple[Notice, ...]:
    """The orders and trips that changed or were asked for again, then the other notices."""
    orders, trips = turn.state.orders, turn.state.trips
    changed_orders = [
        order_id
        for order_id, before in orders.before.items()
        if order_id in orders
        and (before is None or _public_face(before) != _public_face(orders[order_id]))
    ]
    changed_trips = [
        vehicle
        for vehicle, before in trips.before.items()
        if before is None or before.revision != trips[vehicle].revision
    ]
    order_ids = dict.fromkeys(changed_orders + turn.orders_to_repeat)
    vehicles = dict.fromkeys(changed_trips + turn.trips_to_repeat)
    return (
        *(trips[vehicle] for vehicle in vehicles if vehicle in trips),
        *(orders[order_id] for order_id in order_ids if order_id in orders),
        *turn.notices,
    )


def present_state(state: State) -> list[Notice]:
    """What to tell again after a restart or a reconnection.

    Finished orders are included, as a crash may have come between storing an end and telling it.
    """
    last_end = max((order.ended_at or 0 for order in state.orders.values()), default=0)
    orders = [
        order
        for order in state.orders.values()
        if order.ended_at is None or order.ended_at >= last_end - _RESTATED_FOR_S
    ]
    orders.sort(key=lambda order: not order.is_open)
    return [*state.trips.values(), *orders, *map(OrderPurged, state.purged)]


def rejection_of(state: State, event: Event, refusal: RefusalError) -> Rejection:
    field, code, text = refusal.field, refusal.code, refusal.text
    if isinstance(event, OrderEvent):
        new = isinstance(event, OrderPlaced) and event.id not in state.orders
        return Rejection(
            source="orders", id=event.id, field=field, code=code, text=text, refuses_order=new
        )
    if isinstance(event, VehicleEvent):
        return Rejection(source="vehicles", id=event.vehicle, field=field, code=code, text=text)
    request = event.request if isinstance(event, Control) else None
    return Rejection(source="control", id=request, field=field, code=code, text=text)


def _public_face(order: Order) -> tuple[object, ...]:
    return (
        order.number,
        order.status,
        order.kitchen,
        order.vehicle,
        order.eta,
        order.reason,
        order.warnings,
    )

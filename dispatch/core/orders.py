"""What the messages of a till do."""

from typing import Any

from attrs import evolve

from dispatch.core import trips
from dispatch.core.fleet import trip_timings
from dispatch.core.kitchens import choose_kitchen
from dispatch.core.lifecycle import OrderTrigger, advance
from dispatch.core.limits import check_room
from dispatch.core.revisions import revise
from dispatch.core.sanity import check_location
from dispatch.core.state import EarlyNews
from dispatch.core.turn import RefusalError, Turn, merge_warnings
from dispatch.model.events import (
    OrderCancelled,
    OrderEvent,
    OrderPlaced,
    OrderReady,
    OrderUpdated,
)
from dispatch.model.notices import Rejection
from dispatch.model.orders import Order, OrderStatus
from dispatch.model.places import Kitchen
from dispatch.model.reasons import Reason, ReasonCode
from dispatch.spelling import suggestion

EARLY_NEWS_KEPT_S = 3600
_EARLY_UPDATES_KEPT = 20
_UPDATABLE = (
    "kitchen", "location", "ready_at", "promised_at", "size", "priority", "address", "note", "meta",
)  # fmt: skip


def handle(turn: Turn, event: OrderEvent) -> None:
    order = turn.state.orders.get(event.id)
    if isinstance(event, OrderReady):
        ready_at = turn.not_after_now(event.at)
        event = OrderUpdated(at=event.at, id=event.id, ready_at=ready_at, warnings=event.warnings)
    if not isinstance(event, OrderCancelled):
        _check(turn, event)

    if isinstance(event, OrderPlaced):
        _place(turn, event, order)
    elif order is None:
        _keep_for_later(turn, event)
        text = f"no order is {event.id!r}; this will apply if its `placed` comes within an hour"
        _answer(turn, event.id, "id", "unknown_order", text)
    elif order.ended_at is not None:
        _amend_finished(turn, event, order)
    elif order.id_reused_at is None or event.at > order.id_reused_at:
        _amend(turn, event, order)
    turn.orders_to_repeat.append(event.id)


def _check(turn: Turn, event: OrderPlaced | OrderUpdated) -> None:
    if event.location is not None:
        check_location(turn.rules, event.location)
    if event.kitchen is not None and event.kitchen not in turn.rules.kitchens:
        hint = suggestion(event.kitchen, turn.rules.kitchens)
        raise RefusalError("kitchen", "unknown_kitchen", f"no kitchen is {event.kitchen!r}{hint}")


def _place(turn: Turn, event: OrderPlaced, known: Order | None) -> None:
    if known is None or _reuses_id(turn, event, known):
        check_room(turn.state.orders.open, turn.rules.limits.open_orders, "open orders", "id")
        turn.save(_new_order(turn, event, known))
        if event.id in turn.state.purged:
            turn.state.purged.put(event.id, None)
        _apply_early_news(turn, turn.state.orders[event.id])
    elif field := _contradiction(event, known):
        text = (
            f"order {known.id!r} is open with another {field}; send `updated` to change it"
            if known.is_open
            else f"order {known.id!r} had another {field}, and is {known.status}; "
            "give a new order another id, or a later placed_at"
        )
        _answer(turn, known.id, field, "duplicate_id", text)


def _answer(turn: Turn, order_id: str, field: str, code: str, text: str) -> None:
    """Tell the sender that its message was not carried out, without undoing the turn."""
    turn.notices.append(Rejection(source="orders", id=order_id, field=field, code=code, text=text))


def _reuses_id(turn: Turn, event: OrderPlaced, known: Order) -> bool:
    if known.ended_at is None:
        return False
    if event.placed_at is not None:
        return event.placed_at > known.placed_at
    return event.at - (known.end_heard_at or known.ended_at) > turn.rules.orders.reuse_after_s


def _contradiction(event: OrderPlaced, known: Order) -> str | None:
    """A field in which a repeat names another delivery. An update explains a difference."""
    for field in ("location", "address", "kitchen"):
        value = getattr(event, field)
        if value is not None and value != getattr(known, field) and field not in known.updated_at:
            return field
    return None


def _new_order(turn: Turn, event: OrderPlaced, predecessor: Order | None) -> Order:
    placed_at = event.at if event.placed_at is None else event.placed_at
    if event.promised_at is not None and event.promised_at < (event.placed_at or 0):
        raise RefusalError("promised_at", "impossible", "promised_at is before placed_at")
    kitchen = _kitchen_for(turn, event)
    turn.state.header = evolve(turn.state.header, orders=turn.state.header.orders + 1)
    defaults: dict[str, Any] = {"kitchen": kitchen.id, "ready_at": placed_at + kitchen.prep_s}
    return Order(
        id=event.id,
        number=turn.state.header.orders,
        placed_at=placed_at,
        warnings=event.warnings,
        id_reused_at=predecessor.ended_at if predecessor else None,
        **(defaults | _fields_given(event)),
    )


def _kitchen_for(turn: Turn, event: OrderPlaced) -> Kitchen:
    if event.kitchen is not None:
        return turn.rules.kitchens[event.kitchen]
    return choose_kitchen(turn, event.location)


def _fields_given(event: OrderPlaced | OrderUpdated) -> dict[str, Any]:
    values = {name: getattr(event, name) for name in _UPDATABLE}
    return {name: value for name, value in values.items() if value is not None}


def _keep_for_later(turn: Turn, event: OrderUpdated | OrderCancelled) -> None:
    if event.id not in turn.state.early_news:
        limit = turn.rules.limits.open_orders
        check_room(turn.state.early_news, limit, "changes to unknown orders", "id")
    news = turn.state.early_news.get(event.id) or EarlyNews(received_at=turn.now)
    if isinstance(event, OrderCancelled):
        news = evolve(news, cancelled=event)
    else:
        news = evolve(news, updates=(*news.updates, event)[-_EARLY_UPDATES_KEPT:])
    turn.state.early_news.put(event.id, news)


def _apply_early_news(turn: Turn, order: Order) -> None:
    news = turn.state.early_news.get(order.id)
    turn.state.early_news.put(order.id, None)
    if news is None or turn.now - news.received_at > EARLY_NEWS_KEPT_S:
        return
    for event in filter(None, (*news.updates, news.cancelled)):
        was_for_predecessor = order.id_reused_at is not None and event.at < order.placed_at
        if not was_for_predecessor and getattr(event, "kitchen", None) in (
            None,
            *turn.rules.kitchens,
        ):
            _amend(turn, event, turn.state.orders[order.id])


def _amend_finished(turn: Turn, event: OrderUpdated | OrderCancelled, order: Order) -> None:
    """It is too late for this order, but may have overtaken the next one with the same id."""
    if event.at > (order.ended_at or 0):
        _keep_for_later(turn, event)
    if isinstance(event, OrderCancelled):
        field = None if order.status is OrderStatus.CANCELLED else "id"
    else:
        field = next(iter(_changed(order, _fields_to_update(event, order))), None)
    if field is not None:
        _answer(turn, order.id, field, "too_late", f"order {order.id!r} is already {order.status}")


def _amend(turn: Turn, event: OrderUpdated | OrderCancelled, order: Order) -> None:
    order = evolve(order, warnings=merge_warnings(order.warnings, event.warnings))
    if isinstance(event, OrderCancelled):
        _cancel(turn, event, order)
    else:
        _update(turn, event, order)


def _fields_to_update(event: OrderUpdated, order: Order) -> dict[str, Any]:
    fields = {
        name: value
        for name, value in _fields_given(event).items()
        if event.at >= order.updated_at.get(name, event.at)
    }
    if order.status not in (OrderStatus.ACCEPTED, OrderStatus.ASSIGNED):
        fields.pop("ready_at", None)  # A late word that the food is ready is no one's mistake.
    return fields


def _changed(order: Order, fields: dict[str, Any]) -> list[str]:
    return [name for name, value in fields.items() if value != getattr(order, name)]


def _update(turn: Turn, event: OrderUpdated, order: Order) -> None:
    fields = _fields_to_update(event, order)
    changed = _changed(order, fields)
    if "kitchen" in changed and order.status is OrderStatus.PICKED_UP:
        raise RefusalError("kitchen", "too_late", f"order {order.id!r} has left its kitchen")

    updated_at = {**order.updated_at, **dict.fromkeys(fields, event.at)}
    updated = evolve(order, updated_at=updated_at, **fields)
    spoils_trip = order.status is OrderStatus.ASSIGNED and _spoils_trip(turn, order, updated)
    turn.save(updated)
    if order.vehicle is not None and spoils_trip:
        trips.release(turn, order.vehicle, [order.id])
    elif changed:
        for vehicle in trips.carriers_of(turn, order):
            trips.refresh(turn, vehicle)


def _spoils_trip(turn: Turn, order: Order, updated: Order) -> bool:
    """Whether the pickup planned for the order no longer suits it, or its fellow bags."""
    if updated.kitchen != order.kitchen or updated.size > order.size:
        return True
    if order.pinned or order.vehicle is None:
        return False
    has_range = turn.state.vehicles[order.vehicle].range_m is not None
    if has_range and updated.location != order.location:
        return True
    trip = turn.state.trip_of(order.vehicle)
    timed = zip(trip.stops, trip_timings(turn, trip), strict=True)
    pickup_at = next(timing.done_at for stop, timing in timed if order.id in stop.orders)
    return updated.ready_at > pickup_at + turn.rules.orders.slip_s


def _cancel(turn: Turn, event: OrderCancelled, order: Order) -> None:
    carrier = order.vehicle if order.status is OrderStatus.PICKED_UP else None
    if carrier is None:
        trips.take_off(turn, order)
    else:
        stops = trips.without(turn, turn.state.trip_of(carrier).stops, [order.id])
        revise(turn, carrier, trips.with_return(turn, stops, order))
    reason = Reason(ReasonCode.CANCELLED, event.reason or "cancelled by its sender")
    at = turn.not_after_now(event.at)
    turn.save(advance(order, OrderTrigger.CANCEL, at, vehicle=carrier, reason=reason))

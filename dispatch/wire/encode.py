"""From a notice to the messages that tell it."""

from collections.abc import Iterator
from typing import Any, Literal

import msgspec
from attrs import frozen

from dispatch.model.notices import Alert, Notice, OrderPurged, Rejection, Reply, VehicleWarnings
from dispatch.model.orders import Order
from dispatch.model.reasons import Reason
from dispatch.model.trips import Stop, Trip
from dispatch.times import format_time
from dispatch.wire import outbound
from dispatch.wire.topics import Topics


@frozen
class Message:
    topic: str
    payload: bytes
    retain: bool = False


def encode(topics: Topics, notice: Notice) -> Iterator[Message]:
    match notice:
        case Order():
            yield _message(topics.status(notice.id), status_payload(notice), retain=True)
        case OrderPurged():
            yield Message(topics.status(notice.id), b"", retain=True)
        case Trip():
            yield _message(
                topics.vehicle(notice.vehicle, "trip"), trip_payload(notice), retain=True
            )
        case Rejection():
            yield from _rejection(topics, notice)
        case Alert():
            yield _message(topics.alerts, _alert_payload(notice))
        case Reply():
            yield _message(topics.reply, _reply_payload(notice))
        case VehicleWarnings():
            payload = outbound.WarningsPayload(warnings=notice.warnings)
            yield _message(topics.vehicle(notice.vehicle, "warnings"), payload)


def state_message(topics: Topics, state: Literal["online", "offline"]) -> Message:
    return _message(topics.state, outbound.StatePayload(state=state), retain=True)


def status_payload(order: Order) -> outbound.StatusPayload:
    return outbound.StatusPayload(
        id=order.id,
        status=order.status.value,
        placed_at=format_time(order.placed_at),
        kitchen=order.kitchen,
        vehicle=order.vehicle,
        eta=_timestamp(order.eta and round(order.eta)),
        picked_up_at=_timestamp(order.picked_up_at),
        ended_at=_timestamp(order.ended_at),
        reason=order.reason,
        warnings=order.warnings or None,
    )


def trip_payload(trip: Trip) -> outbound.TripPayload:
    stops = tuple(map(_stop_payload, trip.stops))
    return outbound.TripPayload(
        trip=trip.id,
        epoch=trip.epoch,
        revision=trip.revision,
        stops=stops,
        withdrawn=trip.withdrawn or None,
    )


def plain(value: object) -> Any:
    """The value as JSON data, without the fields that are None."""
    return _without_nulls(msgspec.to_builtins(value))


def _stop_payload(stop: Stop) -> outbound.StopPayload:
    return outbound.StopPayload(
        stop=stop.id,
        kind=stop.kind.value,
        kitchen=stop.kitchen,
        partner=stop.partner,
        orders=stop.orders,
        location=stop.location,
        address=stop.address,
        note=stop.note,
        not_before=_timestamp(stop.not_before),
        eta=_timestamp(stop.eta and round(stop.eta)),
    )


def _alert_payload(alert: Alert) -> outbound.AlertPayload:
    return outbound.AlertPayload(
        code=alert.code,
        text=alert.text,
        orders=alert.orders or None,
        vehicles=alert.vehicles or None,
        strategy=alert.strategy,
    )


def _reply_payload(reply: Reply) -> outbound.ReplyPayload:
    return outbound.ReplyPayload(
        request=reply.request, ok=reply.ok, text=reply.text, warnings=reply.warnings or None
    )


def _rejection(topics: Topics, rejection: Rejection) -> Iterator[Message]:
    payload = outbound.RejectedPayload(
        topic=_origin(topics, rejection),
        id=rejection.id,
        field=rejection.field or "payload",
        code=rejection.code,
        text=rejection.text,
    )
    yield _message(topics.rejected, payload)
    if rejection.id is not None and rejection.source == "vehicles":
        yield _message(topics.vehicle(rejection.id, "rejected"), payload)
    if rejection.id is not None and rejection.refuses_order:
        reason = Reason(rejection.code, rejection.text)
        status = outbound.StatusPayload(id=rejection.id, status="rejected", reason=reason)
        yield _message(topics.status(rejection.id), status, retain=True)


def _origin(topics: Topics, rejection: Rejection) -> str:
    if rejection.source != "vehicles":
        return topics.orders if rejection.source == "orders" else topics.control
    return topics.all_events if rejection.id is None else topics.vehicle(rejection.id, "events")


def _message(topic: str, payload: object, *, retain: bool = False) -> Message:
    return Message(topic, msgspec.json.encode(plain(payload)), retain)


def _timestamp(seconds: float | None) -> str | None:
    return None if seconds is None else format_time(seconds)


def _without_nulls(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _without_nulls(value) for key, value in data.items() if value is not None}
    return list(map(_without_nulls, data)) if isinstance(data, list | tuple) else data

"""From a message to an event, or to a rejection that names the field and the cause."""

from collections.abc import Callable, Iterable
from datetime import tzinfo
from typing import Any

import attrs
import msgspec

from dispatch.model.events import Input, OrderPlaced, OrderUpdated
from dispatch.model.notices import Rejection
from dispatch.model.places import Location
from dispatch.model.quantities import MAX_ID_LENGTH, JsonObject
from dispatch.model.travel import Travel
from dispatch.spelling import suggestion
from dispatch.times import parse_time
from dispatch.type_errors import explain
from dispatch.wire.inbound import PAYLOAD_FIELDS, TYPES, Source, is_time
from dispatch.wire.payload import UnreadableError, parse_payload
from dispatch.wire.topics import Topics

MAX_PAYLOAD_BYTES = 65_536
MAX_DEPTH = 32
RETAINED_FRESH_FOR_S = 3600

_IDS = {"id", "kitchen", "stop", "order", "vehicle", "request", "connection", "profile", "node"}
_WHOLE_NUMBERS = {"size", "priority", "capacity", "revision"}
_LOCATION_FIELDS = tuple(attrs.fields_dict(Location))
_MOST_WARNINGS = 10
_LONGEST_QUOTE = 60
_LONGEST_ADDRESS = 500


@attrs.frozen
class Decoder:
    topics: Topics
    timezone: tzinfo
    travel: Callable[[], Travel] | None = None
    """Gives the zone's present travel model, which knows where addresses are."""

    def decode(
        self, topic: str, payload: bytes, now: float, *, retained: bool = False
    ) -> Input | Rejection:
        source = self._source_of(topic)
        message: JsonObject = {}
        vehicle = None
        try:
            vehicle = self._vehicle_of(topic) if source == "vehicles" else None
            message, warnings = parse_payload(_within_limit(payload))
            event = self._event(source, message, vehicle, now, warnings)
            if retained:
                _refuse_if_stale(event, message, now)
        except UnreadableError as error:
            named = {"orders": message.get("id"), "control": message.get("request")}
            subject = _readable_id(named.get(source, vehicle))
            is_order = source == "orders" and message.get("type") == "placed"
            return Rejection(
                source=source,
                id=subject,
                field=error.field,
                code=error.code,
                text=str(error),
                refuses_order=is_order and subject is not None,
            )
        return event

    def _source_of(self, topic: str) -> Source:
        if topic == self.topics.orders:
            return "orders"
        return "control" if topic == self.topics.control else "vehicles"

    def _vehicle_of(self, topic: str) -> str:
        try:
            vehicle = _readable_id(self.topics.vehicle_of(topic))
        except ValueError:
            vehicle = None
        if vehicle is None:
            cause = f"in the topic must be 1 to {MAX_ID_LENGTH} characters of percent-encoded UTF-8"
            raise UnreadableError("vehicle", "invalid", cause)
        return vehicle

    def _event(
        self,
        source: Source,
        message: JsonObject,
        vehicle: str | None,
        now: float,
        warnings: list[str],
    ) -> Input:
        cls = _event_class(source, message.get("type"))
        known = PAYLOAD_FIELDS[cls]
        fields = {
            name: self._normalised(name, message[name], now)
            for name in known
            if message.get(name) is not None
        }
        warnings = _unknown(message, ("type", *known)) + warnings
        if isinstance(location := fields.get("location"), dict):
            warnings += _unknown(location, _LOCATION_FIELDS, "location.")
        if "location" not in fields and (found := self._located(cls, fields.get("address"))):
            fields["location"] = msgspec.to_builtins(found)
        implied = {"warnings": warnings[:_MOST_WARNINGS]} | (
            {"vehicle": vehicle} if vehicle else {}
        )
        try:
            return msgspec.convert({"at": now} | fields | implied, cls)
        except msgspec.ValidationError as error:
            field, cause = explain(error)
            code = "missing" if cause == "is required" else "invalid"
            if not cause.startswith(("must", "is")):
                cause = f"is unclear: {cause}"
            raise UnreadableError(field, code, "; ".join([cause, *warnings[:1]])) from None

    def _located(self, cls: type[Input], address: object) -> Location | None:
        """Where no map knows addresses, a new one for a known order is merely text."""
        if self.travel is None or not isinstance(address, str):
            return None
        travel = self.travel()
        if cls is OrderPlaced or (cls is OrderUpdated and travel.has_addresses):
            try:
                return travel.locate(address[:_LONGEST_ADDRESS])
            except ValueError as error:
                raise UnreadableError(
                    "address", "unknown_address", str(error), whole=True
                ) from None
        return None

    def _normalised(self, name: str, value: Any, now: float) -> Any:
        """Undo the liberties that the contract allows, and leave the judging to the types."""
        if is_time(name):
            try:
                return parse_time(value, self.timezone, now)
            except ValueError as error:
                raise UnreadableError(name, "invalid", str(error)) from None
        if name in _IDS:
            return _as_text(value)
        if name in _WHOLE_NUMBERS:
            return _whole(value)
        if name == "orders" and isinstance(value, list):
            return [_as_text(item) for item in value]
        if name == "location" and isinstance(value, dict) and "node" in value:
            return value | {"node": _as_text(value["node"])}
        if name == "meta" and _is_deeper_than(value, MAX_DEPTH):
            raise UnreadableError(name, "too_large", f"is nested more than {MAX_DEPTH} deep")
        return value


def _within_limit(payload: bytes) -> bytes:
    if len(payload) > MAX_PAYLOAD_BYTES:
        cause = f"the message has {len(payload)} bytes; the limit is {MAX_PAYLOAD_BYTES}"
        raise UnreadableError(None, "too_large", cause)
    return payload


def _event_class(source: Source, name: object) -> type[Input]:
    types = TYPES[source]
    if name is None:
        raise UnreadableError("type", "missing", f"is required, as one of {', '.join(types)}")
    if not isinstance(name, str) or name not in types:
        word = name[:_LONGEST_QUOTE] if isinstance(name, str) else type(name).__name__
        raise UnreadableError("type", "invalid", f"cannot be {word!r}{suggestion(word, types)}")
    return types[name]


def _refuse_if_stale(event: Input, message: JsonObject, now: float) -> None:
    """A broker replays a retained message at each subscription, however old it is."""
    sent_at = event.at if message.get("at") is not None else getattr(event, "placed_at", None)
    if sent_at is None or now - sent_at > RETAINED_FRESH_FOR_S:
        cause = "the message was left retained on the broker; send it without the retain flag"
        raise UnreadableError(None, "stale", cause)


def _unknown(given: Iterable[str], known: tuple[str, ...], prefix: str = "") -> list[str]:
    names = [name[:_LONGEST_QUOTE] for name in given if name not in known][:_MOST_WARNINGS]
    return [
        f"unknown field {prefix + name!r} was ignored{suggestion(name, known)}" for name in names
    ]


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _as_text(value: object) -> object:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return str(_whole(value)) if is_number else value


def _readable_id(value: object) -> str | None:
    text = _as_text(value)
    return text if isinstance(text, str) and 0 < len(text) <= MAX_ID_LENGTH else None


def _is_deeper_than(value: object, depth: int) -> bool:
    if not isinstance(value, dict | list):
        return False
    items = value.values() if isinstance(value, dict) else value
    return depth == 0 or any(_is_deeper_than(item, depth - 1) for item in items)

"""The messages that come in: which `type` is which event, and which fields it may carry."""

from typing import Any, Literal, TypeAlias

import attrs

from dispatch.model import events
from dispatch.model.events import Input

Source: TypeAlias = Literal["orders", "vehicles", "control"]

TYPES: dict[Source, dict[str, type[Input]]] = {
    "orders": {
        "placed": events.OrderPlaced,
        "updated": events.OrderUpdated,
        "ready": events.OrderReady,
        "cancelled": events.OrderCancelled,
    },
    "vehicles": {
        "online": events.VehicleOnline,
        "position": events.VehiclePosition,
        "accepted": events.TripAccepted,
        "declined": events.TripDeclined,
        "arrived": events.StopArrived,
        "completed": events.StopCompleted,
        "failed": events.StopFailed,
        "offline": events.VehicleOffline,
        "off_duty": events.VehicleOffDuty,
    },
    "control": {
        "assign": events.Assign,
        "release": events.Release,
        "pause": events.Pause,
        "resume": events.Resume,
        "reload": events.Reload,
    },
}
TYPE_NAMES: dict[type[Any], str] = {
    cls: name for types in TYPES.values() for name, cls in types.items()
}


def _payload_fields(cls: type[Input]) -> tuple[str, ...]:
    """A vehicle's id comes from its topic, and warnings from the decoder."""
    implied = ("warnings", "vehicle") if cls in TYPES["vehicles"].values() else ("warnings",)
    return tuple(field.name for field in attrs.fields(cls) if field.name not in implied)


PAYLOAD_FIELDS = {cls: _payload_fields(cls) for cls in TYPE_NAMES}


def is_time(field: str) -> bool:
    return field in ("at", "eta", "not_before") or field.endswith("_at")

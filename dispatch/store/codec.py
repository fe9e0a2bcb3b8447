"""Events and rows as stored JSON.

The names here and the fields of the classes they map to are the stored format. A field may be
added, with a default, and a bound may be loosened. Any other change needs a new schema
version and a migration.
"""

from numbers import Integral, Real
from typing import Any, TypeVar

import msgspec

from dispatch.core.state import Change, EarlyNews, Header, Kind
from dispatch.model import events
from dispatch.model.events import Event, Input
from dispatch.model.notices import Reply
from dispatch.model.orders import Order
from dispatch.model.pace import Pace
from dispatch.model.quantities import JsonObject
from dispatch.model.trips import Trip
from dispatch.model.vehicles import Vehicle
from dispatch.type_errors import explain

InputT = TypeVar("InputT", bound=Input)

_EVENTS: dict[str, type[Event]] = {
    "order.placed": events.OrderPlaced,
    "order.updated": events.OrderUpdated,
    "order.ready": events.OrderReady,
    "order.cancelled": events.OrderCancelled,
    "vehicle.online": events.VehicleOnline,
    "vehicle.position": events.VehiclePosition,
    "vehicle.offline": events.VehicleOffline,
    "vehicle.off_duty": events.VehicleOffDuty,
    "trip.accepted": events.TripAccepted,
    "trip.declined": events.TripDeclined,
    "stop.arrived": events.StopArrived,
    "stop.completed": events.StopCompleted,
    "stop.failed": events.StopFailed,
    "control.assign": events.Assign,
    "control.release": events.Release,
    "control.pause": events.Pause,
    "control.resume": events.Resume,
    "control.reload": events.Reload,
    "zone.reloaded": events.Reloaded,
    "zone.taken_over": events.TakenOver,
    "zone.tick": events.Tick,
    "zone.plan": events.PlanAdopted,
}
_EVENT_NAMES = {cls: name for name, cls in _EVENTS.items()}
_ROWS: dict[Kind, Any] = {
    Kind.HEADER: Header,
    Kind.ORDER: Order,
    Kind.VEHICLE: Vehicle,
    Kind.TRIP: Trip,
    Kind.EARLY_NEWS: EarlyNews,
    Kind.REPLY: Reply,
    Kind.MEMORY: JsonObject,
    Kind.PACE: Pace,
    Kind.PURGED: float,
}


class UnstorableError(ValueError):
    def __init__(self, field: str, cause: str) -> None:
        super().__init__(f"{field} {cause}")
        self.field = field


def _plain_number(value: Any) -> object:
    """A travel model may answer in numpy's numbers, which then turn up in times."""
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    raise TypeError(f"a {type(value).__name__} cannot be stored")


_ENCODER = msgspec.json.Encoder(enc_hook=_plain_number)


def event_name(event: Event) -> str:
    return _EVENT_NAMES[type(event)]


def dump(value: object) -> str:
    return _ENCODER.encode(value).decode()


def storable(event: InputT) -> InputT:
    """The event as it would be read back. A plugin's may hold what no decoder would pass."""
    try:
        return msgspec.json.decode(dump(event), type=type(event))
    except msgspec.ValidationError as error:
        raise UnstorableError(*explain(error)) from None


def load_event(name: str, text: str) -> Event:
    return msgspec.json.decode(text, type=_EVENTS[name])


def load_order(text: str) -> Order:
    return msgspec.json.decode(text, type=Order)


def load_change(kind: str, row_id: str, text: str | None) -> Change:
    value = None if text is None else msgspec.json.decode(text, type=_ROWS[Kind(kind)])
    return Change(Kind(kind), row_id, value)

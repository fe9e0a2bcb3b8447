"""Events and rows as stored JSON.

The names here and the fields of the classes they map to are the stored format. A field may be
added, with a default. Any other change needs a new schema version and a migration.
"""

from typing import Any

import msgspec

from dispatch.core.state import Change, EarlyNews, Header, Kind
from dispatch.model import events
from dispatch.model.events import Event
from dispatch.model.notices import Reply
from dispatch.model.orders import Order
from dispatch.model.quantities import JsonObject
from dispatch.model.trips import Trip
from dispatch.model.vehicles import Vehicle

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
}


def event_name(event: Event) -> str:
    return _EVENT_NAMES[type(event)]


def dump(value: object) -> str:
    return msgspec.json.encode(value).decode()


def load_event(name: str, text: str) -> Event:
    return msgspec.json.decode(text, type=_EVENTS[name])


def load_change(kind: str, row_id: str, text: str | None) -> Change:
    value = None if text is None else msgspec.json.decode(text, type=_ROWS[Kind(kind)])
    return Change(Kind(kind), row_id, value)

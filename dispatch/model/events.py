"""Everything that can happen to a zone."""

from typing import TypeAlias

from attrs import frozen

from dispatch.model.places import Location
from dispatch.model.quantities import (
    Id,
    JsonObject,
    Metres,
    Priority,
    Revision,
    Size,
    Text,
    Time,
)


@frozen(kw_only=True)
class _Event:
    at: Time
    warnings: tuple[str, ...] = ()


@frozen(kw_only=True)
class _OrderEvent(_Event):
    id: Id


@frozen(kw_only=True)
class _OrderDetails(_OrderEvent):
    kitchen: Id | None = None
    ready_at: Time | None = None
    promised_at: Time | None = None
    size: Size | None = None
    priority: Priority | None = None
    address: Text | None = None
    note: Text | None = None
    meta: JsonObject | None = None


@frozen(kw_only=True)
class OrderPlaced(_OrderDetails):
    """A new order, or a repeat of one."""

    location: Location
    placed_at: Time | None = None


@frozen(kw_only=True)
class OrderUpdated(_OrderDetails):
    """New values for the fields given."""

    location: Location | None = None


@frozen(kw_only=True)
class OrderReady(_OrderEvent):
    """The food is ready."""


@frozen(kw_only=True)
class OrderCancelled(_OrderEvent):
    """The order is no longer wanted."""

    reason: Text | None = None


@frozen(kw_only=True)
class _VehicleEvent(_Event):
    vehicle: Id


@frozen(kw_only=True)
class VehicleOnline(_VehicleEvent):
    """The vehicle is on shift and connected."""

    location: Location
    capacity: Size | None = None
    range_m: Metres | None = None
    shift_ends_at: Time | None = None
    profile: Id | None = None
    connection: Id | None = None


@frozen(kw_only=True)
class VehiclePosition(_VehicleEvent):
    """Where the vehicle is."""

    location: Location
    range_m: Metres | None = None


@frozen(kw_only=True)
class VehicleOffline(_VehicleEvent):
    """The vehicle's signal is lost."""

    connection: Id | None = None


@frozen(kw_only=True)
class VehicleOffDuty(_VehicleEvent):
    """The vehicle's shift is over."""


@frozen(kw_only=True)
class TripAccepted(_VehicleEvent):
    """The vehicle will follow this revision of its trip."""

    revision: Revision


@frozen(kw_only=True)
class TripDeclined(_VehicleEvent):
    """The vehicle will not make the pickups of this revision."""

    revision: Revision


@frozen(kw_only=True)
class StopArrived(_VehicleEvent):
    """The vehicle has reached a stop."""

    stop: Id


@frozen(kw_only=True)
class StopCompleted(_VehicleEvent):
    """The bags of a stop have changed hands."""

    stop: Id
    revision: Revision | None = None
    orders: tuple[Id, ...] | None = None


@frozen(kw_only=True)
class StopFailed(_VehicleEvent):
    """A stop could not be carried out."""

    stop: Id
    reason: Text = "no reason given"


@frozen(kw_only=True)
class _Control(_Event):
    request: Id | None = None


@frozen(kw_only=True)
class Assign(_Control):
    """Give an order to a vehicle, whatever the strategy thinks."""

    order: Id
    vehicle: Id


@frozen(kw_only=True)
class Release(_Control):
    """Take an order from its vehicle and hand it back to the strategy."""

    order: Id


@frozen(kw_only=True)
class Pause(_Control):
    """Give no new work to a vehicle, or to any."""

    vehicle: Id | None = None


@frozen(kw_only=True)
class Resume(_Control):
    """End a pause."""

    vehicle: Id | None = None


@frozen(kw_only=True)
class Reload(_Control):
    """Read the config again."""


@frozen(kw_only=True)
class Reloaded(_Control):
    """What came of a reload."""

    ok: bool
    text: str


@frozen(kw_only=True)
class Tick(_Event):
    """Time has passed."""


@frozen(kw_only=True)
class TakenOver(_Event):
    """A daemon has succeeded another, after a failover or a restore."""

    epoch: int


@frozen(kw_only=True)
class PlanAdopted(_Event):
    """A planning round ended, and changed the trips of these vehicles."""

    strategy: str
    vehicles: tuple[str, ...] = ()
    trouble: str | None = None
    """Why the configured strategy did not plan this round."""


OrderEvent: TypeAlias = OrderPlaced | OrderUpdated | OrderReady | OrderCancelled
PresenceEvent: TypeAlias = VehicleOnline | VehiclePosition | VehicleOffline | VehicleOffDuty
TripReport: TypeAlias = TripAccepted | TripDeclined | StopArrived | StopCompleted | StopFailed
VehicleEvent: TypeAlias = PresenceEvent | TripReport
Control: TypeAlias = Assign | Release | Pause | Resume | Reload
Input: TypeAlias = OrderEvent | VehicleEvent | Control
"""What comes in over a link."""
Event: TypeAlias = Input | Reloaded | Tick | TakenOver | PlanAdopted

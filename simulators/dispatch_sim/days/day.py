"""A day to simulate."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias, TypeVar

from attrs import evolve, frozen

from dispatch.model.events import (
    Assign,
    Input,
    OrderCancelled,
    OrderPlaced,
    OrderReady,
    OrderUpdated,
)
from dispatch.model.places import Location
from dispatch.wire.inbound import PAYLOAD_FIELDS
from dispatch_sim.faults.fault import Fault

T = TypeVar("T")
OrderChange: TypeAlias = OrderUpdated | OrderReady | OrderCancelled
_EventT = TypeVar("_EventT", bound=Input)
ORDER_DETAILS = tuple(name for name in PAYLOAD_FIELDS[OrderUpdated] if name not in ("at", "id"))
_TIMES = ("at", "placed_at", "ready_at", "promised_at")

VIRTUAL_MIDNIGHT = 1_767_225_600.0
"""A day in virtual time is 1 January 2026, UTC."""


@frozen(kw_only=True)
class Shift:
    """A vehicle's time on duty. It may have several in a day, which never overlap."""

    vehicle: str
    location: Location
    starts_at: float
    ends_at: float
    capacity: int | None = None
    range_m: float | None = None
    profile: str | None = None
    protocol: str = "mqtt"


@frozen(kw_only=True)
class Day:
    """Orders have distinct ids, and each is sent at its `at`, by which they are sorted."""

    orders: tuple[OrderPlaced, ...]
    shifts: tuple[Shift, ...]
    changes: tuple[OrderChange, ...] = ()
    """What the till said of the orders after placing them, sorted by time."""
    extras: tuple[OrderPlaced | Assign, ...] = ()
    """A scenario's repeats of orders, and its commands, sorted by time."""
    faults: tuple[Fault, ...] = ()
    opens_at: float | None = None
    """From when a scenario counts its times."""
    midnight: float = VIRTUAL_MIDNIGHT
    warnings: tuple[str, ...] = ()
    """What its user should know of how it was read."""

    @property
    def starts_at(self) -> float:
        if self.opens_at is not None:
            return self.opens_at
        return min([order.at for order in self.orders] + [shift.starts_at for shift in self.shifts])

    def later_messages(self) -> list[OrderChange | OrderPlaced | Assign]:
        """All that is sent besides each order's first `placed`, in order."""
        return sorted([*self.changes, *self.extras], key=_time_of)

    def with_messages(
        self,
        orders: Iterable[OrderPlaced],
        changes: Iterable[OrderChange],
        extras: Iterable[OrderPlaced | Assign],
    ) -> "Day":
        return evolve(
            self,
            orders=tuple(sorted(orders, key=_time_of)),
            changes=tuple(sorted(changes, key=_time_of)),
            extras=tuple(sorted(extras, key=_time_of)),
        )

    def wanted_orders(self) -> dict[str, OrderPlaced]:
        """By id, the orders that are never cancelled, as they stand after all their changes."""
        orders = {order.id: order for order in self.orders}
        for change in self.changes:
            if isinstance(change, OrderCancelled):
                orders.pop(change.id, None)
            elif change.id in orders:
                orders[change.id] = evolve(orders[change.id], **_news(change))
        return orders

    def with_vehicles(self, count: int) -> "Day":
        """The same day, its roster thinned or copied evenly so that shifts keep their spread."""
        roster: dict[str, list[Shift]] = {}
        for shift in sorted(self.shifts, key=lambda shift: shift.starts_at):
            roster.setdefault(shift.vehicle, []).append(shift)
        names = set()
        shifts = []
        for place, vehicle in enumerate(evenly([*roster], count)):
            name = f"{vehicle}+{place}" if vehicle in names else vehicle
            names.add(name)
            shifts += [evolve(shift, vehicle=name) for shift in roster[vehicle]]
        return evolve(self, shifts=tuple(shifts))

    def starting_at(self, time: float) -> "Day":
        """The same day, moved to begin at another time."""
        by = time - self.starts_at
        return evolve(
            self,
            orders=tuple(_moved(order, by) for order in self.orders),
            shifts=tuple(
                evolve(shift, starts_at=shift.starts_at + by, ends_at=shift.ends_at + by)
                for shift in self.shifts
            ),
            changes=tuple(_moved(change, by) for change in self.changes),
            extras=tuple(_moved(extra, by) for extra in self.extras),
            opens_at=self.opens_at and time,
            midnight=self.midnight + by,
        )


def evenly(items: Sequence[T], count: int) -> list[T]:
    """So many of the items, skipping or repeating some."""
    return [items[(2 * place + 1) * len(items) // (2 * count)] for place in range(count)]


def placing_time(order: OrderPlaced) -> float:
    return order.at if order.placed_at is None else order.placed_at


def ready_time(order: OrderPlaced) -> float:
    """With none stated, the earliest possible."""
    return placing_time(order) if order.ready_at is None else order.ready_at


def _time_of(event: Input) -> float:
    return event.at


def _news(change: OrderUpdated | OrderReady) -> dict[str, Any]:
    if isinstance(change, OrderReady):
        return {"ready_at": change.at}
    return {name: value for name in ORDER_DETAILS if (value := getattr(change, name)) is not None}


def _moved(event: _EventT, by: float) -> _EventT:
    times = {name: getattr(event, name, None) for name in _TIMES}
    return evolve(event, **{name: time + by for name, time in times.items() if time is not None})

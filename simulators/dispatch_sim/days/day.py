"""A day to simulate."""

from typing import TypeAlias, TypeVar

from attrs import evolve, frozen

from dispatch.model.events import OrderCancelled, OrderPlaced, OrderReady, OrderUpdated
from dispatch.model.places import Location

OrderChange: TypeAlias = OrderUpdated | OrderReady | OrderCancelled
_EventT = TypeVar("_EventT", bound=OrderPlaced | OrderChange)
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


@frozen(kw_only=True)
class Day:
    """Each order names its kitchen and ready time, and is sent when it is placed."""

    orders: tuple[OrderPlaced, ...]
    shifts: tuple[Shift, ...]
    changes: tuple[OrderChange, ...] = ()
    """What the till said of the orders after placing them, sorted by time."""
    midnight: float = VIRTUAL_MIDNIGHT

    @property
    def starts_at(self) -> float:
        return min([order.at for order in self.orders] + [shift.starts_at for shift in self.shifts])

    def with_vehicles(self, count: int) -> "Day":
        """The same day, its roster thinned or copied evenly so that shifts keep their spread."""
        roster = sorted(self.shifts, key=lambda shift: shift.starts_at)
        names = set()
        shifts = []
        for place in range(count):
            shift = roster[(2 * place + 1) * len(roster) // (2 * count)]
            name = f"{shift.vehicle}+{place}" if shift.vehicle in names else shift.vehicle
            names.add(name)
            shifts.append(evolve(shift, vehicle=name))
        return evolve(self, shifts=tuple(shifts))

    def starting_at(self, time: float) -> "Day":
        """The same day, moved to begin at another time."""
        by = time - self.starts_at
        return Day(
            orders=tuple(_moved(order, by) for order in self.orders),
            shifts=tuple(
                evolve(shift, starts_at=shift.starts_at + by, ends_at=shift.ends_at + by)
                for shift in self.shifts
            ),
            changes=tuple(_moved(change, by) for change in self.changes),
            midnight=self.midnight + by,
        )


def ready_time(order: OrderPlaced) -> float:
    return order.at if order.ready_at is None else order.ready_at


def _moved(event: _EventT, by: float) -> _EventT:
    times = {name: getattr(event, name, None) for name in _TIMES}
    return evolve(event, **{name: time + by for name, time in times.items() if time is not None})

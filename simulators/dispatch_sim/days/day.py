"""A day to simulate."""

from attrs import evolve, frozen

from dispatch.model.events import OrderPlaced
from dispatch.model.places import Location

VIRTUAL_MIDNIGHT = 1_767_225_600.0
"""A day in virtual time is 1 January 2026, UTC."""


@frozen(kw_only=True)
class Shift:
    vehicle: str
    location: Location
    starts_at: float
    ends_at: float


@frozen(kw_only=True)
class Day:
    """Each order names its kitchen and ready time, and is sent when it is placed."""

    orders: tuple[OrderPlaced, ...]
    shifts: tuple[Shift, ...]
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
            midnight=self.midnight + by,
        )


def ready_time(order: OrderPlaced) -> float:
    return order.at if order.ready_at is None else order.ready_at


def _moved(order: OrderPlaced, by: float) -> OrderPlaced:
    promised_at = None if order.promised_at is None else order.promised_at + by
    at = order.at + by
    return evolve(
        order, at=at, placed_at=at, ready_at=ready_time(order) + by, promised_at=promised_at
    )

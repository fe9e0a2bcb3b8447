"""A fleet for orders that come with no roster."""

from collections import Counter
from collections.abc import Sequence

from dispatch.model.events import OrderPlaced
from dispatch.model.places import Location
from dispatch.model.rules import Rules
from dispatch_sim.days.day import Shift, evenly, ready_time

_ORDERS_PER_VEHICLE = 20
_OVERTIME_S = 12 * 3600


def usual_fleet(orders_a_day: int) -> int:
    return max(2, round(orders_a_day / _ORDERS_PER_VEHICLE))


def closing_time(orders: Sequence[OrderPlaced]) -> float:
    """When a shift with no stated end ends: late enough for the work to be done."""
    return max(max(order.at, ready_time(order)) for order in orders) + _OVERTIME_S


def bases(orders: Sequence[OrderPlaced], rules: Rules, count: int) -> list[Location]:
    """Where vehicles start: at the kitchens, each getting its share by its orders."""
    demand = Counter(order.kitchen for order in orders if order.kitchen)
    kitchens = [*demand.elements()] or [*rules.kitchens]
    return [rules.kitchens[kitchen].location for kitchen in evenly(kitchens, count)]


def standing_fleet(orders: Sequence[OrderPlaced], rules: Rules, count: int) -> tuple[Shift, ...]:
    starts_at, ends_at = orders[0].at, closing_time(orders)
    return tuple(
        Shift(vehicle=f"courier-{number}", location=base, starts_at=starts_at, ends_at=ends_at)
        for number, base in enumerate(bases(orders, rules, count), 1)
    )

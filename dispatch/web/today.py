"""The orders that have ended today, and their waits beside the floor."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from datetime import tzinfo

from dispatch.core.sanity import unroutable
from dispatch.history.period import Calendar, Period
from dispatch.model.orders import Order, OrderStatus
from dispatch.model.quantities import JsonObject
from dispatch.model.rules import Rules
from dispatch.model.waits import Waits, floor_s

# An evening runs past midnight.
DAY_STARTS_H = 4


def day_of(now: float, timezone: tzinfo) -> Period:
    calendar = Calendar(timezone, DAY_STARTS_H * 3600)
    return calendar.period(calendar.day_of(now))


class EndedOrders:
    """Kept as they end, since the zone's own table holds every day's."""

    def __init__(self, timezone: tzinfo) -> None:
        self._timezone = timezone
        self._since = 0.0
        self._by_number: dict[int, Order] = {}

    def add(self, orders: Iterable[Order], now: float) -> None:
        for order in orders:
            if not order.is_open and order.waits_since >= self._turn_day(now):
                self._by_number[order.number] = order

    def forget(self, ids: Collection[str]) -> None:
        if ids:
            self._by_number = {n: each for n, each in self._by_number.items() if each.id not in ids}

    def today(self, now: float) -> tuple[Order, ...]:
        self._turn_day(now)
        return tuple(self._by_number.values())

    def _turn_day(self, now: float) -> float:
        if (since := day_of(now, self._timezone).starts_at) != self._since:
            kept = (order for order in self._by_number.values() if order.waits_since >= since)
            self._since, self._by_number = since, {order.number: order for order in kept}
        return since


class Tally:
    """Sums up a day under one set of rules, asking the travel model once for each order."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._floors_s: dict[int, float | None] = {}

    def of(self, ended: Sequence[Order]) -> JsonObject:
        delivered = [order for order in ended if order.status is OrderStatus.DELIVERED]
        self._floors_s = {order.number: self._floor_s(order) for order in delivered}
        return {
            "counts": Counter(order.status.value for order in ended),
            "waits": Waits.of((order.ended_at or 0) - order.waits_since for order in delivered),
            "floors": Waits.of(each for each in self._floors_s.values() if each is not None),
        }

    def _floor_s(self, order: Order) -> float | None:
        rules = self._rules
        if order.number in self._floors_s:
            return self._floors_s[order.number]
        if order.kitchen not in rules.kitchens or unroutable(rules, order.location):
            return None  # It was delivered under another config.
        # Food that was picked up was ready, whatever the estimate said.
        ready_at = min(order.ready_at, order.picked_up_at or order.ended_at or order.ready_at)
        return floor_s(rules, order.kitchen, order.location, order.placed_at, ready_at)

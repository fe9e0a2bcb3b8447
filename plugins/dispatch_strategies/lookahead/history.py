"""What the strategy has seen: where and how fast orders come, and how long they wait."""

import math

from attrs import define, field

from dispatch.api import Order, OrderStatus, Snapshot

RATE_MEMORY_S = 3600
PLACES_MEMORY_S = 7 * 86_400
SERVICE_BREAK_S = 4 * 3600
LONGEST_SERVICE_S = 18 * 3600


@define
class Custom:
    """One kitchen's orders, the older ones counting for less."""

    orders: float = 0.0
    cooking_s: float = 0.0
    at: float = 0.0

    def weight(self, now: float) -> float:
        return _fading(now - self.at, PLACES_MEMORY_S)


@define
class Strain:
    """How hard pressed the last schedule was, booked orders aside."""

    longest_wait_s: float = 0.0
    delay_cost: float = 0.0
    """Of every order in it arriving a minute later."""


@define
class History:
    last_number: int = 0
    last_placed_at: float = 0.0
    recent_orders: float = 0.0
    """As of `last_placed_at`, each fading with `RATE_MEMORY_S`."""
    cooking_s: float = 0.0
    ride_s: float = 0.0
    """From pickup to drop-off with no detour. This and `cooking_s` are means of recent orders."""
    worst_wait_s: float = 0.0
    worst_at: float = 0.0
    strain: Strain = field(factory=Strain)
    kitchens: dict[str, Custom] = field(factory=dict)

    def observe(self, snapshot: Snapshot) -> None:
        now = snapshot.now
        is_new_service = now - self.last_placed_at > SERVICE_BREAK_S
        if is_new_service or now - self.worst_at > LONGEST_SERVICE_S:
            self.worst_wait_s = 0.0
        for order in snapshot.orders.values():
            if order.number > self.last_number:
                self._count(order, snapshot)
            is_settled = order.status is OrderStatus.PICKED_UP and not is_booked(order)
            if is_settled and (wait_s := (order.eta or now) - order.placed_at) > self.worst_wait_s:
                self.worst_wait_s, self.worst_at = wait_s, now

    def orders_per_min(self, now: float) -> float:
        faded = self.recent_orders * _fading(now - self.last_placed_at, RATE_MEMORY_S)
        return faded * 60 / RATE_MEMORY_S

    def _count(self, order: Order, snapshot: Snapshot) -> None:
        now, self.last_number = snapshot.now, order.number
        if is_booked(order):
            return
        cooking_s = max(order.ready_at - now, 0)
        self.recent_orders = self.orders_per_min(now) * RATE_MEMORY_S / 60 + 1
        self.last_placed_at = now
        self.cooking_s += (cooking_s - self.cooking_s) / self.recent_orders
        self.ride_s += (_ride_s(order, snapshot) - self.ride_s) / self.recent_orders
        custom = self.kitchens.setdefault(order.kitchen, Custom())
        custom.orders, custom.at = custom.orders * custom.weight(now) + 1, now
        custom.cooking_s += (cooking_s - custom.cooking_s) / custom.orders


def is_booked(order: Order) -> bool:
    return order.waits_since > order.placed_at


def _ride_s(order: Order, snapshot: Snapshot) -> float:
    drive_s = snapshot.travel.seconds(snapshot.kitchens[order.kitchen].location, order.location)
    return drive_s + (snapshot.pickup_s + snapshot.dropoff_s) / 2


def _fading(age_s: float, memory_s: float) -> float:
    return math.exp(-max(age_s, 0) / memory_s)

"""An order, as the zone knows it."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any

from attrs import field, frozen

from dispatch.model.places import Location
from dispatch.model.reasons import Reason

LONGEST_COOKING_S = 170 * 60
"""An order that is ready later than this after it is placed was booked for that time.

The slowest kitchen of the published days takes 165 minutes.
"""


class OrderStatus(StrEnum):
    ACCEPTED = "accepted"
    ASSIGNED = "assigned"
    PICKED_UP = "picked_up"
    DELIVERED = "delivered"
    CANCELLED = "cancelled"
    FAILED = "failed"


@frozen(kw_only=True)
class Order:
    """One bag, or `size` of them, to carry from a kitchen to a customer."""

    id: str
    number: int
    """Counts the zone's orders as they arrive; unlike `id`, it is never used again."""
    kitchen: str
    location: Location
    placed_at: float
    ready_at: float
    promised_at: float | None = None
    size: int = 1
    priority: int = 0
    address: str | None = None
    note: str | None = None
    meta: Mapping[str, Any] | None = field(default=None, hash=False)

    status: OrderStatus = OrderStatus.ACCEPTED
    vehicle: str | None = None
    pinned: bool = False
    """A person chose the vehicle, so no strategy may choose another."""
    eta: float | None = None
    reason: Reason | None = None
    warnings: tuple[str, ...] = ()
    picked_up_at: float | None = None
    ended_at: float | None = None

    passed_on_by: tuple[str, ...] = ()
    """The vehicles that have had it and given it to another."""
    end_heard_at: float | None = None
    """When the zone learnt of the end, by its own clock."""
    updated_at: Mapping[str, float] = field(factory=dict, hash=False)
    """When each updated field was set, so that a late message cannot undo a newer one."""
    id_reused_at: float | None = None
    """When the last order with this id ended. Messages from before then were meant for it."""

    @property
    def is_open(self) -> bool:
        return self.ended_at is None

    @property
    def waits_since(self) -> float:
        return wait_starts_at(self.placed_at, self.ready_at)


def wait_starts_at(placed_at: float, ready_at: float) -> float:
    """A customer who books for later waits from then, and not from the booking."""
    return ready_at if ready_at - placed_at > LONGEST_COOKING_S else placed_at


def urgency(order: Order) -> tuple[int, float, int]:
    """A sort key: the highest priority first, then the oldest."""
    return (-order.priority, order.waits_since, order.number)

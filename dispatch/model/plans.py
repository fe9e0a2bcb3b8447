"""What a strategy proposes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from attrs import field, frozen

from dispatch.model.orders import Order
from dispatch.model.places import Location
from dispatch.model.quantities import JsonObject
from dispatch.model.reasons import Reason


def _ids(orders: Iterable[str]) -> tuple[str, ...]:
    return (orders,) if isinstance(orders, str) else tuple(orders)


@frozen
class Pickup:
    """Load these orders of one kitchen, once all are ready and no sooner than `not_before`."""

    orders: tuple[str, ...] = field(converter=_ids)
    not_before: float | None = None


@frozen
class Dropoff:
    """Hand this order to its customer."""

    order: str


@frozen
class Move:
    """Go to a place and wait there."""

    location: Location


@frozen
class Give:
    """Pass these bags to the vehicle `to`, whose steps must hold the matching `Take`."""

    orders: tuple[str, ...] = field(converter=_ids)
    to: str
    location: Location
    not_before: float | None = None


@frozen
class Take:
    """Receive these bags. The core times the meeting for when both vehicles can be there."""

    orders: tuple[str, ...] = field(converter=_ids)
    giver: str
    location: Location
    not_before: float | None = None


Step: TypeAlias = Pickup | Dropoff | Move | Give | Take


def deliver(orders: Sequence[Order]) -> tuple[Step, ...]:
    """The steps that pick up these orders together and drop them off in the sequence given."""
    ids = [order.id for order in orders]
    return (Pickup(ids), *map(Dropoff, ids))


def orders_in(steps: Iterable[Step]) -> list[str]:
    """The ids of the orders that these steps pick up."""
    return [order for step in steps if isinstance(step, Pickup) for order in step.orders]


def partners_in(steps: Iterable[Step]) -> list[str]:
    """The ids of the vehicles that these steps meet."""
    handovers = (step for step in steps if isinstance(step, Give | Take))
    return [step.to if isinstance(step, Give) else step.giver for step in handovers]


@frozen(kw_only=True)
class Plan:
    """A strategy's answer for one round. The empty plan changes no trip."""

    trips: Mapping[str, Sequence[Step]] = field(factory=dict)
    """By vehicle id, the steps that replace its `planned` ones. Other vehicles keep theirs."""
    held: Mapping[str, Reason] = field(factory=dict)
    """By order id, why it is held back on purpose."""
    etas: Mapping[str, float] = field(factory=dict)
    """By order id, when a waiting order should arrive. The core estimates the others."""
    wake_at: float | None = None
    """When to plan again even if nothing happens."""
    memory: JsonObject | None = None
    """JSON data for the next snapshot, kept across restarts. None keeps what is there."""

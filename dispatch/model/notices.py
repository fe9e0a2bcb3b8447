"""Everything that a zone tells the world."""

from typing import Literal, TypeAlias

from attrs import frozen

from dispatch.model.orders import Order
from dispatch.model.trips import Trip


@frozen(kw_only=True)
class Rejection:
    """A message was refused, and this is why."""

    source: Literal["orders", "vehicles", "control"]
    code: str
    text: str
    field: str | None = None
    id: str | None = None
    """The order, vehicle or request that it named, if that was readable."""
    refuses_order: bool = False
    """It tried to place an order, and the zone has none of that id."""


@frozen(kw_only=True)
class Alert:
    """Something needs a person."""

    code: str
    text: str
    orders: tuple[str, ...] = ()
    vehicles: tuple[str, ...] = ()
    strategy: str | None = None


@frozen(kw_only=True)
class Reply:
    """The answer to a control message."""

    request: str | None
    ok: bool
    text: str
    at: float
    warnings: tuple[str, ...] = ()


@frozen(kw_only=True)
class VehicleWarnings:
    """Fields of a vehicle's messages that were kept out."""

    vehicle: str
    warnings: tuple[str, ...]


@frozen
class OrderPurged:
    """A finished order has been forgotten, and whatever shows it should be cleared."""

    id: str


Notice: TypeAlias = Order | Trip | OrderPurged | Rejection | Alert | Reply | VehicleWarnings
"""Each of the first three is present state, harmless to repeat. The others are told once."""

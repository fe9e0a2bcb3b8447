"""The three parts that a `pipeline` strategy is put together from.

A part's `memory` is its own JSON object. It may change it in place, and finds it again in the
next round, even after a restart. Like a strategy, a part may have `prepare()` and
`caveats(snapshot)`.
"""

from collections.abc import Mapping, Sequence
from typing import Protocol, TypeAlias

from attrs import field, frozen

from dispatch.model.orders import Order
from dispatch.model.quantities import JsonObject
from dispatch.model.reasons import Reason
from dispatch.model.snapshot import Snapshot
from dispatch.model.vehicles import VehicleView

Route: TypeAlias = Sequence[Order]
"""Orders of one kitchen that travel together, in the sequence of their drop-offs."""


@frozen
class Batching:
    """The batches that may leave now, the most urgent first, and why other orders may not."""

    batches: Sequence[Sequence[Order]]
    held: Mapping[str, Reason] = field(factory=dict)
    wake_at: float | None = None
    closed: bool = field(default=False, kw_only=True)
    """The batches are final: each is routed once, and its routes leave first in, first out.

    The batcher sees their orders again only if one stops being ready, or comes back undelivered.
    """
    closes_at: Mapping[str, float] = field(factory=dict, kw_only=True)
    """By order id, when the batch that a held order waits for will close. ETAs allow for it."""
    longest_route_s: float | None = field(default=None, kw_only=True)
    """Closed routes are cut so that none drives for longer from its first stop to its last."""


class Batcher(Protocol):
    """Decides which waiting orders may leave, and with which. A batch has one kitchen."""

    def batch(
        self, orders: Sequence[Order], capacity: int, snapshot: Snapshot, memory: JsonObject, /
    ) -> Batching: ...


class Router(Protocol):
    """Splits a batch into routes whose sizes add up to no more than `capacity`."""

    def route(
        self, batch: Sequence[Order], capacity: int, snapshot: Snapshot, /
    ) -> Sequence[Route]: ...


class Assigner(Protocol):
    """Gives routes, listed by urgency, to idle vehicles: at most one each, by vehicle id."""

    def assign(
        self,
        routes: Sequence[Route],
        vehicles: Sequence[VehicleView],
        snapshot: Snapshot,
        memory: JsonObject,
        /,
    ) -> Mapping[str, Route]: ...

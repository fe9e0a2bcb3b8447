"""`tree-fdp` in a pipeline. Its groups are the closed batches, and each kitchen has its clock."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Annotated

from attrs import asdict, frozen
from msgspec import Meta

from dispatch.api import Batching, JsonObject, Order, Reason, ReasonCode, Snapshot
from dispatch_strategies.pipeline.assumptions import AS_GOOD_AS_UNLIMITED, common_caveats
from dispatch_strategies.tree_fdp.clock import Clock
from dispatch_strategies.tree_fdp.shelf import Shelf
from dispatch_strategies.tree_fdp.split import ALWAYS_EXACT
from dispatch_strategies.trees.layout import NOT_A_TREE

_COLLECTING = Reason(ReasonCode.BATCHING, "it leaves with its bundle, once that is complete")


@frozen(kw_only=True)
class TreeFdpOptions:
    worst_wait_s: Annotated[float, Meta(ge=1, le=86_400)] | None = None
    """F. If it is left out it is found by doubling."""


@frozen
class IntervalBatcher:
    options: TreeFdpOptions

    def caveats(self, snapshot: Snapshot) -> Iterator[str]:
        yield from common_caveats(
            snapshot, one_kitchen=True, no_service_time=True, ready_at_once=True
        )
        if not snapshot.travel.is_tree:
            yield NOT_A_TREE
        if snapshot.capacity < AS_GOOD_AS_UNLIMITED:
            yield f"the guarantee assumes that any load fits, and capacity is {snapshot.capacity}"
        if snapshot.max_aboard_s is not None:
            yield "the guarantee assumes that no trip is cut short, and orders.max_aboard_s is set"
        if self.options.worst_wait_s is None:
            yield "the guarantee needs worst_wait_s: a guess that doubles and falls has no proof"
        yield (
            f"with several vehicles, an interval of over {ALWAYS_EXACT} orders may be split "
            "by a beam search, which has no guarantee"
        )

    def batch(
        self, orders: Sequence[Order], capacity: int, snapshot: Snapshot, memory: JsonObject
    ) -> Batching:
        # Clocks are kept under the option's value, so that a reload with another drops them.
        key = f"clocks:{self.options.worst_wait_s}"
        shelves = self._shelves(orders, snapshot, memory.get(key, {}))
        memory.clear()
        if clocks := {kitchen: asdict(s.clock) for kitchen, s in shelves.items() if s.clock}:
            memory[key] = clocks
        return Batching(
            [group for shelf in shelves.values() for group in shelf.groups],
            {order.id: _COLLECTING for shelf in shelves.values() for order in shelf.held},
            min(filter(None, (shelf.wake_at() for shelf in shelves.values())), default=None),
            closed=True,
            closes_at={o: at for shelf in shelves.values() for o, at in shelf.closes_at().items()},
        )

    def _shelves(
        self, orders: Sequence[Order], snapshot: Snapshot, stored: JsonObject
    ) -> dict[str, Shelf]:
        by_kitchen = defaultdict(list)
        for order in orders:
            by_kitchen[order.kitchen].append(order)
        clocks = {kitchen: Clock(**notes) for kitchen, notes in stored.items()}
        bound_s = self.options.worst_wait_s
        return {
            name: Shelf(kitchen.location, by_kitchen[name], clocks.get(name), bound_s, snapshot)
            for name, kitchen in snapshot.kitchens.items()
            if name in by_kitchen or name in clocks
        }

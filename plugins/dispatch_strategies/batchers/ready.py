"""Batches of the orders that are ready now, gathered by a hand rule."""

from collections.abc import Sequence

from attrs import frozen

from dispatch.api import Batching, JsonObject, Order, Snapshot
from dispatch_strategies.hand_rules.bundles import Gather

_BATCHES_PER_VEHICLE = 4


@frozen
class ReadyBatcher:
    gather: Gather

    def batch(
        self, orders: Sequence[Order], capacity: int, snapshot: Snapshot, memory: JsonObject
    ) -> Batching:
        shelf = {order.id: order for order in orders if order.ready_at <= snapshot.now}
        # Batches are made anew each round, so those far beyond the fleet's size are wasted work.
        most = _BATCHES_PER_VEHICLE * len(snapshot.vehicles)
        batches: list[list[Order]] = []
        while shelf and len(batches) < most:
            oldest = shelf.pop(next(iter(shelf)))
            others = [order for order in shelf.values() if order.kitchen == oldest.kitchen]
            joining = self.gather([oldest], others, capacity, snapshot)
            batches.append([oldest, *(shelf.pop(order.id) for order in joining)])
        return Batching(batches)

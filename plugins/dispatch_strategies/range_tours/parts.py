"""`range-tours` in a pipeline: when a vehicle is free, the whole shelf is cut into tours."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Annotated

from attrs import frozen
from msgspec import Meta

from dispatch.api import (
    Batching,
    JsonObject,
    Location,
    Order,
    Reason,
    ReasonCode,
    Route,
    Snapshot,
    urgency,
)
from dispatch_strategies.pipeline.assumptions import common_caveats
from dispatch_strategies.pipeline.reach import last_shift_end, released_at
from dispatch_strategies.range_tours.batch import plan_tours
from dispatch_strategies.range_tours.components import DEFAULT_GAMMA, LARGEST_GAMMA
from dispatch_strategies.trees.layout import NOT_A_TREE, map_layout

_MOST_ORDERS = 100
"""The most urgent of a kitchen's shelf, which keeps a round well within its time."""
_COLLECTING = Reason(ReasonCode.BATCHING, "it waits for others that may share its tour")
_TOO_FAR = Reason(ReasonCode.RANGE, "the way there and back is beyond the strategy's range_m")


@frozen(kw_only=True)
class RouterOptions:
    gamma: Annotated[int, Meta(ge=2, le=LARGEST_GAMMA)] = DEFAULT_GAMMA
    """Γ, the most tours in a component that is solved exactly."""


@frozen
class ShelfBatcher:
    """A kitchen's ready orders are one batch, once the first has waited for `collect_s`."""

    collect_s: float
    range_m: float

    def batch(
        self, orders: Sequence[Order], capacity: int, snapshot: Snapshot, memory: JsonObject
    ) -> Batching:
        held, batches = {}, []
        closes_at: dict[str, float] = {}
        shelves = defaultdict(list)
        for order in orders:
            if not _within(self.range_m, [order], snapshot):
                held[order.id] = _TOO_FAR
            elif order.ready_at <= snapshot.now:
                shelves[order.kitchen].append(order)
        last_call_at = last_shift_end(snapshot) - self.collect_s
        for shelf in shelves.values():
            due_at = min(min(map(released_at, shelf)) + self.collect_s, last_call_at)
            if due_at <= snapshot.now or not self.collect_s:
                batches.append(shelf[:_MOST_ORDERS])
            else:
                held |= {order.id: _COLLECTING for order in shelf}
                closes_at |= {order.id: due_at for order in shelf}
        return Batching(batches, held, min(closes_at.values(), default=None), closes_at=closes_at)


@frozen
class RangeRouter:
    options: RouterOptions
    range_m: float = math.inf

    def caveats(self, snapshot: Snapshot) -> Iterator[str]:
        yield from common_caveats(snapshot)
        if not snapshot.travel.is_tree:
            yield NOT_A_TREE
        gamma = self.options.gamma
        yield f"the ratio of 1.691 + ε needs a gamma in the thousands, and gamma is {gamma}"

    def route(self, batch: Sequence[Order], capacity: int, snapshot: Snapshot) -> list[Route]:
        """The tour with the most urgent order comes first. One out of range is left on its own."""
        kitchen = snapshot.kitchens[batch[0].kitchen].location
        longest = min(self.range_m, _range_from(kitchen, snapshot))
        near = [order for order in _within(longest, batch, snapshot) if order.size <= capacity]
        places = [kitchen, *(order.location for order in near)]
        plan = plan_tours(
            map_layout(snapshot.travel, places, in_metres=True, deepest=longest / 2),
            longest,
            sizes=[order.size for order in near],
            capacity=capacity,
            gamma=self.options.gamma,
        )
        routes: list[Route] = [[near[stop - 1] for stop in tour] for tour in plan.tours]
        routed = {order.id for order in near}
        routes += [[order] for order in batch if order.id not in routed]
        return sorted(routes, key=lambda route: min(map(urgency, route)))


def _within(range_m: float, orders: Sequence[Order], snapshot: Snapshot) -> Sequence[Order]:
    """Those of one kitchen's orders that could go alone, by the figures that the tours go by."""
    if range_m == math.inf:
        return orders
    kitchen, homes = [snapshot.kitchens[orders[0].kitchen].location], [o.location for o in orders]
    metres = snapshot.travel.metres_matrix
    round_trips = metres(kitchen, homes)[0] + metres(homes, kitchen)[:, 0]
    return [order for order, each in zip(orders, round_trips, strict=True) if each <= range_m]


def _range_from(kitchen: Location, snapshot: Snapshot) -> float:
    """The most that a vehicle would have left at the kitchen: an idle one, if there is any."""
    fleet = snapshot.vehicles.values()
    left = (
        math.inf
        if vehicle.range_m is None
        else vehicle.range_m - snapshot.travel.metres(vehicle.location, kitchen, vehicle.profile)
        for vehicle in [vehicle for vehicle in fleet if vehicle.is_idle] or fleet
    )
    return max(left, default=math.inf)

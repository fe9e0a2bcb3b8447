"""One kitchen's orders, planned for the least total wait."""

from collections.abc import Collection, Iterator, Sequence
from itertools import zip_longest

from attrs import frozen

from dispatch.api import Order, Route, Snapshot
from dispatch_strategies.min_latency.options import LatencyOptions
from dispatch_strategies.pipeline.assumptions import common_caveats

MOST_ORDERS = 60
"""Planned together, so that a round stays short. The less urgent come after."""
_LIVE_EFFORT = 0.2
_WEIGHT_PER_PRIORITY = 3.0
_FURTHEST_PRIORITY = 6


@frozen
class Slot:
    """A vehicle, as one batch sees it."""

    capacity: int
    arrives_at: float
    barred: Collection[str] = ()
    """The ids of the orders that it cannot take."""


@frozen
class MinLatencyRouter:
    options: LatencyOptions

    def prepare(self) -> None:
        """Load numpy now, since rounds are timed."""
        import dispatch_strategies.min_latency.solve  # noqa: F401

    def caveats(self, snapshot: Snapshot) -> Iterator[str]:
        yield from common_caveats(snapshot, one_kitchen=True)
        if self.options.count_return:
            yield "the guarantee does not count the way back, and count_return is on"
        if snapshot.capacity < self.options.guaranteed_up_to:
            yield f"the guarantee stops at a batch of {snapshot.capacity}, which fills a vehicle"

    def route(self, batch: Sequence[Order], capacity: int, snapshot: Snapshot) -> list[Route]:
        """Each vehicle's first trip, the soonest vehicle first, then each one's second, and on."""
        routes: list[Route] = []
        for start in range(0, len(batch), MOST_ORDERS):
            orders = batch[start : start + MOST_ORDERS]
            kitchen = snapshot.kitchens[orders[0].kitchen].location
            arrivals = sorted(snapshot.arrival(v, kitchen) for v in snapshot.vehicles.values())
            room = max(capacity, *(order.size for order in orders))
            slots = [Slot(room, at) for at in arrivals[: len(orders)] or [snapshot.now]]
            waves = zip_longest(*self.trips(orders, slots, snapshot))
            routes += [route for wave in waves for route in wave if route]
        return routes

    def trips(
        self, orders: Sequence[Order], slots: Sequence[Slot], snapshot: Snapshot
    ) -> list[list[Route]]:
        """By slot, its trips in turn."""
        from dispatch_strategies.min_latency.problem import Problem
        from dispatch_strategies.min_latency.solve import plan_min_latency

        by_node = dict(enumerate(orders, 1))
        places = [snapshot.kitchens[orders[0].kitchen].location, *(o.location for o in orders)]
        problem = Problem(
            snapshot.travel.seconds_matrix(places, places),
            [0] * len(slots),
            weights={node: self._weight(order, snapshot.now) for node, order in by_node.items()},
            service={0: snapshot.pickup_s} | dict.fromkeys(by_node, snapshot.dropoff_s),
            sizes={node: order.size for node, order in by_node.items()},
            capacities=[slot.capacity for slot in slots],
            delays=[max(slot.arrives_at - snapshot.now, 0) for slot in slots],
            count_return=self.options.count_return,
            barred=[
                (node, index)
                for node, order in by_node.items()
                for index, slot in enumerate(slots)
                if order.id in slot.barred
            ],
        )
        plan = plan_min_latency(
            problem,
            seed=snapshot.seed,
            effort=_LIVE_EFFORT * self.options.effort,
            guaranteed_up_to=self.options.guaranteed_up_to,
        )
        return [[[by_node[node] for node in trip] for trip in own] for own in plan.trips]

    def _weight(self, order: Order, now: float) -> float:
        """Without ageing, a far order would starve for as long as near ones keep coming."""
        priority = max(-_FURTHEST_PRIORITY, min(order.priority, _FURTHEST_PRIORITY))
        age = max(now - order.ready_at, 0) / self.options.ageing_s
        return _WEIGHT_PER_PRIORITY**priority * (1 + age)

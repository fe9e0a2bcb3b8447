"""One kitchen's orders and clock, over one round."""

from collections.abc import Sequence
from itertools import pairwise

from attrs import frozen

from dispatch.api import Location, Order, Route, Snapshot
from dispatch_strategies.pipeline.reach import last_shift_end, released_at
from dispatch_strategies.routers.shortest import problem_of
from dispatch_strategies.tree_fdp.bundler import Bundler
from dispatch_strategies.tree_fdp.clock import MOST_BACKLOG, Clock
from dispatch_strategies.trees.layout import map_layout
from dispatch_strategies.trees.tree import Tree

_LEAST_GUESS_S = 60.0


class Shelf:
    """Making one releases what is due."""

    def __init__(
        self,
        kitchen: Location,
        orders: Sequence[Order],
        clock: Clock | None,
        bound_s: float | None,
        snapshot: Snapshot,
    ) -> None:
        now, fleet = snapshot.now, snapshot.vehicles.values()
        self._snapshot = snapshot
        self._bundler = Bundler(
            _OnMap(kitchen, snapshot),
            len(fleet),
            bound_s,
            may_fall=True,
            least_guess=_LEAST_GUESS_S,
        )
        self._cooking = [order for order in orders if order.ready_at > now]
        self.held: Sequence[Order] = [order for order in orders if order.ready_at <= now]
        self.clock, releases = self._bundler.advance(clock, self.held, now)
        self.groups = [group for release in releases for group in release.groups]
        if releases:
            self.held = releases[-1].rest
        is_wanted = self.held and any(vehicle.is_idle for vehicle in fleet)
        if is_wanted and self.clock and self._last_call_at(self.clock) <= now:
            self.groups += self._bundler.grouped(self.held, self.clock.bound)
            self.held = []

    def wake_at(self) -> float | None:
        if not (self.clock and self.held):
            return None
        times = self.clock.releases_at, self._last_call_at(self.clock)
        return min(time for time in times if time > self._snapshot.now)

    def closes_at(self) -> dict[str, float]:
        """When each order that is not released will be, if F stays as it is."""
        if not (orders := [*self.held, *self._cooking]):
            return {}
        clock = self.clock if self.clock and self.held else self._bundler.fitted(self.clock, orders)
        last_call_at = max(self._last_call_at(clock), self._snapshot.now)
        return {
            order.id: min(
                clock.latest_release(released_at(order)), max(last_call_at, order.ready_at)
            )
            for order in orders
        }

    def _last_call_at(self, clock: Clock) -> float:
        """From then on an idle vehicle takes what there is, or the last orders would find none."""
        return last_shift_end(self._snapshot) - MOST_BACKLOG * clock.bound


class GroupRouter:
    """A group is in the sequence of its tour, and is broken up only if it does not fit."""

    def route(self, batch: Sequence[Order], capacity: int, snapshot: Snapshot) -> list[Route]:
        from dispatch_strategies.routers.tours.split import split

        if sum(order.size for order in batch) <= capacity:
            return [batch]
        problem = problem_of(batch, capacity, snapshot)
        loads = ([batch[stop - 1] for stop in tour] for tour in split(problem, list(problem.stops)))
        return sorted(loads, key=lambda load: min(map(released_at, load)))


@frozen
class _OnMap:
    kitchen: Location
    snapshot: Snapshot

    def arrival(self, order: Order) -> float:
        return released_at(order)

    def distance(self, order: Order) -> float:
        return self.snapshot.travel.seconds(self.kitchen, order.location)

    def locate(self, orders: Sequence[Order]) -> tuple[Tree, Sequence[int]]:
        layout = map_layout(self.snapshot.travel, [self.kitchen, *(o.location for o in orders)])
        return layout.tree, layout.nodes[1:]

    def work(self, group: Sequence[Order]) -> float:
        """Stop times and extra loads count, as the real backlog is made of them too."""
        snapshot = self.snapshot
        capacity = max(vehicle.capacity for vehicle in snapshot.vehicles.values())
        return sum(map(self._away_s, GroupRouter().route(group, capacity, snapshot)))

    def _away_s(self, load: Route) -> float:
        snapshot = self.snapshot
        places = self.kitchen, *(order.location for order in load), self.kitchen
        driving_s = sum(snapshot.travel.seconds(a, b) for a, b in pairwise(places))
        return driving_s + snapshot.pickup_s + len(load) * snapshot.dropoff_s

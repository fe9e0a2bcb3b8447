"""The whole algorithm on a list of requests, of which it sees each only once it has come."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

from attrs import frozen

from dispatch_strategies.tree_fdp.bundler import Bundler, Release
from dispatch_strategies.tree_fdp.clock import Clock
from dispatch_strategies.trees.tree import ROOT, Tree


@frozen
class Request:
    at: float
    node: int


@frozen
class Tour:
    vehicle: int
    released_at: float
    leaves_at: float
    requests: Sequence[int]
    """Positions among those given, in the sequence served."""
    served_at: Sequence[float]
    back_at: float


@frozen
class Schedule:
    tours: Sequence[Tour]
    worst_wait: float
    is_exact: bool
    """Every split was the best one, as the guarantee assumes."""


def schedule(
    tree: Tree,
    requests: Sequence[Request],
    vehicles: int = 1,
    bound: float | None = None,
    *,
    may_fall: bool = False,
) -> Schedule:
    """Serve requests from the root, with vehicles that have no limit on their load.

    Let some schedule be back from each trip within `bound` (F) of its oldest request. Then no
    wait exceeds `worst_ratio(vehicles)` times F. With no `bound`, F is found by doubling.
    """
    if vehicles < 1:
        raise ValueError(f"there must be a vehicle, not {vehicles}")
    if bound is not None and not 0 < bound < math.inf:
        raise ValueError(f"the bound must be above zero, not {bound}")
    tree.require(request.node for request in requests)
    ground = _OnTree(tree, requests)
    releases = list(_releases(Bundler(ground, vehicles, bound, may_fall), range(len(requests))))
    free_at, tours = [-math.inf] * vehicles, []
    for released_at, release in releases:
        for group in release.groups:
            vehicle = min(range(vehicles), key=free_at.__getitem__)
            leaves_at = max(free_at[vehicle], released_at)
            _, *served_at, free_at[vehicle] = accumulate(ground.legs(group), initial=leaves_at)
            tours.append(Tour(vehicle, released_at, leaves_at, group, served_at, free_at[vehicle]))
    served = (each for tour in tours for each in zip(tour.requests, tour.served_at, strict=True))
    worst_wait = max((at - requests[position].at for position, at in served), default=0.0)
    return Schedule(tours, worst_wait, all(release.is_exact for _, release in releases))


def worst_ratio(vehicles: int) -> float:
    """The paper states 24 for several, but puts 8F into Lemma 15 where a trip can take 16F."""
    return 8 + 32 * (vehicles - 1) / vehicles


def _releases(
    bundler: Bundler[int], requests: Iterable[int]
) -> Iterator[tuple[float, Release[int]]]:
    arrival = bundler.ground.arrival
    to_come = sorted(requests, key=arrival, reverse=True)
    clock: Clock | None = None
    pending: list[int] = []
    while to_come or pending:
        next_release_at = clock.releases_at if clock and pending else math.inf
        now = min(arrival(to_come[-1]) if to_come else math.inf, next_release_at)
        while to_come and arrival(to_come[-1]) <= now:
            pending.append(to_come.pop())
        clock, releases = bundler.advance(clock, pending, now)
        for release in releases:
            pending = list(release.rest)
            yield now, release


@frozen
class _OnTree:
    tree: Tree
    requests: Sequence[Request]

    def arrival(self, position: int) -> float:
        return self.requests[position].at

    def distance(self, position: int) -> float:
        return self.tree.depths[self.requests[position].node]

    def locate(self, positions: Sequence[int]) -> tuple[Tree, list[int]]:
        return self.tree, [self.requests[position].node for position in positions]

    def work(self, group: Sequence[int]) -> float:
        return sum(self.legs(group))

    def legs(self, group: Sequence[int]) -> list[float]:
        _, nodes = self.locate(group)
        return [self.tree.distance(a, b) for a, b in pairwise((ROOT, *nodes, ROOT))]

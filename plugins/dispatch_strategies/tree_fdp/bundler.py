"""Algorithm 1 of Guo, Luo, Li and Zhang's paper on online food delivery, and the search for its F.

Time is cut into intervals of length F. Every 2F a bundle is released: an odd interval, with those
requests of the even ones on either side that suit it.
"""

from collections.abc import Sequence
from typing import Generic, Protocol, TypeVar

from attrs import evolve, frozen

from dispatch_strategies.tree_fdp.clock import MOST_BACKLOG, Clock
from dispatch_strategies.tree_fdp.groups import groups_of
from dispatch_strategies.tree_fdp.split import split_for_many, split_for_one
from dispatch_strategies.trees.tree import Tree

Request = TypeVar("Request")
Seen = TypeVar("Seen", contravariant=True)


class Ground(Protocol[Seen]):
    """What the algorithm must know of its requests."""

    def arrival(self, request: Seen, /) -> float: ...

    def distance(self, request: Seen, /) -> float:
        """From the kitchen."""

    def locate(self, requests: Sequence[Seen], /) -> tuple[Tree, Sequence[int]]:
        """A tree, and each request's node in it."""

    def work(self, group: Sequence[Seen], /) -> float:
        """How long a vehicle is away to serve them in this sequence."""


@frozen
class Release(Generic[Request]):
    """A bundle, as the groups that each take one trip."""

    groups: Sequence[Sequence[Request]]
    rest: Sequence[Request]
    is_exact: bool


@frozen
class Bundler(Generic[Request]):
    ground: Ground[Request]
    vehicles: int
    bound: float | None = None
    """F. With none, a guess starts at the furthest request, and doubles once proved too small."""
    may_fall: bool = False
    """Let the guess fall again once nothing calls for it. No proof covers this."""
    least_guess: float = 1.0

    def advance(
        self, clock: Clock | None, pending: Sequence[Request], now: float
    ) -> tuple[Clock | None, list[Release[Request]]]:
        """Release what is due. `pending` is every request that has come and is not released."""
        releases = []
        while pending:
            clock = self.fitted(clock, pending)
            if clock.releases_at > now:
                break
            releases.append(release := self._next_bundle(clock, pending))
            pending, clock = release.rest, self._after(release, clock)
        return clock and evolve(clock, is_drained=not pending), releases

    def fitted(self, clock: Clock | None, pending: Sequence[Request]) -> Clock:
        """The clock to go by, with any intervals before the first of these requests skipped."""
        first_at = min(map(self.ground.arrival, pending))
        if self.bound is None:
            clock = self._guessed(clock, pending, first_at)
        elif clock is None:
            starts_at = first_at - first_at % (2 * self.bound)
            clock = Clock(bound=self.bound, starts_at=starts_at, clear_at=first_at)
        return clock.later(max(clock.interval(first_at) // 2, 0))

    def grouped(self, bundle: Sequence[Request], bound: float) -> list[list[Request]]:
        tree, nodes = self.ground.locate(bundle)
        groups = groups_of(tree, nodes, bound, self.vehicles)
        return [[bundle[position] for position in group] for group in groups]

    def _next_bundle(self, clock: Clock, pending: Sequence[Request]) -> Release[Request]:
        tree, nodes = self.ground.locate(pending)
        intervals = [clock.interval(self.ground.arrival(request)) for request in pending]
        before, middle, after = ([i for i, at in enumerate(intervals) if at == n] for n in range(3))
        trio = [nodes[i] for i in before], [nodes[i] for i in middle], [nodes[i] for i in after]
        if self.vehicles == 1:
            split = split_for_one(tree, *trio)
        else:
            split = split_for_many(tree, *trio, clock.bound)
        early = {middle[position] for position in split.early}
        leaving = [interval <= 0 or i in early for i, interval in enumerate(intervals)]
        bundle = [request for request, leaves in zip(pending, leaving, strict=True) if leaves]
        rest = [request for request, leaves in zip(pending, leaving, strict=True) if not leaves]
        return Release(self.grouped(bundle, clock.bound), rest, split.is_exact)

    def _after(self, release: Release[Request], clock: Clock) -> Clock:
        loaded = clock.loaded(sum(map(self.ground.work, release.groups)) / self.vehicles)
        clock, needed = loaded.later(1), loaded.backlog / MOST_BACKLOG
        if self.bound is None and needed > clock.bound:
            clock = clock.rescaled(needed, clock.starts_at)
            return evolve(clock, called_for=clock.bound)
        return clock

    def _guessed(self, clock: Clock | None, pending: Sequence[Request], first_at: float) -> Clock:
        furthest = max(self.least_guess, *map(self.ground.distance, pending))
        if clock is None or (clock.is_drained and clock.clear_at <= first_at):
            return Clock(bound=furthest, starts_at=first_at, clear_at=first_at)
        needed = max(furthest, clock.called_for)
        if needed > clock.bound or (self.may_fall and needed <= clock.bound / 2):
            return clock.rescaled(needed, first_at)
        return clock

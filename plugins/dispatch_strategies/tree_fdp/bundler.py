"""Algorithm 1 of "Online Food Delivery to Minimize Maximum Flow Time", and the search for its F.

Time is cut into intervals of length F. Every 2F a bundle is released: an odd interval, with those
requests of the even ones on either side that suit it.
"""

import math
from collections.abc import Sequence
from typing import Generic, Protocol, TypeVar

from attrs import evolve, frozen

from dispatch_strategies.tree_fdp.groups import groups_of
from dispatch_strategies.tree_fdp.split import split_for_many, split_for_one
from dispatch_strategies.trees.tree import Tree

Request = TypeVar("Request")
Seen = TypeVar("Seen", contravariant=True)

MOST_BACKLOG = 4
"""In Fs. While F is large enough, no more work waits for each vehicle (Lemma 9, Theorem 10)."""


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
class Clock:
    """All that is carried from one moment to the next, but for the requests themselves."""

    bound: float
    """F."""
    starts_at: float
    """The start of the next bundle's odd interval. What came earlier was left for that bundle."""
    clear_at: float
    """When the fleet will be done with all that was released, if it shares the work evenly."""
    backlog_bound: float = 0.0
    """The guess that the backlog has called for, as against the furthest request."""
    is_drained: bool = False

    @property
    def releases_at(self) -> float:
        return self.starts_at + 3 * self.bound

    def interval(self, arrival: float) -> int:
        """0 for the odd interval, 1 for the even one after it, and so on."""
        return math.floor((arrival - self.starts_at) / self.bound)

    def latest_release(self, arrival: float) -> float:
        return self.releases_at + 2 * self.bound * max((self.interval(arrival) + 1) // 2, 0)

    def moved_on(self, backlog: float) -> "Clock":
        """After a release. A quarter of the most backlog would have been safe with half the F."""
        is_slack = backlog <= MOST_BACKLOG * self.bound / 4
        return Clock(
            self.bound,
            self.starts_at + 2 * self.bound,
            self.releases_at + backlog,
            self.backlog_bound / 2 if is_slack else self.backlog_bound,
        )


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
            release = self._next_bundle(clock, pending)
            work = sum(map(self.ground.work, release.groups)) / self.vehicles
            backlog = max(clock.clear_at - clock.releases_at, 0) + work
            if self.bound is None and backlog > MOST_BACKLOG * clock.bound:
                clock = self._restarted(2 * clock.bound, 2 * clock.bound, pending)
            else:
                releases.append(release)
                pending, clock = release.rest, clock.moved_on(backlog)
        return clock and evolve(clock, is_drained=not pending), releases

    def fitted(self, clock: Clock | None, pending: Sequence[Request]) -> Clock:
        """The clock to go by, with any intervals before the first of these requests skipped."""
        first_at = min(map(self.ground.arrival, pending))
        if self.bound is None:
            clock = self._guessed(clock, pending, first_at)
        elif clock is None:
            clock = Clock(self.bound, first_at - first_at % (2 * self.bound), first_at)
        empty_pairs = max(clock.interval(first_at) // 2, 0)
        return evolve(clock, starts_at=clock.starts_at + 2 * clock.bound * empty_pairs)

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

    def _guessed(self, clock: Clock | None, pending: Sequence[Request], first_at: float) -> Clock:
        furthest = max(self.least_guess, *map(self.ground.distance, pending))
        if clock is None or (clock.is_drained and clock.clear_at <= first_at):
            return self._restarted(furthest, 0.0, pending)
        needed = max(furthest, clock.backlog_bound)
        if needed > clock.bound or (self.may_fall and needed <= clock.bound / 2):
            doublings = math.ceil(math.log2(needed / clock.bound))
            return self._restarted(clock.bound * 2.0**doublings, clock.backlog_bound, pending)
        return clock

    def _restarted(self, bound: float, backlog_bound: float, pending: Sequence[Request]) -> Clock:
        """The requests left are an instance of their own, whose optimum is no larger."""
        first_at = min(map(self.ground.arrival, pending))
        return Clock(bound, first_at, first_at, backlog_bound)

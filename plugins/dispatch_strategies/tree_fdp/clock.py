"""The intervals of Algorithm 1, and the backlog by which a guess at their length is judged."""

import math

from attrs import evolve, frozen

MOST_BACKLOG = 4
"""In Fs. While F is large enough, no more work waits for each vehicle (Lemma 9, Theorem 10)."""


@frozen(kw_only=True)
class Clock:
    """All that is carried from one moment to the next, but for the requests themselves."""

    bound: float
    """F, the length of an interval."""
    starts_at: float
    """The start of the next bundle's odd interval. What came earlier was left for that bundle."""
    clear_at: float
    """When the fleet will be done with all that was released, if it shares the work evenly."""
    backlog: float = 0.0
    """The work that this F alone will have left for each vehicle at the next release."""
    called_for: float = 0.0
    """The guess that the backlog has called for, as against the furthest request."""
    is_drained: bool = False
    """No request was left waiting."""

    @property
    def releases_at(self) -> float:
        return self.starts_at + 3 * self.bound

    def interval(self, arrival: float) -> int:
        """0 for the odd interval, 1 for the even one after it, and so on."""
        return math.floor((arrival - self.starts_at) / self.bound)

    def latest_release(self, arrival: float) -> float:
        return self.releases_at + 2 * self.bound * max((self.interval(arrival) + 1) // 2, 0)

    def later(self, bundles: int) -> "Clock":
        passed = 2 * self.bound * bundles
        return evolve(
            self, starts_at=self.starts_at + passed, backlog=max(self.backlog - passed, 0)
        )

    def loaded(self, work: float) -> "Clock":
        """With a bundle released. A quarter of the most backlog would be safe with half the F."""
        clear_at = max(self.clear_at, self.releases_at) + work
        is_slack = clear_at - self.releases_at <= MOST_BACKLOG * self.bound / 4
        called_for = self.called_for / 2 if is_slack else self.called_for
        return evolve(self, clear_at=clear_at, backlog=self.backlog + work, called_for=called_for)

    def rescaled(self, needed: float, starts_at: float) -> "Clock":
        """With F doubled or halved to just what is needed.

        The requests to come are an instance of their own, whose optimum is no larger.
        """
        bound = math.ldexp(self.bound, math.ceil(math.log2(needed / self.bound)))
        return evolve(self, bound=bound, starts_at=starts_at, backlog=0.0)

"""What one tour may be, by the real distances."""

import math
from collections.abc import Iterator, Sequence

from attrs import frozen

from dispatch_strategies.trees.layout import Layout


@frozen
class Limits:
    layout: Layout
    sizes: Sequence[int]
    """By place. The kitchen's is 0."""
    capacity: float
    longest: float

    @classmethod
    def checked(
        cls,
        layout: Layout,
        sizes: Sequence[int] | None,
        capacity: int | None,
        longest: float = math.inf,
    ) -> "Limits":
        """`sizes` has one for each stop. A ValueError names any stop that cannot go even alone."""
        by_place = [0, *([1] * len(layout.stops) if sizes is None else sizes)]
        if len(by_place) != len(layout.nodes):
            raise ValueError(f"give a size for each of {len(layout.stops)} stops")
        limits = cls(layout, by_place, math.inf if capacity is None else capacity, longest)
        for stop in layout.stops:
            if by_place[stop] > limits.capacity:
                raise ValueError(f"stop {stop} has size {by_place[stop]}, and {capacity} fit")
            if not (length := layout.length([stop])) <= longest:
                raise ValueError(f"stop {stop} is {length:g} there and back, over {longest:g}")
        return limits

    def load(self, tour: Sequence[int]) -> int:
        return sum(self.sizes[stop] for stop in tour)

    def allow(self, tour: Sequence[int]) -> bool:
        if self.load(tour) > self.capacity:
            return False
        return self.longest == math.inf or self.layout.length(tour) <= self.longest

    def cut(self, tour: Sequence[int]) -> Iterator[list[int]]:
        """The tour itself if it is allowed, and else its longest runs that are."""
        while tour:
            count = len(tour) if self.allow(tour) else 1
            while count < len(tour) and self.allow(tour[: count + 1]):
                count += 1
            yield list(tour[:count])
            tour = tour[count:]

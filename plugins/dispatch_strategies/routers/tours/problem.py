"""A batch to route, and an answer. Place 0 is the kitchen, and the stops count from 1."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from typing import TypeAlias

import numpy as np
from attrs import field, frozen
from numpy.typing import ArrayLike, NDArray

Matrix: TypeAlias = NDArray[np.float64]
Tour: TypeAlias = list[int]
"""Stops in sequence. The kitchen at both ends is left out."""

_CRUMB = 1e-12


def _matrix(costs: ArrayLike) -> Matrix:
    return np.ascontiguousarray(costs, dtype=np.float64)


@frozen(eq=False)
class Problem:
    costs: Matrix = field(converter=_matrix)
    """From each place to each."""
    capacity: int | None = None
    """With none, a single tour must visit every stop."""
    sizes: Sequence[int] = field()
    """By place, so the first is 0. By default each stop takes 1."""

    @sizes.default
    def _unit_sizes(self) -> Sequence[int]:
        return [0, *(1 for _ in self.stops)]

    def __attrs_post_init__(self) -> None:
        if self.costs.shape != (len(self.sizes), len(self.sizes)):
            raise ValueError("costs must be square, with a row for each size")
        if not (np.isfinite(self.costs).all() and (self.costs >= 0).all()):
            raise ValueError("costs must be finite and not negative")
        if self.costs.diagonal().any():
            raise ValueError("the cost from a place to itself must be 0")
        if max(self.sizes) > self.room:
            raise ValueError(f"a size of {max(self.sizes)} is over the capacity of {self.room}")

    @property
    def stops(self) -> range:
        return range(1, len(self.costs))

    @property
    def room(self) -> int:
        """What one tour may carry."""
        return sum(self.sizes) if self.capacity is None else self.capacity

    def load(self, tour: Iterable[int]) -> int:
        return sum(self.sizes[stop] for stop in tour)

    def length(self, tours: Iterable[Tour]) -> float:
        return float(sum(self.costs[leg] for tour in tours for leg in pairwise([0, *tour, 0])))

    def near_end_first(self, tour: Tour) -> Tour:
        """If the way round makes no difference to the driving, take the one with less waiting."""
        if self.length([tour[::-1]]) > self.length([tour]) * (1 + _CRUMB):
            return tour
        return min(tour, tour[::-1], key=self._total_wait)

    def _total_wait(self, tour: Tour) -> float:
        return float(sum(accumulate(self.costs[leg] for leg in pairwise([0, *tour]))))


@frozen
class Routing:
    tours: list[Tour]
    method: str
    """What made the tours, before any polishing."""
    ratio: float
    """They are at most this many times the shortest, if costs are a symmetric metric."""

"""Algorithm 3: the ways to cover a subtree's stops with at most Γ tours."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from dispatch_strategies.trees.pruning import Pruner

Tour: TypeAlias = tuple[int, int, int]
"""Its length, its load, and a bit for each of its stops. Plain tuples keep the program fast.

The length is counted from the kitchen, so it does not change on the way up the tree.
"""
Cover: TypeAlias = tuple[Tour, ...]
"""The paper's configuration, longest tour first."""
Table: TypeAlias = Sequence[Cover]
"""Undominated covers of the same stops, the best first. Empty if Γ tours are too few."""

NO_STOPS: Table = ((),)


class Tables:
    def __init__(self, longest: float, capacity: float, gamma: int, most_states: int) -> None:
        self.gamma = gamma
        self.pruner = Pruner(most_states)
        self._longest, self._capacity = longest, capacity

    def joined(self, one: Table, other: Table, depth: int) -> Table:
        """The table of a node at `depth`, from those of its two children (Definition 19)."""
        few, many = sorted((one, other), key=len)
        covers: list[Cover] = []
        for cover in few:
            grown = many
            for tour in cover[:-1]:
                grown = self._pruned(self._extended(grown, tour, depth))
            covers += self._extended(grown, cover[-1], depth) if cover else grown
        return self._pruned(covers)

    def _extended(self, table: Table, tour: Tour, depth: int) -> Iterator[Cover]:
        """Each cover with one more tour: on its own, or joined to another at the node."""
        length, load, stops = tour
        detour = length - 2 * depth
        for cover in table:
            if len(cover) < self.gamma:
                yield tuple(sorted((*cover, tour), reverse=True))
            for index, host in enumerate(cover):
                if host[0] + detour <= self._longest and host[1] + load <= self._capacity:
                    both = (host[0] + detour, host[1] + load, host[2] | stops)
                    yield tuple(sorted((*cover[:index], both, *cover[index + 1 :]), reverse=True))

    def _pruned(self, covers: Iterable[Cover]) -> Table:
        return self.pruner.prune(sorted(covers, key=_merit), _dominates)


def _merit(cover: Cover) -> tuple[int, int, int]:
    """Few tours, then short ones, then uneven ones, which leave the most room in one place."""
    total = squares = 0
    for length, _, _ in cover:
        total += length
        squares += length * length
    return len(cover), total, -squares


def _dominates(one: Cover, other: Cover) -> bool:
    for mine, theirs in zip(one, other, strict=False):
        if mine[0] > theirs[0] or mine[1] > theirs[1]:
            return False
    return len(one) <= len(other)

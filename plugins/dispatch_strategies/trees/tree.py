"""A rooted tree as two flat lists, so that no walk over it needs recursion."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import TypeVar

from attrs import field, frozen

Name = TypeVar("Name", bound=Hashable)

ROOT = 0


@frozen
class Tree:
    """Nodes are numbered from the root, 0, and each comes after its parent.

    `lengths[node]` is that of the edge up to `parents[node]`. Both are 0 for the root.
    """

    parents: Sequence[int]
    lengths: Sequence[float] = field()

    @lengths.validator
    def _check(self, _attribute: object, _value: object) -> None:
        if len(self.parents) != len(self.lengths) or not self.parents:
            raise ValueError("a tree needs a root, and one parent and one length for each node")
        if self.parents[ROOT] or self.lengths[ROOT]:
            raise ValueError("the root's parent and length must be 0")
        for node in self.downwards:
            if not 0 <= self.parents[node] < node:
                raise ValueError(f"node {node} must come after its parent")
            if not 0 <= self.lengths[node] < math.inf:
                raise ValueError(f"the edge above node {node} must be finite and not negative")

    def __len__(self) -> int:
        return len(self.parents)

    @property
    def downwards(self) -> range:
        """Every node but the root, parents first."""
        return range(1, len(self))

    @property
    def upwards(self) -> range:
        """Every node but the root, children first."""
        return self.downwards[::-1]

    @cached_property
    def depths(self) -> Sequence[float]:
        depths = [0.0] * len(self)
        for node in self.downwards:
            depths[node] = depths[self.parents[node]] + self.lengths[node]
        return depths

    @cached_property
    def children(self) -> Sequence[Sequence[int]]:
        children: list[list[int]] = [[] for _ in self.parents]
        for node in self.downwards:
            children[self.parents[node]].append(node)
        return children

    def require(self, nodes: Iterable[int]) -> None:
        for node in nodes:
            if not 0 <= node < len(self):
                raise ValueError(f"the tree has no node {node}")

    def distance(self, one: int, other: int) -> float:
        distance = 0.0
        while one != other:
            one, other = max(one, other), min(one, other)
            distance += self.lengths[one]
            one = self.parents[one]
        return distance

    def spanned(self, nodes: Iterable[int]) -> set[int]:
        """The least subtree that holds the root and these nodes."""
        reached = {ROOT}
        for node in nodes:
            while node not in reached:
                reached.add(node)
                node = self.parents[node]
        return reached

    def spans_below(self) -> list[float]:
        """By node, the length of all the edges below it."""
        spans = [0.0] * len(self)
        for node in self.upwards:
            spans[self.parents[node]] += spans[node] + self.lengths[node]
        return spans

    def span(self, nodes: Iterable[int]) -> float:
        """The length of what they span, mst(X): half of their shortest tour."""
        return sum(self.lengths[node] for node in self.spanned(nodes))


def rooted(root: Name, edges: Iterable[tuple[Name, Name, float]]) -> tuple[Tree, dict[Name, int]]:
    """The tree of these (end, end, length) edges, and the number that it gives each name."""
    edges = list(edges)
    neighbours = defaultdict(list)
    for one, other, length in edges:
        neighbours[one].append((other, length))
        neighbours[other].append((one, length))
    numbers, names, parents, lengths = {root: ROOT}, [root], [ROOT], [0.0]
    for name in names:
        for neighbour, length in neighbours[name]:
            if neighbour not in numbers:
                numbers[neighbour] = len(names)
                names.append(neighbour)
                parents.append(numbers[name])
                lengths.append(length)
    if len(names) != len(edges) + 1 or len(names) < len(neighbours):
        raise ValueError(f"the edges must join every node to {root!r} in just one way")
    return Tree(parents, lengths), numbers

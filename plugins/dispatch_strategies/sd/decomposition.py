"""Subtree-Decomposition, from "A Nearly Optimal Deterministic Algorithm for Online Transportation
Problem", sections 3 and 4.

The paper recurses on subtrees. Unrolled, its branches come to one climb and one descent. Call a
way's heaviest edge its bottleneck. Phase 1 hands a request up the tree for as long as some free
site has a lighter bottleneck than every free site below. Phase 2 then halves the tree, child by
child, until the request stands at the root of the first subtree that keeps that bottleneck.
"""

import math
from collections.abc import Sequence

from attrs import frozen

from dispatch_strategies.trees.spanning import Distances, spanning_tree
from dispatch_strategies.trees.tree import Tree

_FREE = -1.0
"""The bottleneck from a free site to itself: lighter than an edge between two in one place."""


def decompose(tree: Tree, request: int, is_free: Sequence[bool]) -> int:
    """The free node that serves a request at a node, in time linear in the tree's size."""
    below = _bottlenecks_below(tree, is_free)
    anywhere = _bottlenecks_anywhere(tree, below, request)
    if anywhere[request] == math.inf:
        raise ValueError("no site is free")
    node = request
    while below[node] > anywhere[node]:
        node = tree.parents[node]
    while not is_free[node]:
        node = min(tree.children[node], key=lambda child: max(tree.lengths[child], below[child]))
    return node


def _bottlenecks_below(tree: Tree, is_free: Sequence[bool]) -> list[float]:
    """For each node, the lightest bottleneck of a way down to a free one."""
    below = [_FREE if each else math.inf for each in is_free]
    parents, lengths = tree.parents, tree.lengths
    for node in tree.upwards:
        through = below[node] if below[node] > lengths[node] else lengths[node]
        if through < below[parents[node]]:
            below[parents[node]] = through
    return below


def _bottlenecks_anywhere(tree: Tree, below: Sequence[float], request: int) -> dict[int, float]:
    """The same for a way in any direction, for the request's node and those above it."""
    anywhere: dict[int, float] = {}
    lightest = math.inf
    for node in sorted(tree.spanned([request])):
        lightest = anywhere[node] = min(below[node], max(tree.lengths[node], lightest))
    return anywhere


@frozen
class Sites:
    """Places that serve requests. Over m of them, `choose` is (8m - 5)-competitive."""

    tree: Tree
    """Their minimum spanning tree, with lengths rounded up to powers of two."""
    nodes: Sequence[int]
    """By site, its node."""
    sites: Sequence[int]
    """By node, its site."""

    @classmethod
    def of(cls, distances: Distances) -> "Sites":
        tree, nodes = spanning_tree(distances)
        rounded = Tree(tree.parents, [power_of_two_above(length) for length in tree.lengths])
        return cls(rounded, nodes, sorted(range(len(nodes)), key=nodes.__getitem__))

    def choose(self, distances: Sequence[float], is_free: Sequence[bool]) -> int:
        """The free site for a request that lies at these distances from the sites."""
        if not len(distances) == len(is_free) == len(self.sites):
            raise ValueError(f"give a distance and a state for each of {len(self.sites)} sites")
        nearest = distances.index(min(distances))
        if is_free[nearest]:
            return nearest
        free_nodes = [is_free[site] for site in self.sites]
        return self.sites[decompose(self.tree, self.nodes[nearest], free_nodes)]


def power_of_two_above(length: float) -> float:
    """The least that is no shorter. No length stays none."""
    fraction, exponent = math.frexp(length)
    return length if fraction in (0, 0.5) else math.ldexp(1, exponent)

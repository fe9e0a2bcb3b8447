"""A kitchen and its stops as a tree, beside the real distances between them."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from attrs import frozen

from dispatch.api import Location, Travel
from dispatch_strategies.trees.skeleton import skeleton_of
from dispatch_strategies.trees.spanning import Distances, spanning_tree
from dispatch_strategies.trees.tree import ROOT, Tree

KITCHEN = 0
NOT_A_TREE = "the guarantee assumes that the map is a tree, and this one is not"


@frozen
class Layout:
    """Place 0 is the kitchen, at the tree's root. The stops are places 1 to n."""

    tree: Tree
    nodes: Sequence[int]
    """By place, its node."""
    distances: Sequence[Sequence[float]]
    """From place to place by the real way, which the tree may only stand in for."""

    @property
    def stops(self) -> range:
        return range(1, len(self.nodes))

    @cached_property
    def is_true(self) -> bool:
        """The tree's distances are the real ones, as the guarantees assume."""
        import numpy as np

        on_tree = _tree_distances(self.tree, self.nodes)
        return bool(np.allclose(on_tree, self.distances, rtol=1e-9, atol=1e-9))

    def length(self, tour: Sequence[int]) -> float:
        """From the kitchen to these places in turn, and back."""
        return sum(self.distances[a][b] for a, b in pairwise((KITCHEN, *tour, KITCHEN)))

    def least_driving(self) -> float:
        """No set of tours that visits every stop is shorter in all."""
        import numpy as np

        if self.is_true:
            return 2 * self.tree.span(self.nodes)
        tree, _ = spanning_tree(np.minimum(self.distances, np.transpose(self.distances)))
        return sum(tree.lengths)


def tree_layout(tree: Tree, stops: Sequence[int]) -> Layout:
    """Stops at these nodes of a tree that is itself the map."""
    nodes = [ROOT, *stops]
    return Layout(tree, nodes, _tree_distances(tree, nodes))


def matrix_layout(distances: Distances, deepest: float = math.inf) -> Layout:
    """A spanning tree stands in for the map, with no stop below `deepest` if that can be helped."""
    import numpy as np

    tree, nodes = spanning_tree(distances, deepest)
    return Layout(tree, nodes, np.asarray(distances, dtype=np.float64).tolist())


def map_layout(
    travel: Travel, places: Sequence[Location], in_metres: bool = False, deepest: float = math.inf
) -> Layout:
    """On streets, the tree of the ways from the kitchen.

    With straight lines that would be a star, which shares no edge, so a spanning tree is used.
    """
    measure = travel.metres_matrix if in_metres else travel.seconds_matrix
    distances = measure(places, places)
    ways = [travel.path(places[KITCHEN], stop) for stop in places[1:]]
    if not travel.is_tree and all(len(way) <= 2 for way in ways):
        return matrix_layout(distances, deepest)
    shape, corners, ends = _overlaid(ways)
    forks = [node for node in shape.downwards if len(shape.children[node]) > 1]
    known = dict(zip(ends, distances[KITCHEN, 1:].tolist(), strict=True))
    if forks:
        to_forks = measure([places[KITCHEN]], [corners[fork] for fork in forks])
        known = dict(zip(forks, to_forks[0].tolist(), strict=True)) | known
    return Layout(_measured(shape, known), [ROOT, *ends], distances.tolist())


def _overlaid(ways: Sequence[Sequence[Location]]) -> tuple[Tree, dict[int, Location], list[int]]:
    """The ways joined for as long as they run together: the shape, its corners, and their ends."""
    numbers: dict[tuple[int, Location], int] = {}
    ends = []
    for way in ways:
        node = ROOT
        for corner in way[1:]:
            node = numbers.setdefault((node, corner), len(numbers) + 1)
        ends.append(node)
    parents = [ROOT, *(parent for parent, _ in numbers)]
    corners = {node: corner for (_, corner), node in numbers.items()}
    return Tree(parents, [0.0] * len(parents)), corners, ends


def _measured(shape: Tree, known_depths: dict[int, float]) -> Tree:
    """A corner where nothing forks or ends needs no depth of its own."""
    depths = [0.0] * len(shape)
    for node in shape.downwards:
        depths[node] = max(depths[shape.parents[node]], known_depths.get(node, 0.0))
    lengths = [depth - depths[parent] for depth, parent in zip(depths, shape.parents, strict=True)]
    return Tree(shape.parents, lengths)


def _tree_distances(tree: Tree, nodes: Sequence[int]) -> list[list[float]]:
    import numpy as np

    skeleton = skeleton_of(tree, nodes)
    bones = skeleton.tree
    between = np.zeros((len(bones), len(bones)))
    for node in bones.downwards:
        to_earlier = between[bones.parents[node], :node] + bones.lengths[node]
        between[node, :node] = between[:node, node] = to_earlier
    distances: list[list[float]] = between[np.ix_(skeleton.leaves, skeleton.leaves)].tolist()
    return distances

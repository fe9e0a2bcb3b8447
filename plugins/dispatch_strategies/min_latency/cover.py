"""Corollary 3.3: the cheapest trees for each weight served."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Protocol, TypeVar

from attrs import field, frozen

from dispatch_strategies.min_latency.prize_tree import ROOT, Parents, prize_tree
from dispatch_strategies.min_latency.problem import Floats

_TOLERANCE = 1e-9


@frozen
class Tree:
    weight: float
    cost: float
    parents: Parents = field(factory=dict, eq=False)

    def value(self, price: float) -> float:
        """Its cost, less what it earns at this price (λ) for each unit of weight."""
        return self.cost - price * self.weight


class Point(Protocol):
    @property
    def weight(self) -> float: ...
    @property
    def cost(self) -> float: ...


PointT = TypeVar("PointT", bound=Point)


def tree_at(price: float, costs: Floats, weights: Floats) -> Tree:
    """A tree whose `value` at this price no collection of paths from the root can beat."""
    parents = prize_tree(costs, price * weights)
    nodes = sorted(parents)
    cost = costs[[parents[node] for node in nodes], nodes].sum()
    return Tree(float(weights[nodes].sum()), float(cost), parents)


def cheapest_trees(costs: Floats, weights: Floats, known: Iterable[Tree] = ()) -> list[Tree]:
    """Trees whose lower envelope lies under the cost of any paths that serve as much weight.

    The paper searches for a price for each weight. Here each edge of the envelope is tried at its
    own slope: either a tree below it turns up, or Theorem 3.2 shows that no paths lie below it.
    """
    irresistible = (2 * costs[ROOT].max() + 1) / weights[1:].min()
    envelope = lower_envelope([Tree(0, 0), tree_at(irresistible, costs, weights), *known])
    proven: set[tuple[Tree, Tree]] = set()
    while edge := next((edge for edge in pairwise(envelope) if edge not in proven), None):
        proven.add(edge)
        price = slope(*edge)
        tree = tree_at(price, costs, weights)
        if tree.value(price) < edge[0].value(price) - _TOLERANCE * edge[1].cost:
            envelope = lower_envelope([*envelope, tree])
    return envelope


def lower_envelope(points: Iterable[PointT]) -> list[PointT]:
    """The corners of the convex hull's lower side, the lightest first."""
    corners: list[PointT] = []
    for point in sorted(points, key=lambda each: (each.weight, each.cost)):
        if corners and corners[-1].weight == point.weight:
            continue
        while len(corners) > 1 and slope(corners[-2], corners[-1]) >= slope(corners[-1], point):
            corners.pop()
        corners.append(point)
    return corners


def slope(lighter: Point, heavier: Point) -> float:
    return (heavier.cost - lighter.cost) / (heavier.weight - lighter.weight)

"""Algorithms 1 and 2 of "An Approximation Algorithm for Distance-Constrained Vehicle Routing on
Trees": cut the tree into components that Γ tours can cover, and cover each with the fewest.

Line 1 of Algorithm 2 is read with Lemma 5, which needs every leaf component to be big. A small
subtree beside a path joins that path's internal component.
"""

import math
from collections.abc import Iterator, Sequence

from attrs import frozen

from dispatch_strategies.range_tours.tables import NO_STOPS, Cover, Table, Tables
from dispatch_strategies.trees.skeleton import Skeleton, skeleton_of
from dispatch_strategies.trees.tree import ROOT, Tree

DEFAULT_GAMMA = 3
LARGEST_GAMMA = 20
_TOURS_IN_TABLE = 120


@frozen
class Covering:
    components: Sequence[Sequence[Sequence[int]]]
    """The tours of each. A tour lists positions among the stops, in its shortest sequence."""
    is_exact: bool
    """No length was rounded and no table cut short, so each component has its fewest tours."""

    @property
    def tours(self) -> list[list[int]]:
        return [list(tour) for component in self.components for tour in component]


def cover(
    tree: Tree,
    stops: Sequence[int],
    longest: float = math.inf,
    *,
    sizes: Sequence[int] | None = None,
    capacity: int | None = None,
    gamma: int = DEFAULT_GAMMA,
    most_states: int | None = None,
) -> Covering:
    """Tours from the root, none over `longest` (D), that visit the nodes in `stops`.

    Lengths are rounded up to whole numbers. A stop that breaks a limit even alone goes alone.
    """
    if not 2 <= gamma <= LARGEST_GAMMA:
        raise ValueError(f"gamma must be from 2 to {LARGEST_GAMMA}, not {gamma}")
    sizes = sizes or [1] * len(stops)
    # Where no load can be too large, loads would only tell equal states apart.
    loads = sizes if capacity and sum(sizes) > capacity else [0] * len(stops)
    tables = Tables(longest, capacity or 0, gamma, most_states or _TOURS_IN_TABLE // gamma)
    skeleton = skeleton_of(tree, stops)
    bones = skeleton.tree
    whole = Tree(bones.parents, [math.ceil(length) for length in bones.lengths])
    components = [
        [
            [stop for leaf, stop in skeleton.stops.items() if leaves >> leaf & 1]
            for *_, leaves in each
        ]
        for each in _components(Skeleton(whole, skeleton.stops), loads, tables)
        if each
    ]
    return Covering(components, whole == bones and tables.pruner.is_exact)


@frozen
class _Part:
    """The stops below a node that are in no component yet."""

    table: Table
    is_on_path: bool = False
    """A component lies below, so the node is in the paper's T'."""


def _components(skeleton: Skeleton, loads: Sequence[int], tables: Tables) -> Iterator[Cover]:
    """The best cover of each component, found in one pass up the tree."""
    tree = skeleton.tree
    parts: dict[int, _Part] = {}
    for node in tree.upwards:
        depth = int(tree.depths[node])
        if node in skeleton.stops:
            alone = (2 * depth, loads[skeleton.stops[node]], 1 << node)
            parts[node] = _Part([(alone,)])
        else:
            one, other = (parts.pop(child) for child in tree.children[node])
            parts[node], closed = _meet(one, other, depth, tables)
            yield from (part.table[0] for part in closed)
    yield from (parts[trunk].table[0] for trunk in tree.children[ROOT])


def _meet(one: _Part, other: _Part, depth: int, tables: Tables) -> tuple[_Part, list[_Part]]:
    """What stays open at a node where two parts meet, and the components that end there."""
    is_whole_subtree = not (one.is_on_path or other.is_on_path)
    if is_whole_subtree and (table := tables.joined(one.table, other.table, depth)):
        return _Part(table), []
    small = [p for p in (one, other) if _is_small(p, tables.gamma)]
    if not small:
        return _Part(NO_STOPS, is_on_path=True), [one, other]
    side, main = (one, other) if small[0] is one else (other, one)
    if main.is_on_path and (table := tables.joined(main.table, side.table, depth)):
        return _Part(table, is_on_path=True), []
    return _Part(side.table, is_on_path=True), [main]


def _is_small(part: _Part, gamma: int) -> bool:
    """A whole subtree that needs too few tours to be a leaf component."""
    return not part.is_on_path and 2 * len(part.table[0]) <= gamma

"""Line 4 of Algorithm 1: which of an interval's stops join the bundle before it.

Both splits take the nodes of three intervals in a row, and choose among the middle one's.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from attrs import frozen

from dispatch_strategies.trees.pruning import Pruner
from dispatch_strategies.trees.skeleton import skeleton_of
from dispatch_strategies.trees.tree import ROOT, Tree

_MOST_WORK = 800_000
"""Pairs of states to join, over a whole split."""
ALWAYS_EXACT = 8
"""Up to this many stops, that is enough for every way to split them."""
_STEPS_IN_BOUND = 2**30
"""Lengths are rounded to about this fraction of F: finer than the paper's εF/(n|R|) needs."""
_ABSENT = -1


@frozen
class Split:
    early: frozenset[int]
    """The positions, in the middle interval, of the stops that go with the earlier one."""
    is_exact: bool = True
    """False if the dynamic program outgrew its tables, and went on as a beam search."""


def split_for_one(
    tree: Tree, before: Sequence[int], middle: Sequence[int], after: Sequence[int]
) -> Split:
    """The least mst(before + early) + mst(late + after): each joins the nearer subtree."""
    to_before, to_after = _gaps(tree, before, middle), _gaps(tree, after, middle)
    return Split(frozenset(i for i, node in enumerate(middle) if to_before[node] <= to_after[node]))


def _gaps(tree: Tree, spanning: Sequence[int], nodes: Sequence[int]) -> dict[int, float]:
    gaps = dict.fromkeys(tree.spanned(spanning), 0.0)
    for node in sorted(tree.spanned(nodes) - gaps.keys()):
        gaps[node] = gaps[tree.parents[node]] + tree.lengths[node]
    return gaps


def split_for_many(
    tree: Tree,
    before: Sequence[int],
    middle: Sequence[int],
    after: Sequence[int],
    bound: float,
    most_states: int | None = None,
) -> Split:
    """The least cost(early | before) + cost(late | after), by section 4.4. `bound` is F."""
    most_states = most_states or math.isqrt(_MOST_WORK // max(len(middle), 1)) + 1
    skeleton = skeleton_of(tree, [*middle, *before, *after])
    leaves = skeleton.leaves
    first_after = len(middle) + len(before)
    program = _Program(
        skeleton.tree, leaves[len(middle) : first_after], leaves[first_after:], bound, most_states
    )
    early = program.solve(leaves[: len(middle)])
    positions = frozenset(i for i in range(len(middle)) if early >> i & 1)
    return Split(positions, program.pruner.is_exact)


class _State(NamedTuple):
    """One way to split the stops below a node."""

    cost: float
    early_steps: int
    """The length that the early stops add to their bundle below the node, less whole Fs."""
    late_steps: int
    early: int
    """A bit for each early stop."""


_NO_STOPS = [_State(0, _ABSENT, _ABSENT, 0)]


def _dominates(trip: float, one: _State, other: _State) -> bool:
    """A longer remainder can cost at most one more trip to the node, if the other has any."""
    cost = one.cost
    if one.early_steps > other.early_steps:
        cost += math.inf if other.early_steps == _ABSENT else trip
    if one.late_steps > other.late_steps:
        cost += math.inf if other.late_steps == _ABSENT else trip
    return cost <= other.cost


class _Program:
    """Each whole F that a side adds below a node means one more trip over every edge above it.

    So that is paid for at once, and a state keeps only the remainder.
    """

    def __init__(
        self, tree: Tree, before: Sequence[int], after: Sequence[int], bound: float, most: int
    ) -> None:
        self.pruner = Pruner(most)
        self._tree = tree
        self._before, self._after = tree.spanned(before), tree.spanned(after)
        # A power of two, so that whole numbers are not moved by the rounding.
        step = 2.0 ** math.floor(math.log2(bound / _STEPS_IN_BOUND))
        self._bound = round(bound / step)
        self._depths = [round(depth / step) for depth in tree.depths]

    def solve(self, leaves: Sequence[int]) -> int:
        tables = {
            leaf: [_State(0, 0, _ABSENT, 1 << position), _State(0, _ABSENT, 0, 0)]
            for position, leaf in enumerate(leaves)
        }
        for node in self._tree.upwards:
            if node in tables:
                parent = self._tree.parents[node]
                lifted = [self._lifted(state, node) for state in tables.pop(node)]
                tables[parent] = self._joined(lifted, tables.get(parent, _NO_STOPS), parent)
        return min(tables.get(ROOT, _NO_STOPS)).early

    def _lifted(self, state: _State, node: int) -> _State:
        """The state as seen from the node's parent, with the edge between them paid for."""
        early_trips, early_steps = self._crossing(state.early_steps, node, node in self._before)
        late_trips, late_steps = self._crossing(state.late_steps, node, node in self._after)
        cost = state.cost + 2 * self._tree.lengths[node] * (early_trips + late_trips)
        return _State(cost, early_steps, late_steps, state.early)

    def _crossing(self, steps: int, node: int, is_in_bundle: bool) -> tuple[int, int]:
        """The trips that a side adds over the edge above a node, c(X, e | X'), and its length."""
        if is_in_bundle:
            return 0, max(steps, 0)
        if steps == _ABSENT:
            return 0, _ABSENT
        whole = self._depths[node] + steps
        return -(-whole // self._bound), whole - self._depths[self._tree.parents[node]]

    def _joined(self, ones: Sequence[_State], others: Sequence[_State], node: int) -> list[_State]:
        trip = 2 * self._tree.depths[node]
        states = []
        for one in ones:
            for other in others:
                early_trips, early_steps = self._added(one.early_steps, other.early_steps)
                late_trips, late_steps = self._added(one.late_steps, other.late_steps)
                cost = one.cost + other.cost + trip * (early_trips + late_trips)
                states.append(_State(cost, early_steps, late_steps, one.early | other.early))
        if not trip:
            return [min(states)]  # No edge above has any length, so only the cost counts.
        per_step = trip / self._bound
        states.sort(key=lambda each: each.cost + per_step * (each.early_steps + each.late_steps))
        return self.pruner.prune(states, partial(_dominates, trip))

    def _added(self, one: int, other: int) -> tuple[int, int]:
        if one == other == _ABSENT:
            return 0, _ABSENT
        return divmod(max(one, 0) + max(other, 0), self._bound)

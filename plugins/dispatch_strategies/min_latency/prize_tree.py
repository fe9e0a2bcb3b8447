"""Theorem 3.2: a tree that collects prizes as well as any number of paths from the root can.

The paper rounds an LP. This finds such a tree in the manner of Edmonds: it pays for arcs and
penalties together, and simplifies the graph whenever one of them has been paid in full.
"""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from attrs import frozen

from dispatch_strategies.min_latency.problem import Floats, Mask, Nodes

ROOT = 0
Parents: TypeAlias = dict[int, int]
"""A tree, as the parent of each of its nodes but the root."""


def prize_tree(costs: Floats, penalties: Floats) -> Parents:
    """A tree from node 0, whose arcs and missed penalties cost no more than those of any paths."""
    graph = _Graph(costs, penalties)
    steps: list[_Bypass | _Contraction] = []
    while True:
        free_arcs = graph.pay()
        if paid_up := [node for node in free_arcs if graph.penalties[node] == 0]:
            steps += map(graph.bypass, paid_up)
        elif cycle := _cycle_in(free_arcs):
            steps.append(graph.contract(cycle))
        else:
            break
    for step in reversed(steps):
        step.undo(free_arcs)
    return free_arcs


@frozen
class _Bypass:
    """A node was removed, and each arc made no dearer than the way through it."""

    node: int
    is_shortcut: Mask

    def undo(self, tree: Parents) -> None:
        heads = [head for head, tail in tree.items() if self.is_shortcut[tail, head]]
        if heads:
            # The shallowest tail is below none of the heads, so no cycle can form.
            shallowest = min(heads, key=lambda head: sum(1 for _ in _ancestors(tree, head)))
            tree[self.node] = tree[shallowest]
            tree.update(dict.fromkeys(heads, self.node))


@frozen
class _Contraction:
    """A cycle of free arcs was merged into one of its nodes."""

    node: int
    cycle: Parents
    entries: Nodes
    """By outside node, the member that is cheapest to reach from it."""
    exits: Nodes
    """By outside node, the member from which it is cheapest to reach."""

    def undo(self, tree: Parents) -> None:
        if self.node in tree:
            outside = tree.pop(self.node)
            tree.update({h: int(self.exits[h]) for h, tail in tree.items() if tail == self.node})
            tree.update(self.cycle | {int(self.entries[outside]): outside})


class _Graph:
    """What is left to pay. A node that is gone has only arcs of infinite cost."""

    def __init__(self, costs: Floats, penalties: Floats) -> None:
        self.costs, self.penalties = costs.copy(), penalties.copy()
        self.costs[:, ROOT] = np.inf
        np.fill_diagonal(self.costs, np.inf)
        self.nodes = list(range(1, len(costs)))

    def pay(self) -> Parents:
        """Pay each node's cheapest arc in or its penalty, and return those cheapest arcs."""
        paid = np.minimum(self.costs.min(axis=0), self.penalties)
        self.costs -= paid
        self.penalties -= paid
        tails = self.costs.argmin(axis=0).tolist()
        return {node: tails[node] for node in self.nodes}

    def bypass(self, node: int) -> _Bypass:
        through = self.costs[:, node, None] + self.costs[node]
        np.fill_diagonal(through, np.inf)
        is_shortcut = through < self.costs
        np.minimum(self.costs, through, out=self.costs)
        self._remove([node])
        return _Bypass(node, is_shortcut)

    def contract(self, cycle: Parents) -> _Contraction:
        node, *others = cycle
        members = np.array([node, *others])
        into, out_of = self.costs[:, members], self.costs[members]
        self.costs[:, node], self.costs[node] = into.min(axis=1), out_of.min(axis=0)
        self.costs[node, node] = np.inf
        self.penalties[node] = self.penalties[members].sum()
        self._remove(others)
        return _Contraction(node, cycle, members[into.argmin(1)], members[out_of.argmin(0)])

    def _remove(self, nodes: list[int]) -> None:
        for node in nodes:
            self.costs[node] = self.costs[:, node] = np.inf
            self.nodes.remove(node)


def _ancestors(tree: Parents, node: int) -> Iterator[int]:
    while node != ROOT:
        yield (node := tree[node])


def _cycle_in(arcs: Parents) -> Parents:
    """One of the cycles, or nothing if the arcs form a tree."""
    first_reached_from: dict[int, int] = {}
    for start in arcs:
        node = start
        while node != ROOT and node not in first_reached_from:
            first_reached_from[node], node = start, arcs[node]
        if first_reached_from.get(node) == start:
            cycle: Parents = {}
            while node not in cycle:
                cycle[node] = arcs[node]
                node = arcs[node]
            return cycle
    return {}

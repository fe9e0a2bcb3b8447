"""Searching upwards in rank from one place. Two such searches meet on the cheapest way."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from attrs import frozen
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from dispatch.travel.network.arcs import SPARE_ARCS, Array, Rows


class Ramp(NamedTuple):
    """The way between a place and a node beside it."""

    node: int
    cost: float
    metres: float


@frozen(eq=False)
class Reach:
    """The nodes that a search found, in order, and the cheapest way to each."""

    nodes: Array
    costs: Array
    metres: Array
    parents: Array
    """The position here of the node before each. One at the end of a ramp is its own parent."""

    def trail(self, node: int) -> list[int]:
        """The nodes from this one back to where the search began."""
        positions = [int(self.nodes.searchsorted(node))]
        while (parent := self.parents.item(positions[-1])) != positions[-1]:
            positions.append(parent)
        return list(self.nodes[positions].tolist())


class Search:
    """For one thread at a time, since each place joins the graph as its one spare node."""

    def __init__(self, arcs: Rows) -> None:
        self._spare = len(arcs.starts) - 2
        self._graph, self._metres = (
            csr_array((values, arcs.heads, arcs.starts), (self._spare + 1,) * 2)
            for values in (arcs.costs, arcs.metres)
        )

    def reach(self, ramps: Sequence[Ramp]) -> Reach:
        """From a place with one ramp or two."""
        self._graph.indices[-SPARE_ARCS:] = [ramp.node for ramp in ramps]
        self._graph.data[-SPARE_ARCS:] = [ramp.cost for ramp in ramps]
        (costs,), (before,) = dijkstra(self._graph, indices=[self._spare], return_predecessors=True)
        nodes = np.flatnonzero(before >= 0)
        before = before[nodes]
        is_first = before == self._spare
        parents = nodes.searchsorted(np.where(is_first, nodes, before)).astype(np.int32)
        steps_m = np.ravel(self._metres[before, nodes])  # Zero on the spare arcs.
        metres, firsts = _sums_to_roots(steps_m, parents)
        for ramp in ramps:
            metres[nodes[firsts] == ramp.node] += ramp.metres
        return Reach(nodes, costs[nodes], metres, parents)


def _sums_to_roots(steps: Array, parents: Array) -> tuple[Array, Array]:
    """Each node's sum of steps, and its root. Every pass doubles the stretch that is summed."""
    while not np.array_equal(grandparents := parents[parents], parents):
        steps, parents = steps + steps[parents], grandparents
    return steps, parents

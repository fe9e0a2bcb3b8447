"""The cheapest ways between spots on one network."""

import threading
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from dispatch.travel.network.arcs import ROAD, exact
from dispatch.travel.network.network import Network
from dispatch.travel.network.search import Ramp, Reach, Search
from dispatch.travel.network.snapping import Spot
from dispatch.travel.recent import Recent
from dispatch.travel.table import Cells

# What the remembered searches may hold in all, at 28 bytes a node.
_MOST_NODES_KEPT = 3_000_000
_NODES_A_SEARCH_COSTS = 50
# Going by columns needs every origin's search again for each, and they may not all be remembered.
_FEW_ENDS = 4


class Router:
    """Safe for any thread. None holds the lock for longer than one search takes."""

    def __init__(self, network: Network) -> None:
        self._network, self._roads, self._size = network, network.roads, len(network.ids)
        self._searches = {True: Search(network.climbs), False: Search(network.descents)}
        self._lock = threading.Lock()
        self._reaches: Recent[tuple[Spot, bool], Reach] = Recent(_MOST_NODES_KEPT, _weight)

    def measure(self, origins: Sequence[Spot], ends: Sequence[Spot]) -> Cells:
        """Cost and metres, with the stretch between each place and its spot as ordinary road."""
        cells = np.empty((len(origins), len(ends), 2))
        if len(ends) < min(len(origins), _FEW_ENDS):
            for column, end in enumerate(ends):
                meetings = self._meetings(end, origins, leaving=False)
                cells[:, column] = [each[:2] for each in meetings]
        else:
            for row, origin in enumerate(origins):
                cells[row] = [each[:2] for each in self._meetings(origin, ends, leaving=True)]
        away_m = np.add.outer([each.away_m for each in origins], [each.away_m for each in ends])
        return np.asarray(cells + exact(away_m)[..., None])

    def nodes(self, origin: Spot, end: Spot) -> list[int]:
        """Every node on the way."""
        ((_, _, summit),) = self._meetings(origin, [end], leaving=True)
        if summit is None:
            return []
        up, down = self._reach(origin, True).trail(summit), self._reach(end, False).trail(summit)
        ahead = down[:0:-1] + up
        nodes = [ahead.pop()]
        while ahead:
            via = self._via(nodes[-1], ahead[-1])
            if via == ROAD:
                nodes.append(ahead.pop())
            else:
                ahead.append(via)
        return nodes

    def legs_m(self, nodes: Sequence[int]) -> list[float]:
        return [float(self._roads.metres[self._roads.find(*pair)]) for pair in pairwise(nodes)]

    def _via(self, tail: int, head: int) -> int:
        climbs, descents = self._network.climbs, self._network.descents
        if (climb := climbs.find(tail, head)) is not None:
            return int(climbs.vias[climb])
        return int(descents.vias[descents.find(head, tail)])

    def _meetings(
        self, one: Spot, others: Sequence[Spot], leaving: bool
    ) -> Iterator[tuple[float, float, int | None]]:
        """For each way its cost, its metres, and its highest node if it passes any."""
        near = self._reach(one, leaving)
        costs, metres = np.full(self._size, np.inf), np.empty(self._size)
        costs[near.nodes], metres[near.nodes] = near.costs, near.metres
        for other in others:
            far = self._reach(other, not leaving)
            totals = costs.take(far.nodes)
            totals += far.costs
            best = totals.argmin()
            cost, summit = totals.item(best), far.nodes.item(best)
            direct = self._within_segment(*((one, other) if leaving else (other, one)))
            if direct and direct.cost <= cost:
                yield direct.cost, direct.metres, None
            else:
                yield cost, metres.item(summit) + far.metres.item(best), summit

    def _within_segment(self, origin: Spot, end: Spot) -> Ramp | None:
        if origin.a != end.a or origin.b != end.b or origin.a == origin.b:
            return None
        if origin.share == end.share:
            return Ramp(origin.a, 0.0, 0.0)
        tail, head = (end.a, end.b) if origin.share < end.share else (end.b, end.a)
        return self._ramp(head, tail, head, abs(origin.share - end.share))

    def _reach(self, spot: Spot, leaving: bool) -> Reach:
        if (reach := self._reaches.get((spot, leaving))) is None:
            with self._lock:
                reach = self._searches[leaving].reach(self._ramps(spot, leaving))
            self._reaches.put((spot, leaving), reach)
        return reach

    def _ramps(self, spot: Spot, leaving: bool) -> list[Ramp]:
        if spot.a == spot.b:
            return [Ramp(spot.a, 0.0, 0.0)]
        ramps = []
        for node, other, share in (spot.a, spot.b, spot.share), (spot.b, spot.a, 1 - spot.share):
            tail, head = (other, node) if leaving else (node, other)
            ramps.append(self._ramp(node, tail, head, share))
        return [ramp for ramp in ramps if ramp]

    def _ramp(self, node: int, tail: int, head: int, share: float) -> Ramp | None:
        """A share of the road from `tail` to `head`, unless that is against a one-way street."""
        if (road := self._roads.find(tail, head)) is None:
            return None
        cost, metres = self._roads.costs[road], self._roads.metres[road]
        return Ramp(node, exact(share * cost), exact(share * metres))


def _weight(reach: Reach) -> int:
    return len(reach.nodes) + _NODES_A_SEARCH_COSTS

"""A map as arrays, ready to search and to store."""

from typing import Any, TypeAlias

import numpy as np
from attrs import frozen
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

Array: TypeAlias = NDArray[Any]

ARC = np.dtype(
    [
        ("tail", "i4"),
        ("head", "i4"),
        ("cost", "f8"),  # The metres of ordinary road that take as long.
        ("metres", "f8"),
        ("via", "i4"),  # The node that a shortcut passes over, or ROAD.
        ("has_doors", "?"),  # Whether a place may join the network here.
    ],
    align=True,
)
ROAD = -1

# Up to this size a plain search is quick enough, and spares us loading a compiler.
MOST_NODES_UNRANKED = 8000
# Multiples of this add up exactly, so a way's length does not depend on the order of the sum.
QUANTUM_M = 2.0**-28


@frozen(eq=False)
class Network:
    """Nodes that can all reach each other, numbered from zero.

    It is a contraction hierarchy (Geisberger and others, 2008): with its shortcuts, a cheapest
    way between any two nodes first never falls in rank and then only falls. With all ranks equal
    that holds of any graph, and the search is plain Dijkstra.
    """

    ids: Array
    """Each node's number in the map that this was built from."""
    points: Array
    """Each node's lat and lon, or x and y, or NaN."""
    roads: Array
    """The map's own arcs, sorted by tail and head."""
    climbs: Array
    """The roads and shortcuts that do not fall in rank, likewise."""
    descents: Array
    """Those that do, each turned round so that it can be searched from its lower end."""

    @property
    def is_symmetric(self) -> bool:
        backwards = _sorted(_reversed(self.roads))
        return all((self.roads[key] == backwards[key]).all() for key in ("tail", "head", "cost"))

    @property
    def is_tree(self) -> bool:
        return len(segments(self.roads)) == len(self.ids) - 1


class Index:
    """Finds arcs by their ends, in an array that is sorted by them."""

    def __init__(self, arcs: Array) -> None:
        self._arcs, self._keys = arcs, keys(arcs)

    def find(self, tail: int, head: int) -> Any:
        wanted = key(tail, head)
        position = self._keys.searchsorted(wanted)
        is_there = position < len(self._keys) and self._keys[position] == wanted
        return self._arcs[position] if is_there else None

    def metres(self, tails: Any, heads: Any) -> Array:
        """Of arcs that are known to be there."""
        return np.asarray(self._arcs["metres"][self._keys.searchsorted(key(tails, heads))])


def roads_of(tails: Any, heads: Any, costs: Any, metres: Any, has_doors: Any = True) -> Array:
    roads = np.zeros(len(tails), ARC)
    roads["has_doors"] = has_doors
    roads["tail"], roads["head"], roads["via"] = tails, heads, ROAD
    roads["cost"], roads["metres"] = exact(np.asarray(costs)), exact(np.asarray(metres))
    return roads


def build_network(points: Array, roads: Array) -> Network:
    """Keep the largest part of a map in which every node can be reached and left again."""
    roads = _cheapest(roads[roads["tail"] != roads["head"]])
    ids = _largest_part(len(points), roads)
    numbers = np.full(len(points), -1)
    numbers[ids] = np.arange(len(ids))
    roads["tail"], roads["head"] = numbers[roads["tail"]], numbers[roads["head"]]
    roads = roads[(roads["tail"] >= 0) & (roads["head"] >= 0)]
    arcs, ranks = roads, np.zeros(len(ids), np.int32)
    if len(ids) > MOST_NODES_UNRANKED:
        from dispatch.travel.network.contraction import contract

        arcs, ranks = contract(len(ids), roads) or (arcs, ranks)
    falls = ranks[arcs["tail"]] > ranks[arcs["head"]]
    return Network(ids, points[ids], roads, _sorted(arcs[~falls]), _sorted(_reversed(arcs[falls])))


def exact(metres: Any) -> Any:
    return np.round(metres / QUANTUM_M) * QUANTUM_M


def key(tail: Any, head: Any) -> Any:
    """A number by which arcs sort, for one pair of nodes or arrays of them."""
    return np.int64(tail) << 32 | head


def keys(arcs: Array) -> Array:
    return np.asarray(key(arcs["tail"], arcs["head"]))


def _sorted(arcs: Array) -> Array:
    return arcs[np.argsort(keys(arcs))]


def _reversed(arcs: Array) -> Array:
    backwards = arcs.copy()
    backwards["tail"], backwards["head"] = arcs["head"], arcs["tail"]
    return backwards


def segments(roads: Array) -> Array:
    """Each pair of neighbours once, whichever ways it may be driven."""
    tails, heads = roads["tail"], roads["head"]
    pairs = np.sort(key(np.minimum(tails, heads), np.maximum(tails, heads)))
    pairs = pairs[np.diff(pairs, prepend=-1) > 0]
    return np.column_stack(np.divmod(pairs, 1 << 32))


def _cheapest(arcs: Array) -> Array:
    """One arc for each tail and head, sorted."""
    arcs = arcs[np.lexsort((arcs["metres"], arcs["cost"], keys(arcs)))]
    return arcs[np.diff(keys(arcs), prepend=-1) > 0]


def _largest_part(size: int, roads: Array) -> Array:
    links = csr_array((np.ones(len(roads)), (roads["tail"], roads["head"])), (size, size))
    _, parts = connected_components(links, connection="strong")
    return np.flatnonzero(parts == np.bincount(parts, minlength=1).argmax())

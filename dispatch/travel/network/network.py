"""A map as arrays, ready to search and to store."""

from collections.abc import Mapping

import numpy as np
import structlog
from attrs import frozen
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from dispatch.travel.network.arcs import Array, Rows, keys, segments, turned_round

log = structlog.get_logger()

# Up to this size a plain search is quick enough, and spares us loading a compiler.
MOST_NODES_UNRANKED = 8000
_ROWS = ("roads", "climbs", "descents")


@frozen(eq=False, kw_only=True)
class Network:
    """Nodes that can all reach each other, numbered from zero.

    Between any two there is a cheapest way that takes some climbs and then some descents. On a
    large map these lead to higher and to lower numbers, and a search of either reaches few nodes.
    On a small one every road is a climb, and the search is plain Dijkstra.
    """

    ids: Array
    """Each node's number in the map that this was built from."""
    points: Array
    """Each node's lat and lon, or x and y, or NaN."""
    streets: Array
    """The pairs of neighbours between which a place may join the network."""
    is_symmetric: bool
    is_tree: bool
    roads: Rows
    """The map's own arcs."""
    climbs: Rows
    descents: Rows
    """Each is turned round, so that it can be searched from the end of the way."""

    def packed(self, name: str) -> dict[str, Array]:
        plain = ("ids", "points", "streets", "is_symmetric", "is_tree")
        arrays = {f"{name}.{field}": np.asarray(getattr(self, field)) for field in plain}
        for rows in _ROWS:
            columns = getattr(self, rows)._asdict()
            arrays |= {f"{name}.{rows}.{field}": array for field, array in columns.items()}
        return arrays

    @classmethod
    def unpacked(cls, arrays: Mapping[str, Array], name: str) -> "Network":
        return cls(
            ids=arrays[f"{name}.ids"],
            points=arrays[f"{name}.points"],
            streets=arrays[f"{name}.streets"],
            is_symmetric=bool(arrays[f"{name}.is_symmetric"]),
            is_tree=bool(arrays[f"{name}.is_tree"]),
            **{r: Rows(*(arrays[f"{name}.{r}.{field}"] for field in Rows._fields)) for r in _ROWS},
        )


def build_network(points: Array, roads: Array) -> Network:
    ids, roads = _largest_part(len(points), _cheapest(roads[roads["tail"] != roads["head"]]))
    size, climbs, descents = len(ids), roads, roads[:0]
    if size > MOST_NODES_UNRANKED:
        from dispatch.travel.network.contraction import contract, rank

        log.info("adding shortcuts to a large map, which is done once", nodes=size)
        ranks = rank(size, roads)
        ids, roads = ids[np.argsort(ranks)], _cheapest(_renumbered(roads, ranks))
        climbs, descents = _by_direction(contract(size, roads), roads)
    points = points[ids]
    streets, backwards = segments(roads[roads["has_doors"]]), _cheapest(turned_round(roads))
    return Network(
        ids=ids,
        points=points,
        streets=streets[np.isfinite(points[streets]).all(axis=(1, 2))],
        is_symmetric=all((roads[key] == backwards[key]).all() for key in ("tail", "head", "cost")),
        is_tree=len(segments(roads)) == size - 1,
        roads=Rows.of(size, roads),
        climbs=Rows.of(size, climbs),
        descents=Rows.of(size, descents),
    )


def _cheapest(arcs: Array) -> Array:
    """One arc for each tail and head, sorted."""
    arcs = arcs[np.lexsort((arcs["metres"], arcs["cost"], keys(arcs)))]
    return arcs[np.diff(keys(arcs), prepend=-1) > 0]


def _largest_part(size: int, roads: Array) -> tuple[Array, Array]:
    """The most nodes that can all be reached and left again, and their roads, numbered anew."""
    links = csr_array((np.ones(len(roads)), (roads["tail"], roads["head"])), (size, size))
    _, parts = connected_components(links, connection="strong")
    is_kept = parts == np.bincount(parts, minlength=1).argmax()
    roads = roads[is_kept[roads["tail"]] & is_kept[roads["head"]]]
    return np.flatnonzero(is_kept), _renumbered(roads, is_kept.cumsum() - 1)


def _renumbered(roads: Array, numbers: Array) -> Array:
    roads = roads.copy()
    roads["tail"], roads["head"] = numbers[roads["tail"]], numbers[roads["head"]]
    return roads


def _by_direction(arcs: Array | None, roads: Array) -> tuple[Array, Array]:
    if arcs is None:
        return roads, roads[:0]
    falls = arcs["tail"] > arcs["head"]
    return arcs[~falls], turned_round(arcs[falls])

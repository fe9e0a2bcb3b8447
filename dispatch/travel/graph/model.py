"""Travel along the edges of a graph."""

from collections.abc import Sequence
from typing import Any

from dispatch.api import Location
from dispatch.spelling import suggestion
from dispatch.travel.graph.arrays import graph_arrays
from dispatch.travel.graph.files import AnyGraph, naming, read_graph
from dispatch.travel.graph.options import GraphOptions
from dispatch.travel.network.cache import Arrays, cached
from dispatch.travel.network.model import MapTravel
from dispatch.travel.network.network import Network
from dispatch.travel.network.roads import Roads
from dispatch.travel.pace import Pace
from dispatch.travel.way import SNAP_M

_WORTH_CACHING_BYTES = 100_000
# Comparing a misspelt name with more would hold up the event loop.
_MOST_NAMES_COMPARED = 2000


class Graph(MapTravel):
    def __init__(self, arrays: Arrays, pace: Pace, snap_m: float = SNAP_M) -> None:
        super().__init__(pace, snap_m)
        network, names = Network.unpacked(arrays, "map"), arrays["names"]
        self.is_symmetric, self.is_tree = network.is_symmetric, network.is_tree
        self._names = set(names.tolist())
        form = next(iter(arrays["forms"].tolist()), None)
        self._all_roads = Roads(network, form, names[network.ids].tolist())

    @classmethod
    def of(cls, graph: AnyGraph, **keys: Any) -> "Graph":
        """From a networkx graph with the attributes that GraphML may have."""
        pace = Pace(**keys)
        return cls(graph_arrays(graph, pace.speed_kmh), pace)

    @classmethod
    def load(cls, options: GraphOptions) -> "Graph":
        def build() -> Arrays:
            graph = read_graph(options.file, options.nodes)
            with naming(options.file):
                return graph_arrays(graph, options.speed_kmh)

        if options.file.stat().st_size < _WORTH_CACHING_BYTES:
            return cls(build(), options, options.snap_m)
        sources = [path for path in (options.file, options.nodes) if path]
        arrays = cached(sources, options.cache, build, terms=f"graph at {options.speed_kmh}")
        return cls(arrays, options, options.snap_m)

    def objection(self, location: Location) -> str | None:
        if location.node is None or self._all_roads.knows(location):
            return super().objection(location)
        if location.node in self._names:
            return f"no way leads both to node {location.node!r} and back to the rest of the map"
        names = self._names if len(self._names) <= _MOST_NAMES_COMPARED else ()
        return f"the map has no node {location.node!r}{suggestion(location.node, names)}"

    def places(self) -> Sequence[Location]:
        return self._all_roads.nodes

    def point(self, location: Location) -> Location | None:
        return location if location.node is None else self._all_roads.point(location.node)

    def _roads(self, profile: str | None) -> Roads:
        return self._all_roads

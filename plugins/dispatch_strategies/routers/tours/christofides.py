"""Christofides's tour, which is at most 1.5 times the shortest."""

from collections.abc import Sequence
from itertools import combinations

import networkx as nx
import numpy as np

from dispatch_strategies.routers.tours import LARGEST_MATCHING
from dispatch_strategies.routers.tours.problem import Matrix, Routing
from dispatch_strategies.routers.tours.spanning import spanning_tree


def christofides(costs: Matrix) -> Routing:
    """Even out a spanning tree's degrees, walk each edge once, and skip the places seen before."""
    if len(costs) == 1:
        return Routing([], "Christofides", 1.5)
    both_ways = (costs + costs.T) / 2
    tree = spanning_tree(both_ways)
    edges = [(a, b) for a, b in tree.tolist()]
    odd = np.flatnonzero(np.bincount(tree.ravel()) % 2).tolist()
    if len(odd) > LARGEST_MATCHING:
        return Routing([_walk(edges + edges)], "double tree", 2.0)
    return Routing([_walk(edges + cheapest_matching(both_ways, odd))], "Christofides", 1.5)


def cheapest_matching(costs: Matrix, places: Sequence[int]) -> list[tuple[int, int]]:
    """It costs at most half the shortest tour, which holds two matchings of these places."""
    graph: nx.Graph[int] = nx.Graph()
    graph.add_weighted_edges_from((a, b, float(costs[a, b])) for a, b in combinations(places, 2))
    return sorted(nx.min_weight_matching(graph))


def _walk(edges: Sequence[tuple[int, int]]) -> list[int]:
    graph: nx.MultiGraph[int] = nx.MultiGraph(edges)
    return list(dict.fromkeys(edge[0] for edge in nx.eulerian_circuit(graph, source=0)))[1:]

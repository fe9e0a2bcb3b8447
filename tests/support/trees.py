"""Random trees, and their measures taken straight from the definitions."""

import networkx as nx

from dispatch.api import Location
from dispatch.testing import Bench, kitchen
from dispatch.travel.graph.model import Graph
from dispatch_strategies.trees.tree import Tree


def random_tree(rng, nodes, lengths=range(1, 10)):
    """Some are bushy, and some are nearly paths."""
    back = rng.choice((2, 4, nodes))
    parents = [0, *(rng.randrange(max(0, node - back), node) for node in range(1, nodes))]
    return Tree(parents, [0, *(rng.choice(lengths) for _ in range(1, nodes))])


def edges_above(tree, node):
    """An edge is named by its lower end."""
    edges = set()
    while node:
        edges.add(node)
        node = tree.parents[node]
    return edges


def edges_of(tree, nodes):
    return set().union(*(edges_above(tree, node) for node in nodes))


def mst(tree, nodes):
    return sum(tree.lengths[edge] for edge in edges_of(tree, nodes))


def way(tree, one, other):
    return [tree.lengths[edge] for edge in edges_above(tree, one) ^ edges_above(tree, other)]


def tour_length(tree, nodes):
    return sum(sum(way(tree, a, b)) for a, b in zip([0, *nodes], [*nodes, 0], strict=True))


def at(node):
    return Location(node=str(node))


def map_of(tree, *more_edges):
    """At a metre a second."""
    graph = nx.Graph()
    edges = [(tree.parents[node], node, tree.lengths[node]) for node in range(1, len(tree))]
    for one, other, metres in (*edges, *more_edges):
        graph.add_edge(str(one), str(other), metres=metres)
    return Graph.of(graph, speed_kmh=3.6)


def bench_on(tree, strategy, vehicles, **fleet):
    """The papers' setting: one kitchen at the root, stops that take no time, and room for all."""
    fleet = {"capacity": 1000, "pickup_s": 0, "dropoff_s": 0} | fleet
    bench = Bench(strategy, kitchens=[kitchen(location=at(0))], travel=map_of(tree), **fleet)
    for number in range(vehicles):
        bench.online(f"v{number}", at(0))
    return bench

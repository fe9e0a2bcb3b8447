import math
import random
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from dispatch.api import Location
from dispatch.testing import point
from dispatch.travel.graph.arrays import graph_arrays
from dispatch.travel.graph.model import Graph
from dispatch.travel.network import network, router
from dispatch.travel.network.search import Search


def node(name):
    return Location(node=str(name))


def random_map(seed, size=60):
    """A ring keeps it connected. Some edges are one-way, slow, or of no length."""
    rng, graph = random.Random(seed), nx.DiGraph()
    pairs = [(n, (n + 1) % size) for n in range(size)]
    for a, b in pairs + [rng.sample(range(size), 2) for _ in range(size)]:
        metres = rng.choice([0, 100, rng.uniform(1, 500)])
        for tail, head in [(a, b), (b, a)][: rng.randint(1, 2)]:
            graph.add_edge(tail, head, metres=metres, seconds=metres * rng.choice([1, 1, 2.7]))
    return graph


def block(one_way=False):
    """A square of 100 m, anticlockwise from the origin."""
    graph = nx.cycle_graph("abcd", nx.DiGraph if one_way else nx.Graph)
    for name, (x, y) in zip("abcd", [(0, 0), (100, 0), (100, 100), (0, 100)], strict=True):
        graph.add_node(name, x=x, y=y)
    return Graph.of(graph, speed_kmh=3.6)


def assert_agrees_with_networkx(graph, nodes):
    travel, places = Graph.of(graph, speed_kmh=3.6), [node(each) for each in nodes]
    seconds, metres = travel.seconds_matrix(places, places), travel.metres_matrix(places, places)
    for row, origin in enumerate(nodes):
        expected = nx.single_source_dijkstra_path_length(graph, origin, weight="seconds")
        assert seconds[row].tolist() == pytest.approx([expected[end] for end in nodes], abs=1e-5)
        for column in range(row % 5, len(nodes), 5):
            path = [int(each.node) for each in travel.path(places[row], places[column])]
            assert (path[0], path[-1]) == (origin, nodes[column])
            for key, matrix in (("seconds", seconds), ("metres", metres)):
                driven = sum(graph.edges[edge][key] for edge in pairwise(path))
                assert driven == pytest.approx(matrix[row, column], abs=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_times_lengths_and_paths_are_those_of_the_quickest_way(seed):
    assert_agrees_with_networkx(random_map(seed), range(0, 60, 2))


@pytest.mark.long
def test_shortcuts_change_no_answer(monkeypatch):
    monkeypatch.setattr(network, "MOST_NODES_UNRANKED", 0)
    for seed in range(20):
        assert_agrees_with_networkx(random_map(seed, 200), range(0, 200, 8))


@pytest.mark.long
def test_a_regular_grid_keeps_few_shortcuts(monkeypatch):
    monkeypatch.setattr(network, "MOST_NODES_UNRANKED", 0)
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(30, 30)).to_directed()
    for _, _, values in graph.edges(data=True):
        values.update(metres=100, seconds=100)
    assert_agrees_with_networkx(graph, range(0, 900, 31))
    arrays = graph_arrays(graph, 18)
    assert 1000 < len(arrays["map.descents.heads"]) < 2 * graph.number_of_edges()


@pytest.mark.long
def test_a_map_too_tangled_to_rank_is_still_routed(monkeypatch):
    monkeypatch.setattr(network, "MOST_NODES_UNRANKED", 0)
    rng, graph = random.Random(0), nx.complete_graph(210, nx.DiGraph)
    for _, _, values in graph.edges(data=True):
        values["metres"] = values["seconds"] = rng.uniform(10, 100)
    assert not graph_arrays(graph, 18)["map.descents.costs"].any()
    assert_agrees_with_networkx(graph, range(0, 210, 30))


def test_threads_with_little_memory_get_the_same_answers(monkeypatch):
    places = [node(each) for each in range(30)]
    expected = Graph.of(random_map(0)).seconds_matrix(places, places)
    monkeypatch.setattr(router, "_MOST_NODES_KEPT", 2000)
    travel = Graph.of(random_map(0))
    with ThreadPoolExecutor(4) as pool:
        rows = pool.map(lambda a: [travel.seconds(a, b) for b in places], places)
        assert np.array_equal(list(rows), expected)


def test_a_matrix_larger_than_memory_searches_once_from_each_place(monkeypatch):
    searches, reach = [], Search.reach
    monkeypatch.setattr(Search, "reach", lambda *args: searches.append(args) or reach(*args))
    monkeypatch.setattr(router, "_MOST_NODES_KEPT", 2000)
    places = [node(each) for each in range(60)]
    Graph.of(random_map(0)).seconds_matrix(places, places[:10])
    assert len(searches) == 60 + 10


def test_it_knows_a_tree_and_a_symmetric_map():
    tree = nx.balanced_tree(2, 3)
    nx.set_edge_attributes(tree, 10, "weight")
    hill = tree.to_directed()
    hill.edges[0, 1]["weight"] = 20
    models = [Graph.of(tree), Graph.of(hill), block(), block(one_way=True)]
    assert [(each.is_tree, each.is_symmetric) for each in models] == [
        (True, True),
        (True, False),
        (False, True),
        (False, False),
    ]


def test_speeds_and_rounding_apply_as_on_straight_lines():
    graph = nx.Graph([("a", "b", {"metres": 1000}), ("b", "c", {"seconds": 50})])
    travel = Graph.of(graph, profiles={"foot": 9}, round_up_s=60)
    for profile, seconds in {None: 300, "unheard-of": 300, "foot": 540}.items():
        assert travel.seconds(node("a"), node("c"), profile) == seconds
        assert travel.seconds_matrix([node("a")], [node("c")], profile).tolist() == [[seconds]]
    assert travel.seconds_matrix([], [node("a")]).shape == (0, 1)
    assert travel.metres_matrix([node("a")], []).shape == (1, 0)


def test_coordinates_join_the_nearest_edge():
    travel, home, door = block(), point(30, -10), point(105, 60)
    assert travel.metres(home, door) == pytest.approx(10 + 70 + 60 + 5)
    assert travel.path(home, door) == (home, point(30, 0), point(100, 0), point(100, 60), door)
    assert travel.along(home, door, 45 / 145) == point(pytest.approx(65), 0)
    assert (travel.along(home, door, 0), travel.along(home, door, 1)) == (home, door)
    assert travel.seconds(home, home) == 0


def test_going_back_along_a_one_way_edge_means_going_round():
    travel = block(one_way=True)
    assert travel.metres(point(20, 0), point(70, 0)) == pytest.approx(50)
    assert travel.metres(point(70, 0), point(20, 0)) == pytest.approx(350)
    assert travel.metres(point(100, 0), point(0, 0)) == pytest.approx(300)
    assert travel.metres(point(20, 3), point(20, -4)) == pytest.approx(7)


def test_a_long_edge_is_found_beside_many_short_ones():
    graph = nx.path_graph(50)
    for each in graph:
        graph.add_node(each, x=each * 10, y=30)
    graph.add_nodes_from([("west", {"x": -5000, "y": 0}), ("east", {"x": 5000, "y": 0})])
    graph.add_edges_from([(0, "west"), ("west", "east")])
    for x in range(0, 500, 37):
        assert Graph.of(graph).path(point(x, 14), point(5000, 0))[1].y == 0


def test_a_vehicle_between_nodes_is_at_the_last_one_passed():
    graph = nx.Graph([("a", "b", {"metres": 10}), ("b", "c", {"metres": 90})])
    along = Graph.of(graph).along
    assert [along(node("a"), node("c"), f).node for f in (0, 0.09, 0.11, 0.99, 1)] == list("aabbc")


def test_places_off_the_map_are_objected_to_and_still_get_finite_answers():
    graph = nx.cycle_graph(["mill", "quay", "park"], nx.DiGraph)
    graph.add_edge("park", "trap")
    nx.set_edge_attributes(graph, 10, "metres")
    travel = Graph.of(graph)
    assert [each.node for each in travel.places()] == ["mill", "quay", "park"]
    for place, objection in {
        node("trap"): "no way leads both to node 'trap' and back",
        node("Quai"): "no node 'Quai'; did you mean 'quay'?",
        point(0, 0): "given as node, not x and y",
    }.items():
        assert objection in travel.objection(place)
        assert 0 < travel.seconds(place, node("mill")) < math.inf
        assert travel.along(place, node("mill"), 0.5) == place
    assert "400 m from the nearest street" in block().objection(point(500, 50))
    assert block().objection(point(300, 50)) is None


def test_the_map_can_be_drawn():
    travel = block()
    drawn = [frozenset(pair) for line in travel.streets() for pair in pairwise(line)]
    assert len(drawn) == len(set(drawn)) == 4
    assert (travel.point(node("c")), travel.point(node("z"))) == (point(100, 100), None)
    bare = Graph.of(random_map(0))
    assert (list(bare.streets()), bare.point(node(0))) == ([], None)

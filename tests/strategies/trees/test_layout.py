import random

import networkx as nx
import pytest

from dispatch.testing import Bench, point, strategy
from dispatch_strategies.trees.layout import map_layout, matrix_layout, tree_layout
from dispatch_strategies.trees.skeleton import skeleton_of
from dispatch_strategies.trees.tree import Tree, rooted
from tests.support.trees import at, map_of, mst, random_tree, tour_length, way


def trees_with_stops():
    for seed in range(15):
        rng = random.Random(seed)
        tree = random_tree(rng, 25)
        yield rng, tree, rng.choices(range(25), k=8)


def on_tree(layout):
    return [[sum(way(layout.tree, a, b)) for b in layout.nodes] for a in layout.nodes]


def test_a_skeleton_is_binary_keeps_distances_and_lists_a_shortest_tour():
    for _, tree, stops in trees_with_stops():
        skeleton = skeleton_of(tree, stops)
        bones, leaves = skeleton.tree, skeleton.leaves
        assert all(len(bones.children[n]) == (0 if n in leaves else 2) for n in bones.downwards)
        for a, b in zip(range(8), [*range(1, 8), 0], strict=True):
            assert bones.distance(leaves[a], leaves[b]) == sum(way(tree, stops[a], stops[b]))
        tour = [stops[skeleton.stops[leaf]] for leaf in sorted(leaves)]
        assert tour_length(tree, tour) == 2 * mst(tree, stops)
        assert mst(tree, tour[-1:]) == max(mst(tree, [stop]) for stop in stops)


def test_a_map_that_is_a_tree_is_taken_as_it_is():
    for _, tree, stops in trees_with_stops():
        layout = map_layout(map_of(tree), [at(node) for node in (0, *stops)], in_metres=True)
        assert layout.is_true
        assert on_tree(layout) == tree_layout(tree, stops).distances


def test_streets_give_the_tree_of_shortest_ways_from_the_kitchen():
    ring = map_of(Tree([0, 0, 1, 1, 0, 4], [0, 100, 50, 70, 100, 90]), (3, 5, 30))
    layout = map_layout(ring, [at(0), at(2), at(3), at(5)])
    assert not layout.is_true
    assert on_tree(layout)[2] == pytest.approx([170, 120, 0, 360])
    assert layout.length([2, 3]) == pytest.approx(170 + 30 + 190)


def test_straight_lines_give_a_spanning_tree_and_not_a_star():
    travel = Bench(strategy("fifo")).snapshot().travel
    layout = map_layout(travel, [point(0, 0), point(400, 300), point(400, 0)], in_metres=True)
    assert on_tree(layout)[0] == [0, 700, 400]


def test_a_spanning_tree_keeps_its_stops_within_a_depth():
    distances = [[0, 500, 400], [500, 0, 300], [400, 300, 0]]
    assert on_tree(matrix_layout(distances, deepest=600))[0] == [0, 500, 400]


def test_a_tree_is_made_from_named_edges():
    graph = nx.random_labeled_tree(12, seed=1)
    tree, numbers = rooted(5, ((a, b, 1) for a, b in graph.edges))
    assert {n: tree.depths[numbers[n]] for n in graph} == nx.shortest_path_length(graph, 5)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: rooted("a", [("a", "b", 1), ("b", "c", 1), ("c", "a", 1)]), "just one way"),
        (lambda: rooted("a", [("a", "b", 1), ("c", "d", 1)]), "every node"),
        (lambda: Tree([0, 2, 0], [0, 1, 1]), "after its parent"),
        (lambda: Tree([0, 0], [0, -1]), "not negative"),
        (lambda: Tree([0, 0], [0]), "one length for each"),
        (lambda: Tree([0], [3]), "root's"),
    ],
)
def test_what_is_not_a_tree_is_refused(make, words):
    with pytest.raises(ValueError, match=words):
        make()

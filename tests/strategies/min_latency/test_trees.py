"""Theorem 3.2 and Corollary 3.3, against every collection of paths."""

import random

import numpy as np
import pytest

from dispatch_strategies.min_latency import cover, prize_tree
from tests.strategies.min_latency.oracles import cheapest_paths, metric


def graph(seed):
    """Odd seeds give one-way costs with no triangle inequality, which the theorem allows."""
    rng = random.Random(seed)
    size = rng.randint(2, 6)
    arbitrary = [[rng.randrange(12) for _ in range(size)] for _ in range(size)]
    costs = np.array(arbitrary if seed % 2 else metric(rng, size), dtype=float)
    return costs, np.array([0, *(rng.choice((0.1, 0.5, 1, 1, 4)) for _ in range(size - 1))])


def check_theorem_3_2():
    for seed in range(400):
        costs, weights = graph(seed)
        penalties = weights * costs.mean()
        tree = prize_tree.prize_tree(costs, penalties)
        for node in tree:
            for _ in tree:
                node = tree[node] if node else 0
            assert node == 0, f"seed {seed}: not a tree"
        value = sum(costs[parent, node] - penalties[node] for node, parent in tree.items())
        paths = cheapest_paths(costs)
        assert value <= min(cost - penalties[[*s]].sum() for s, cost in paths.items()) + 1e-9, seed


def check_corollary_3_3():
    for seed in range(150):
        costs, weights = graph(seed)
        trees = cover.cheapest_trees(costs, weights)
        envelope = [tree.weight for tree in trees], [tree.cost for tree in trees]
        assert trees[-1].weight == pytest.approx(weights.sum())
        for nodes, cost in cheapest_paths(costs).items():
            assert np.interp(weights[[*nodes]].sum(), *envelope) <= cost + 1e-6, seed


def test_a_prize_tree_is_as_good_as_any_paths():
    check_theorem_3_2()


def test_that_check_fails_if_no_way_may_lead_through_a_node_that_has_paid(monkeypatch):
    def drop(graph, node):
        graph._remove([node])
        return prize_tree._Bypass(node, np.zeros(graph.costs.shape, bool))

    monkeypatch.setattr(prize_tree._Graph, "bypass", drop)
    with pytest.raises(AssertionError):
        check_theorem_3_2()


def test_the_envelope_of_trees_lies_under_any_paths():
    check_corollary_3_3()


def test_that_check_fails_if_no_prices_are_tried(monkeypatch):
    monkeypatch.setattr(cover, "pairwise", lambda _: [])
    with pytest.raises(AssertionError):
        check_corollary_3_3()

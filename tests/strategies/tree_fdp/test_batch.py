import random
from itertools import product

import pytest
from scipy.spatial.distance import cdist

from dispatch_strategies.tree_fdp.batch import plan_bundle
from dispatch_strategies.trees.layout import matrix_layout, tree_layout
from dispatch_strategies.trees.tree import Tree
from tests.support.trees import mst, random_tree


def soonest_finish(tree, stops, vehicles):
    shares = (
        [[s for s, owner in zip(stops, owners, strict=True) if owner == v] for v in range(vehicles)]
        for owners in product(range(vehicles), repeat=len(stops))
    )
    return min(max(2 * mst(tree, share) for share in each) for each in shares)


@pytest.mark.parametrize("vehicles", [1, 2, 3])
def test_the_optimum_lies_between_the_lower_bound_and_the_finish(vehicles):
    for seed in range(20):
        rng = random.Random(seed)
        tree = random_tree(rng, 12)
        stops = rng.choices(range(12), k=5)
        plan = plan_bundle(tree_layout(tree, stops), vehicles)
        assert sorted(stop for tour in plan.tours for stop in tour) == [1, 2, 3, 4, 5]
        assert plan.lower_bound <= soonest_finish(tree, stops, vehicles) <= plan.finish
        assert vehicles > 1 or plan.finish == pytest.approx(plan.lower_bound)


def test_a_large_fleet_shares_the_bundle_within_the_stated_ratio():
    star = Tree([0, 0, *[1] * 400], [0, 5, *[1] * 400])
    plan = plan_bundle(tree_layout(star, range(2, 402)), vehicles=40)
    assert plan.guarantee == "the finish is within 8.8 times the soonest"
    assert plan.lower_bound <= 2 * (5 + 10) <= plan.finish <= 8.8 * plan.lower_bound


def test_no_guarantee_is_claimed_off_a_tree_or_when_a_group_does_not_fit():
    corners = [(0, 0), (0, 1), (1, 1), (1, 0)]
    square = plan_bundle(matrix_layout(cdist(corners, corners)))
    assert (square.guarantee, square.lower_bound) == (None, 3)
    cut = plan_bundle(tree_layout(Tree([0, 0], [0, 1]), [1, 1, 1]), capacity=2)
    assert (cut.guarantee, cut.tours, cut.finish) == (None, [[1, 2], [3]], 4)


def test_no_stops_need_no_tours():
    plan = plan_bundle(matrix_layout([[0]]), vehicles=2)
    assert (plan.tours, plan.finish, plan.lower_bound) == ([], 0, 0)

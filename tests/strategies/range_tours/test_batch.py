import math
import random

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from dispatch_strategies.range_tours.batch import plan_tours
from dispatch_strategies.range_tours.components import cover
from dispatch_strategies.trees.layout import matrix_layout, tree_layout
from tests.support.fewest import check_tours, fewest_tours, small_batches


def test_merging_only_saves_tours_and_the_optimum_is_claimed_only_when_met():
    saved = claimed = 0
    for rng, tree, stops, longest in small_batches(100):
        limits = {"sizes": [rng.randint(1, 3) for _ in stops], "capacity": rng.randint(3, 20)}
        plan = plan_tours(tree_layout(tree, stops), longest, gamma=2, **limits)
        tours = [[place - 1 for place in tour] for tour in plan.tours]
        check_tours(tree, stops, tours, longest, **limits)
        fewest = fewest_tours(tree, stops, longest, **limits)
        unmerged = len(cover(tree, stops, longest, gamma=2, **limits).tours)
        assert plan.lower_bound <= fewest <= len(tours) <= unmerged
        assert plan.guarantee is None or len(tours) == fewest
        saved += len(tours) < unmerged
        claimed += plan.guarantee is not None
    assert saved
    assert 50 < claimed < 100


@pytest.mark.parametrize("is_symmetric", [True, False])
def test_off_a_tree_every_tour_is_in_range_by_the_real_distances(is_symmetric):
    for seed in range(10):
        rng = random.Random(seed)
        points = np.array([(0, 0), *((rng.gauss(0, 900), rng.gauss(0, 900)) for _ in range(25))])
        distances = cdist(points, points)
        if not is_symmetric:
            distances += np.maximum(points[:, 0] - points[:, :1], 0)  # Eastwards is uphill.
        longest = 1.05 * (distances[0] + distances[:, 0]).max()
        plan = plan_tours(matrix_layout(distances, longest / 2), longest)
        assert sorted(stop for tour in plan.tours for stop in tour) == list(range(1, 26))
        assert all(distances[[0, *tour], [*tour, 0]].sum() <= longest for tour in plan.tours)
        assert 1 < plan.lower_bound <= len(plan.tours) < 13


def test_no_stops_need_no_tours():
    plan = plan_tours(matrix_layout([[0]]), 10)
    assert (plan.tours, plan.lower_bound) == ([], 0)


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({"longest": 9}, "stop 1 is 10 there and back, over 9"),
        ({"longest": math.nan}, "over nan"),
        ({"sizes": [3], "capacity": 2}, "stop 1 has size 3"),
        ({"sizes": [1, 1]}, "each of 1 stops"),
    ],
)
def test_a_stop_that_cannot_go_even_alone_is_named(limits, words):
    with pytest.raises(ValueError, match=words):
        plan_tours(matrix_layout([[0, 5], [5, 0]]), **limits)

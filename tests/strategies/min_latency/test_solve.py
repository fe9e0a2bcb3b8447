"""The whole method, search included."""

import random

import numpy as np
import pytest

from dispatch_strategies.min_latency import bounds
from dispatch_strategies.min_latency.problem import Problem
from dispatch_strategies.min_latency.search.greedy import greedy_trips
from dispatch_strategies.min_latency.search.moves import best_move
from dispatch_strategies.min_latency.search.tour import Board
from dispatch_strategies.min_latency.solve import Method, plan_min_latency
from tests.strategies.min_latency.oracles import cost, instance, metric, optimum

LINE = [[abs(a - b) for b in range(4)] for a in range(4)]


def awkward(seed, customers):
    """Breaks each of the paper's assumptions, or does not, by the toss of a coin."""
    rng = random.Random(seed)
    kitchens = rng.choice((1, 1, 2))
    size, nodes = kitchens + customers, range(kitchens, kitchens + customers)
    extras = {
        "times": [[rng.randrange(50) * (a != b) for b in range(size)] for a in range(size)],
        "weights": {node: rng.uniform(1, 5) for node in nodes},
        "service": {node: rng.randrange(20) for node in range(size)},
        "sizes": {node: rng.randint(1, 2) for node in nodes},
        "capacities": [rng.randint(2, 4), rng.randint(1, 3)],
        "delays": [rng.randrange(60), 0],
        "barred": [(rng.choice(nodes), 1)],
        "count_return": True,
    }
    chosen = {name: value for name, value in extras.items() if rng.random() < 0.5}
    return Problem(**{"times": metric(rng, size)} | chosen, starts=[0, kitchens - 1])


def test_a_move_changes_the_cost_by_just_what_it_was_priced_at():
    for seed in range(60):
        problem = awkward(seed, 9)
        board = Board(problem)
        tour = board.lay_out(greedy_trips(problem, random.Random(seed)))
        # Sorting the trips after a move would gain more than its price.
        board.reloads = False
        assert tour.cost == pytest.approx(cost(problem, tour.trips()))
        for gap in np.flatnonzero(~tour.is_end):
            change, move = best_move(tour, np.array([gap]))
            if change < np.inf:
                assert cost(problem, tour.after(move).trips()) == pytest.approx(tour.cost + change)


def test_the_bounds_hold_and_the_search_nears_the_optimum_whatever_the_assumptions(monkeypatch):
    gaps = []
    for seed in range(24):
        problem = awkward(seed, 4)
        best, plan = optimum(problem), plan_min_latency(problem, epsilon=0.5)
        assert plan.cost == pytest.approx(cost(problem, plan.trips))
        assert max(plan.lower_bound, bounds.quick_bound(problem)) <= best + 1e-6, seed
        with monkeypatch.context() as patch:
            patch.setattr(bounds, "_LARGEST_FOR_TREES", 0)
            assert bounds.quick_bound(problem) <= best + 1e-6, seed
        gaps.append(plan.cost / best - 1)
    assert np.mean(gaps) < 0.005


def test_search_only_improves_on_the_paper_and_keeps_its_guarantee():
    for seed in range(6):
        problem = instance(seed, kitchens=1 + seed % 2, customers=7)
        raw, plan = (plan_min_latency(problem, effort=e, epsilon=0.5) for e in (0, 0.1))
        assert plan.lower_bound <= plan.cost <= raw.cost <= raw.guarantee * raw.lower_bound
        assert plan.method == (Method.LP if seed % 2 else Method.TREES)
        assert plan == plan_min_latency(problem, effort=0.1, epsilon=0.5)


@pytest.mark.parametrize(
    ("kitchens", "customers", "said"),
    [(1, 51, "stops at 50"), (2, 13, "stops at 12"), (7, 3, "7 kitchens"), (1, 400, "400 orders")],
)
def test_a_large_batch_goes_to_search_alone_and_claims_nothing(kitchens, customers, said):
    points = np.random.default_rng(0).uniform(0, 100, (kitchens + customers, 2))
    problem = Problem(np.hypot(*(points[:, None] - points).T), range(kitchens))
    plan = plan_min_latency(problem, effort=0.01)
    assert (plan.method, plan.guarantee) == (Method.SEARCH, None)
    assert said in plan.caveats[0]
    assert 0 < plan.lower_bound < cost(problem, plan.trips)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"times": np.triu(LINE) * 2 + np.tril(LINE)}, "symmetric"),
        ({"capacities": [2, 2]}, "room"),
        ({"delays": [0, 5]}, "at once"),
        ({"barred": [(1, 0)]}, "same places"),
        ({"count_return": True}, "way back"),
        ({"times": [[0, 1, 1, 1], [1, 0, 99, 99], [1, 99, 0, 99], [1, 99, 99, 0]]}, "triangle"),
    ],
)
def test_a_broken_assumption_is_named_in_place_of_the_guarantee(change, said):
    assert plan_min_latency(Problem(LINE, [0, 0], capacities=[3, 3])).guarantee == 7.183
    plan = plan_min_latency(Problem(**{"times": LINE, "starts": [0, 0]} | change))
    assert plan.guarantee is None
    assert said in plan.caveats[0]


@pytest.mark.parametrize("starts", [[0], [0, 1]])
@pytest.mark.parametrize("size", [2, 5])
@pytest.mark.parametrize("limit", [0, 50])
def test_customers_at_the_kitchen_door_wait_no_time(starts, size, limit):
    plan = plan_min_latency(Problem(np.zeros((size, size)), starts), guaranteed_up_to=limit)
    assert plan.cost == plan.lower_bound == 0
    assert sum(len(trip) for own in plan.trips for trip in own) == size - len(starts)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"times": [[0, 1]]}, "square"),
        ({"times": [[0, np.nan], [1, 0]]}, "times must be finite"),
        ({"starts": []}, "at least one vehicle"),
        ({"starts": [4]}, "node 4"),
        ({"weights": {1: 0}}, "weights must be"),
        ({"service": {1: -1}}, "service must be"),
        ({"capacities": [1, 2]}, "one value for each"),
        ({"barred": [(1, 3)]}, "vehicle 3"),
        ({"allowed": {2: []}}, "node 2"),
        ({"sizes": {3: 5}, "capacities": [4]}, "node 3"),
    ],
)
def test_a_bad_problem_is_refused_with_its_cause(change, said):
    with pytest.raises(ValueError, match=said):
        Problem(**{"times": LINE} | change)

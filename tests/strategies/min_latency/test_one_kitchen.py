"""Algorithm 3 with no search after it."""

import math
import random
from itertools import combinations, pairwise

import numpy as np
import pytest

from dispatch_strategies.min_latency import one_kitchen
from dispatch_strategies.min_latency.cover import lower_envelope
from dispatch_strategies.min_latency.one_kitchen import RATIO, concatenate_trees, sweeps_of
from dispatch_strategies.min_latency.problem import Problem
from tests.strategies.min_latency.oracles import cost, instance, optimum

SLACK = 1 + 1e-6


def cost_of_routes(problem):
    return cost(problem, [[route] for route in concatenate_trees(problem).routes])


def length_of_concatenation(sweeps, total):
    served = [0, *(sweep.weight for sweep in sweeps)]
    steps = zip(sweeps, pairwise(served), strict=True)
    return sum(sweep.cost * (total - (before + after) / 2) for sweep, (before, after) in steps)


def test_the_bound_is_under_the_optimum_and_the_routes_within_the_ratio_of_the_bound():
    for seed in range(40):
        problem = instance(seed, customers=1 + seed % 5)
        bound = concatenate_trees(problem).lower_bound
        assert bound <= optimum(problem) * SLACK, seed
        assert cost_of_routes(problem) <= RATIO * bound * SLACK, seed


def test_each_link_of_the_proof_holds():
    """Routes ≤ the concatenation ≤ μ*/2 times the area under the envelope ≤ 2μ* times the bound."""
    for seed in range(30):
        problem = instance(seed, customers=10)
        sweeps, bound = sweeps_of(problem)
        corners = lower_envelope(sweeps)
        chosen = one_kitchen.shortest_concatenation(corners)
        length = length_of_concatenation(chosen, corners[-1].weight)
        area = np.trapezoid([each.cost for each in corners], [each.weight for each in corners])
        assert cost_of_routes(problem) <= length * SLACK, seed
        assert length <= RATIO / 4 * area * SLACK, seed
        assert area <= 4 * bound * SLACK, seed


def test_the_concatenation_is_the_shortest_there_is():
    for seed in range(40):
        rng = random.Random(seed)
        points = [one_kitchen.Sweep(n, rng.uniform(1, 2) * 1.8**n) for n in range(1, 9)]
        start, *middle, end = lower_envelope([one_kitchen.Sweep(0, 0), *points])
        ways = [[*way, end] for n in range(len(middle) + 1) for way in combinations(middle, n)]
        best = min(ways, key=lambda way: length_of_concatenation(way, end.weight))
        assert one_kitchen.shortest_concatenation([start, *middle, end]) == best


def check_lemma_7_2():
    for seed in range(25):
        problem = instance(seed, customers=8)
        for sweep in sweeps_of(problem)[0][1:]:
            trips = one_kitchen.cut_into_trips(sweep, problem)
            assert len(trips) <= len(problem.starts)
            assert [customer for trip in trips for customer in trip] == sweep.customers
            for trip in trips:
                driving = sum(problem.times[leg] for leg in pairwise([0, *trip, 0]))
                service = sum(problem.service.get(customer, 0) for customer in trip)
                assert driving + 2 * service <= sweep.cost * SLACK, seed


def test_a_tree_is_cut_into_a_short_round_trip_for_each_vehicle():
    check_lemma_7_2()


def test_that_check_fails_if_one_vehicle_gets_the_whole_tree(monkeypatch):
    monkeypatch.setattr(one_kitchen, "cut_into_trips", lambda sweep, _: [sweep.customers])
    with pytest.raises(AssertionError):
        check_lemma_7_2()


def crowd_behind_a_detour():
    """A heavy customer is near, and a walk round the tree, either way, goes far out first."""
    places = [0, -1, 2, -1000, 1000]
    return Problem([[abs(a - b) for b in places] for a in places], weights={2: 10_000})


def test_a_walk_round_one_spanning_tree_breaks_the_ratio(monkeypatch):
    problem = crowd_behind_a_detour()
    assert cost_of_routes(problem) <= RATIO * optimum(problem)
    monkeypatch.setattr(one_kitchen, "shortest_concatenation", lambda corners: corners[-1:])
    assert cost_of_routes(problem) > RATIO * optimum(problem)


def test_it_is_not_led_astray_as_the_nearest_customer_rule_is():
    places = [0, *range(-1, -41, -1), 1.5]
    problem = Problem([[math.dist([a], [b]) for b in places] for a in places], weights={41: 1000})
    nearest_first = cost(problem, [[list(range(1, 42))]])
    assert nearest_first > RATIO * cost_of_routes(problem)

"""Algorithm 1 with no search after it."""

import math
import random
from itertools import combinations, pairwise, permutations, product
from statistics import fmean

import numpy as np
import pytest
from scipy.optimize import linprog

from dispatch_strategies.min_latency import path_lp, several_kitchens
from dispatch_strategies.min_latency.problem import Problem
from dispatch_strategies.min_latency.several_kitchens import Relaxation, round_lp
from tests.strategies.min_latency.oracles import cost, instance, metric, optimum

EPSILON = 0.25


def mean_cost(problem, relaxation, draws=40):
    rng = random.Random(0)
    return fmean(cost(problem, [[route] for route in relaxation.draw(rng)]) for _ in range(draws))


def check_the_guarantee():
    for seed in range(16):
        problem = instance(seed, kitchens=2 + seed % 2, customers=2 + seed % 4)
        relaxation = Relaxation(problem, EPSILON)
        ratio = 8.997 if any(problem.service.values()) else 8.497
        assert relaxation.lower_bound <= optimum(problem) + 1e-6, seed
        assert mean_cost(problem, relaxation) <= ratio * (1 + EPSILON) * relaxation.lower_bound, (
            seed
        )


def test_the_bound_is_under_the_optimum_and_the_mean_draw_within_the_ratio_of_the_bound():
    check_the_guarantee()


def test_that_check_fails_if_pricing_stops_early(monkeypatch):
    monkeypatch.setattr(path_lp._Master, "price", lambda *_: [])
    with pytest.raises(AssertionError):
        check_the_guarantee()


def test_driving_the_lps_last_paths_at_once_breaks_the_ratio():
    places = [0, 5000, -1, 2, -1000, 1000]
    problem = Problem([[abs(a - b) for b in places] for a in places], [0, 1], weights={3: 100_000})
    relaxation = Relaxation(problem, EPSILON)
    limit = several_kitchens.RATIO * (1 + EPSILON) * optimum(problem)
    assert mean_cost(problem, relaxation) <= limit
    relaxation._times = relaxation._times * (relaxation._times == relaxation._times.max())
    assert mean_cost(problem, relaxation) > limit


def whole_lp(problem, times):
    """The LP as the paper writes it: each vehicle apart, with every path as a column."""
    customers, vehicles = problem.customers, range(len(problem.starts))
    sets = [s for size in range(len(customers)) for s in combinations(customers, size + 1)]

    def length(vehicle, members):
        paths = ([problem.starts[vehicle], *path] for path in permutations(members))
        return min(sum(problem.times[leg] for leg in pairwise(path)) for path in paths)

    slots = list(product(vehicles, times))
    x = [(i, t, v) for i, t in slots for v in customers]
    z = [(i, t, s) for i, t in slots for s in sets if length(i, s) <= t]
    served = [[-(v == c) for _, _, v in x] + [0] * len(z) for c in customers]
    one_path = [[0] * len(x) + [(i, t) == slot for i, t, _ in z] for slot in slots]
    on_the_path = [
        [(i, v) == (vehicle, c) and t <= time for i, t, v in x]
        + [-((i, t) == (vehicle, time) and c in s) for i, t, s in z]
        for vehicle, time, c in x
    ]
    costs = [t * problem.weights[v] for _, t, v in x] + [0] * len(z)
    limits = [-1] * len(served) + [1] * len(one_path) + [0] * len(on_the_path)
    return linprog(costs, np.array(served + one_path + on_the_path, dtype=float), limits).fun


def test_column_generation_reaches_the_value_of_the_whole_lp():
    for seed in range(8):
        rng = random.Random(seed)
        weights = {node: rng.uniform(1, 5) for node in range(2, 6)}
        problem = Problem(metric(rng, 6), [0, 1, 1], weights=weights)
        relaxation = Relaxation(problem, 0.5)
        expected = whole_lp(problem, relaxation._times.tolist()) / 1.5
        assert relaxation.lower_bound == pytest.approx(expected, abs=1e-6), seed


def test_the_ratios_follow_from_the_growth_of_the_times():
    growth = several_kitchens._GROWTH
    lemma_5_4 = (growth + 1) * (1 - 1 / math.e) / math.log(growth) / (1 - growth / math.e)
    problem = Problem([[0, 4, 1], [4, 0, 3], [1, 3, 0]], [0, 1], service={2: 5})
    assert lemma_5_4 <= several_kitchens.RATIO < lemma_5_4 + 0.001
    assert round_lp(problem, random.Random(0), 0.1).ratio == pytest.approx(1.1 * 8.997)

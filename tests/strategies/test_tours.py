"""The routers' pure functions, against brute force and before any polishing."""

import math
import random
from itertools import combinations, pairwise, permutations, product

import networkx as nx
import numpy as np
import pytest

from dispatch.errors import InputError
from dispatch.testing import Bench, strategy
from dispatch_strategies.routers import shortest
from dispatch_strategies.routers.tours import christofides as christofides_module
from dispatch_strategies.routers.tours import methods
from dispatch_strategies.routers.tours.bounds import lower_bound
from dispatch_strategies.routers.tours.christofides import cheapest_matching, christofides
from dispatch_strategies.routers.tours.cutting import cut
from dispatch_strategies.routers.tours.exact import exact
from dispatch_strategies.routers.tours.methods import cvrp, exact_if_small, tsp
from dispatch_strategies.routers.tours.polish import polish
from dispatch_strategies.routers.tours.problem import Problem
from dispatch_strategies.routers.tours.spanning import spanning_tree
from dispatch_strategies.routers.tours.split import split
from dispatch_strategies.routers.tours.two_opt import two_opt
from dispatch_strategies.routers.tours.with_pyvrp import with_pyvrp

SEEDS = range(60)
CRUMB = 1e-9


def plane(points):
    return np.array([[math.dist(a, b) for b in points] for a in points])


def metric(rng, stops):
    """Points of a small grid, some of which coincide; or the shortest ways of a random graph."""
    if rng.random() < 0.5:
        return plane([(rng.randrange(6), rng.randrange(6)) for _ in range(stops + 1)])
    graph = nx.complete_graph(stops + 1)
    nx.set_edge_attributes(graph, {edge: rng.randint(1, 30) for edge in graph.edges}, "weight")
    return nx.floyd_warshall_numpy(graph)


def lawless(rng, stops):
    """Neither symmetric nor a metric."""
    places = range(stops + 1)
    return np.array([[rng.randrange(50) * (a != b) for b in places] for a in places])


def instance(seed, costs=metric, most_stops=6):
    rng = random.Random(seed)
    stops = rng.randint(1, most_stops)
    capacity = rng.choice((None, 2, 3, 5))
    largest = rng.choice((1, capacity or 1))
    sizes = [0, *(rng.randint(1, largest) for _ in range(stops))]
    return Problem(costs(rng, stops), capacity, sizes)


def splits(problem, tour):
    for breaks in product((False, True) if problem.capacity else (False,), repeat=len(tour) - 1):
        edges = [0, *(index for index, there in enumerate(breaks, 1) if there), len(tour)]
        tours = [list(tour[start:end]) for start, end in pairwise(edges)]
        if all(problem.load(each) <= problem.room for each in tours):
            yield tours


def partitions(stops):
    if not stops:
        yield []
        return
    for rest in partitions(stops[1:]):
        yield [stops[:1], *rest]
        for index in range(len(rest)):
            yield [*rest[:index], stops[:1] + rest[index], *rest[index + 1 :]]


def optimum(problem):
    stops = list(problem.stops)
    return min(
        sum(min(problem.length([tour]) for tour in permutations(part)) for part in parts)
        for parts in (partitions(stops) if problem.capacity else [[stops]])
        if all(problem.load(part) <= problem.room for part in parts)
    )


def length_if_valid(problem, tours):
    assert sorted(stop for tour in tours for stop in tour) == list(problem.stops)
    assert all(tour and problem.load(tour) <= problem.room for tour in tours)
    assert problem.capacity or len(tours) == 1
    return problem.length(tours)


@pytest.mark.parametrize("costs", [metric, lawless])
def test_exact_equals_brute_force_and_the_bound_never_passes_it(costs):
    for problem in (instance(seed, costs) for seed in SEEDS):
        best = optimum(problem)
        assert length_if_valid(problem, exact(problem).tours) == pytest.approx(best)
        assert lower_bound(problem, 1.2 * best if len(problem.stops) > 1 else best) <= best + CRUMB


@pytest.mark.parametrize("method", [tsp, cvrp])
def test_the_construction_keeps_its_ratio(method):
    ratios = set()
    for problem in map(instance, SEEDS):
        routing = method(problem, effort=0)
        assert length_if_valid(problem, routing.tours) <= routing.ratio * optimum(problem) + CRUMB
        ratios.add(routing.ratio)
    assert ratios == {1.5, 2.5, 3.5}


def test_the_spanning_tree_is_as_light_as_that_of_networkx():
    for costs in (metric(random.Random(seed), 9) for seed in SEEDS):
        graph = nx.Graph([(a, b, {"weight": costs[a, b]}) for a, b in combinations(range(10), 2)])
        edges = spanning_tree(costs).tolist()
        assert nx.is_tree(nx.Graph(edges))
        weight = sum(costs[a, b] for a, b in edges)
        assert weight == pytest.approx(nx.minimum_spanning_tree(graph).size("weight"))


def matchings(places):
    if not places:
        yield []
    for partner in places[1:]:
        for rest in matchings([place for place in places[1:] if place != partner]):
            yield [(places[0], partner), *rest]


def check_matching(match):
    for costs in (metric(random.Random(seed), 7) for seed in SEEDS):
        places = list(range(8))
        least = min(sum(costs[pair] for pair in each) for each in matchings(places))
        pairs = match(costs, places)
        assert sorted(place for pair in pairs for place in pair) == places
        assert sum(costs[pair] for pair in pairs) == pytest.approx(least)


def greedy_matching(costs, places):
    pairs = []
    for pair in sorted(combinations(places, 2), key=costs.__getitem__):
        if not any(set(pair) & set(taken) for taken in pairs):
            pairs.append(pair)
    return pairs


def test_the_matching_is_the_cheapest_and_a_greedy_one_is_caught():
    check_matching(cheapest_matching)
    with pytest.raises(AssertionError):
        check_matching(greedy_matching)


def check_ring():
    """Two rings, whose tree has thirty leaves, and a tour round one and back round the other."""
    angles = [2 * math.pi * step / 30 for step in range(30)]
    ring = [(radius * math.cos(a), radius * math.sin(a)) for radius in (10, 12.05) for a in angles]
    shuffled = [0, *random.Random(0).sample(range(1, 60), 59)]
    problem = Problem(plane([ring[place] for place in shuffled]))
    planted = [shuffled.index(place) for place in (*range(1, 30), *range(59, 29, -1))]
    assert problem.length(christofides(problem.costs).tours) <= 1.5 * problem.length([planted])


def test_christofides_breaks_its_ratio_with_a_careless_matching(monkeypatch):
    check_ring()
    in_turn = lambda _, places: list(zip(places[::2], places[1::2], strict=True))  # noqa: E731
    monkeypatch.setattr(christofides_module, "cheapest_matching", in_turn)
    with pytest.raises(AssertionError):
        check_ring()


def test_too_large_a_matching_gives_way_to_the_double_tree_and_says_so(monkeypatch):
    monkeypatch.setattr(christofides_module, "LARGEST_MATCHING", 0)
    for problem in (Problem(instance(seed).costs) for seed in SEEDS):
        routing = christofides(problem.costs)
        assert (routing.method, routing.ratio) == ("double tree", 2)
        assert length_if_valid(problem, routing.tours) <= 2 * optimum(problem) + CRUMB


def check_split():
    for problem in (instance(seed, most_stops=8) for seed in SEEDS):
        (tour,) = christofides(problem.costs).tours
        least = min(map(problem.length, splits(problem, tour)))
        assert length_if_valid(problem, cvrp(problem, effort=0).tours) == pytest.approx(least)


def test_the_split_is_the_cheapest_and_filling_in_turn_is_caught(monkeypatch):
    check_split()
    monkeypatch.setattr(methods, "split", lambda problem, tour: next(splits(problem, tour)))
    with pytest.raises(AssertionError):
        check_split()


def test_the_split_allows_for_one_way_costs():
    for problem in (instance(seed, lawless) for seed in SEEDS):
        tour = list(problem.stops)
        if problem.capacity:
            least = min(map(problem.length, splits(problem, tour)))
            assert length_if_valid(problem, split(problem, tour)) == least


@pytest.mark.parametrize("costs", [metric, lawless])
def test_polishing_only_shortens_and_repeats(costs):
    shortened = 0
    for problem in (instance(seed, costs, most_stops=20) for seed in range(25)):
        start = cvrp(problem, effort=0).tours
        polished = polish(problem, start, 40, seed=1)
        assert polished == polish(problem, start, 40, seed=1)
        assert length_if_valid(problem, polished) <= problem.length(start)
        shortened += problem.length(polished) < problem.length(start)
    assert shortened > 12


def test_two_opt_leaves_no_reversal_that_would_help():
    for problem in (Problem(lawless(random.Random(seed), 8)) for seed in SEEDS):
        tour = two_opt(problem.costs, list(problem.stops))
        others = (
            tour[:start] + tour[start:end][::-1] + tour[end:]
            for start, end in combinations(range(9), 2)
        )
        assert length_if_valid(problem, [tour]) == min(problem.length([each]) for each in others)


@pytest.mark.parametrize("method", [tsp, cvrp, exact_if_small, with_pyvrp])
def test_no_stops_need_no_tours(method):
    assert method(Problem([[0]], 4)).tours == []


def test_pyvrp_finds_the_optimum_of_small_problems():
    for problem in (instance(seed, costs) for seed in range(8) for costs in (metric, lawless)):
        found = length_if_valid(problem, with_pyvrp(problem).tours)
        assert found == pytest.approx(optimum(problem), rel=1e-3)


def test_a_missing_pyvrp_is_named_at_start_up(monkeypatch):
    monkeypatch.setattr(shortest, "find_spec", lambda _: None)
    with pytest.raises(InputError, match=r"pip install '\.\[pyvrp\]'"):
        strategy("speed-batch", router="pyvrp")


def test_exact_refuses_a_large_problem_and_its_router_hands_it_on():
    problem = Problem(metric(random.Random(0), 13), 4)
    with pytest.raises(ValueError, match="at most 12 stops"):
        exact(problem)
    routing = exact_if_small(problem, effort=0)
    assert (routing.method, routing.ratio) == ("Christofides, split", 2.5)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([[0, 1]],), "square"),
        (([[0, math.nan], [1, 0]],), "finite"),
        (([[0, -1], [1, 0]],), "negative"),
        (([[1, 1], [1, 0]],), "itself"),
        (([[0, 1], [1, 0]], 2, [0, 3]), "over the capacity"),
    ],
)
def test_a_senseless_problem_is_refused(arguments, words):
    with pytest.raises(ValueError, match=words):
        Problem(*arguments)


def test_cutting_keeps_pieces_short_and_cuts_few():
    for rng in map(random.Random, SEEDS):
        legs = [rng.uniform(0, 12) for _ in range(rng.randrange(30))]
        stops = list(range(len(legs) + 1))
        pieces = cut(stops, legs, 10)
        assert [stop for piece in pieces for stop in piece] == stops
        assert all(sum(legs[piece[0] : piece[-1]]) <= 10 for piece in pieces)
        assert len(pieces) - 1 <= sum(legs) / 10


@pytest.mark.parametrize("router", ["exact", "tsp", "cvrp", "pyvrp"])
def test_a_router_sends_the_urgent_route_first_and_its_near_end_first(router):
    pipeline = strategy("pipeline", router=router)
    bench = Bench(pipeline)
    for order, x in {"far-east": 2000, "far-west": -2000, "east": 500, "west": -500}.items():
        bench.place(order, (x, 50), priority=int(order == "west"))
    routes = pipeline.options.router.route(bench.snapshot().waiting[::-1], 2, bench.snapshot())
    assert [[order.id for order in route] for route in routes] == [
        ["west", "far-west"],
        ["east", "far-east"],
    ]

"""Theorem 4, against planted schedules in which every vehicle is busy all the time."""

import math
import random
from functools import partial
from itertools import accumulate, pairwise

import numpy as np
import pytest

from dispatch.testing import START, Bench, strategy
from dispatch.travel.straight import Straight, StraightOptions
from dispatch_strategies.batchers.windows import window_length
from dispatch_strategies.routers.tours.methods import cvrp, exact_if_small, tsp
from dispatch_strategies.routers.tours.problem import Problem
from dispatch_strategies.speed_batch import schedule
from dispatch_strategies.speed_batch.guarantee import guarantee
from dispatch_strategies.speed_batch.schedule import speed_batch

BEST_WORST_WAIT = 450
"""F. Planted schedules drive at 1 m/s."""
KITCHEN = (0, 0)


def planted(rng, vehicles, capacity, hours=2):
    """Each order's release time and door. Trips follow without a pause, and no wait is above F."""
    orders = []
    for _ in range(vehicles):
        now = BEST_WORST_WAIT
        while now < hours * 3600:
            doors = [(rng.uniform(-300, 300), rng.uniform(-300, 300)) for _ in range(capacity)]
            ways = accumulate(math.dist(*leg) for leg in pairwise([KITCHEN, *doors]))
            trip = [(way, d) for way, d in zip(ways, doors, strict=True) if way <= BEST_WORST_WAIT]
            orders += [(now - rng.uniform(0, BEST_WORST_WAIT - way), door) for way, door in trip]
            now += trip[-1][0] + math.dist(trip[-1][1], KITCHEN)
    return sorted(orders)


def departures(orders, speed, capacity, epsilon, vehicles, route):
    x, y = np.array([KITCHEN, *(door for _, door in orders)]).T
    problem = Problem(np.hypot(x[:, None] - x, y[:, None] - y) / speed, capacity)
    released_at = [0, *(at for at, _ in orders)]
    window = window_length(BEST_WORST_WAIT, epsilon)
    return speed_batch(problem, released_at, window, vehicles, route)


def waits(orders, *settings):
    trips = departures(orders, *settings)
    arrivals = sorted(pair for trip in trips for pair in zip(trip.tour, trip.arrivals, strict=True))
    return [arrival - at for (_, arrival), (at, _) in zip(arrivals, orders, strict=True)]


def live_waits(orders, speed, capacity, epsilon, vehicles, router):
    options = {"epsilon": epsilon, "worst_wait_s": BEST_WORST_WAIT, "router": router}
    travel = Straight(StraightOptions(speed_kmh=3.6 * speed))
    bench = Bench(
        strategy("speed-batch", **options),
        travel=travel,
        capacity=capacity,
        pickup_s=0,
        dropoff_s=0,
    )
    for vehicle in range(vehicles):
        bench.online(f"v{vehicle}")
    for number, (at, door) in enumerate(orders):
        bench.run(START + at - bench.now)
        bench.place(f"o{number}", door)
    bench.run(6 * 3600)
    served = (bench.order(f"o{number}") for number in range(len(orders)))
    return [order.ended_at - order.placed_at for order in served]


def check_guarantee(orders, capacity, epsilon, vehicles, method, ratio):
    def route(problem):
        routing = method(problem, effort=0)
        assert routing.ratio <= ratio
        return routing

    promise = guarantee(BEST_WORST_WAIT, epsilon, ratio, vehicles)
    assert (
        max(waits(orders, promise.speed, capacity, epsilon, vehicles, route)) <= promise.worst_wait
    )


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("vehicles", [1, 2, 5])
def test_no_wait_passes_the_bound_with_the_polynomial_routers(seed, vehicles):
    rng = random.Random(seed)
    epsilon, capacity = rng.choice((0.25, 0.5, 1)), rng.randint(1, 4)
    orders = planted(rng, vehicles, capacity)
    check_guarantee(orders, capacity, epsilon, vehicles, cvrp, 2.5)
    check_guarantee(orders, None, epsilon, vehicles, tsp, 1.5)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(("vehicles", "epsilon"), [(1, 0.5), (2, 1)])
def test_no_wait_passes_the_bound_with_exact_routes(seed, vehicles, epsilon):
    orders = planted(random.Random(seed), vehicles, 2)
    check_guarantee(orders, 2, epsilon, vehicles, exact_if_small, 1)


def test_the_bound_needs_long_tours_to_be_cut(monkeypatch):
    """Sixty vehicles each serve a spoke of a star, whose tour is too long for one to drive."""
    spokes = 60
    costs = BEST_WORST_WAIT * (2 - 2 * np.eye(spokes + 1))
    costs[0, 1:] = costs[1:, 0] = BEST_WORST_WAIT
    promise = guarantee(BEST_WORST_WAIT, 1, 1.5, spokes)

    def worst_wait():
        problem, window = Problem(costs / promise.speed), window_length(BEST_WORST_WAIT, 1)
        trips = speed_batch(problem, [0] * len(costs), window, spokes, partial(tsp, effort=0))
        return max(trip.arrivals[-1] for trip in trips)

    assert worst_wait() <= promise.worst_wait
    monkeypatch.setattr(schedule, "cut", lambda stops, legs, longest: [stops])
    assert worst_wait() > promise.worst_wait


def repeating_day(trips):
    """Two bags go to one door every 600 s, which is just how long that takes: the load is 100%.

    Every third pair straddles the end of a window, and so costs the algorithm a detour.
    """
    doors = [(300, 0), (0, 300), (-300, 0), (0, -300)]
    return [(600 * trip + at, doors[trip % 4]) for trip in range(1, trips) for at in (-150, 0)]


def test_a_fully_loaded_day_falls_behind_at_normal_speed_but_not_with_the_extra():
    promise = guarantee(BEST_WORST_WAIT, 0.5, 1, 1)
    normal, extra = (
        [max(waits(repeating_day(n), speed, 2, 0.5, 1, exact_if_small)) for n in (30, 60, 90)]
        for speed in (1, promise.speed)
    )
    assert normal[2] - normal[1] == pytest.approx(normal[1] - normal[0])
    assert normal[1] - normal[0] > promise.worst_wait
    assert extra == pytest.approx([extra[0]] * 3)
    assert extra[0] <= promise.worst_wait


def test_the_bound_needs_windows_of_their_full_length(monkeypatch):
    check_guarantee(repeating_day(90), 2, 0.5, 1, exact_if_small, 1)
    monkeypatch.setattr(schedule, "window_end", lambda released_at, length: released_at)
    with pytest.raises(AssertionError):
        check_guarantee(repeating_day(90), 2, 0.5, 1, exact_if_small, 1)


@pytest.mark.parametrize(("vehicles", "capacity"), [(1, 2), (3, 50)])
def test_the_strategy_keeps_the_bound_through_the_core(vehicles, capacity):
    orders = planted(random.Random(0), vehicles, 2, hours=1)
    promise = guarantee(BEST_WORST_WAIT, 0.5, 1 if vehicles == 1 else 1.5, vehicles)
    router = "exact" if vehicles == 1 else {"name": "tsp", "effort": 0}
    live = live_waits(orders, promise.speed, capacity, 0.5, vehicles, router)
    assert max(live) <= promise.worst_wait


def test_the_strategy_loses_no_time_beside_the_pure_function():
    orders = repeating_day(30)
    pure = waits(orders, 1, 2, 0.5, 1, exact_if_small)
    live = live_waits(orders, 1, 2, 0.5, 1, "exact")
    assert max(live) > 2 * window_length(BEST_WORST_WAIT, 0.5), "a backlog should build up"
    assert max(live) <= max(pure)


def test_the_strategy_cuts_a_long_tour_only_for_several_vehicles():
    doors = [(2000 * math.cos(step), 2000 * math.sin(step)) for step in range(6)]
    for vehicles, bundles in ((1, [6]), (3, [2, 2, 2])):
        bench = Bench(strategy("speed-batch", epsilon=1, worst_wait_s=300), capacity=6)
        for vehicle in range(vehicles):
            bench.online(f"v{vehicle}")
        for number, door in enumerate(doors):
            bench.place(f"o{number}", door)
        bench.run(601)
        assert [len(bench.trip(f"v{number}").stops) for number in range(vehicles)] == bundles


@pytest.mark.parametrize(
    ("options", "fleet", "words"),
    [
        ({}, {}, None),
        ({"worst_wait_s": None}, {}, "needs worst_wait_s"),
        ({"router": "least-wait"}, {}, "needs the router"),
        ({"router": "exact"}, {}, "over 12 orders to `cvrp`"),
        ({"router": "tsp"}, {}, "over the capacity of 4"),
        ({"router": "tsp"}, {"capacity": 1000}, None),
        ({}, {"dropoff_s": 60}, "no time"),
        ({}, {"max_aboard_s": 600}, "max_aboard_s"),
    ],
)
def test_each_broken_assumption_gets_one_caveat(options, fleet, words):
    preset = strategy("speed-batch", **{"worst_wait_s": 600} | options)
    snapshot = Bench(preset, **{"pickup_s": 0, "dropoff_s": 0} | fleet).snapshot()
    assert [words in caveat for caveat in preset.caveats(snapshot)] == ([True] if words else [])

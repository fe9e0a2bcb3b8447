"""The compiled search, against brute force and against the core's own rules."""

import math
import random
import time
from itertools import permutations, product

import numpy as np
import pytest

from dispatch.api import deliver
from dispatch.testing import START, Bench, kitchen
from dispatch.travel.straight import Straight, StraightOptions
from dispatch_strategies.lookahead import districts, search
from dispatch_strategies.lookahead.cover import Cover
from dispatch_strategies.lookahead.history import History
from dispatch_strategies.lookahead.kernel import arrays
from dispatch_strategies.lookahead.options import LookaheadOptions
from dispatch_strategies.lookahead.problem import build_problem
from dispatch_strategies.lookahead.setting import Setting
from tests.support.zones import Scripted

TRAVEL = Straight(StraightOptions(profiles={"car": 30}))


def random_snapshot(seed, orders, vehicles, kitchens=2):
    rng = random.Random(seed)

    def place():
        return rng.randrange(3000), rng.randrange(3000)

    bench = Bench(
        Scripted(), kitchens=[kitchen(f"k{n}", place()) for n in range(kitchens)], travel=TRAVEL
    )
    for n in range(vehicles):
        limits = {"range_m": 9000}, {"shift_ends_at": START + 900}, {"profile": "car"}
        bench.online(f"v{n}", place(), capacity=3, **(rng.choice(limits) if n else {}))
    for n in range(orders):
        times = {"placed_at": START - rng.randrange(900), "ready_at": START + rng.randrange(900)}
        bench.place(f"o{n}", place(), size=rng.choice([1, 1, 2]), **times)
    return bench.snapshot()


def solve(snapshot, iterations, deadline=None):
    orders, vehicles = snapshot.waiting, list(snapshot.vehicles.values())
    setting = Setting(snapshot, LookaheadOptions(), History())
    # With only the plain wait priced, the core's timetable alone can say what a plan costs.
    terms = arrays.Terms(half_pickup=1.0, half_dropoff=1.0, linear=1.0)
    problem = build_problem(setting, orders, vehicles)._replace(terms=terms)
    schedule = arrays.empty_schedule(len(orders), len(vehicles), len(orders))
    search.improve(problem, schedule, iterations, 2.0, np.random.default_rng(0), deadline)
    routes = [schedule.visits[v, :length].tolist() for v, length in enumerate(schedule.lengths)]
    return schedule.costs.sum(), routes


def cost_by_the_core(snapshot, vehicle, visits):
    trips, steps = [], ()
    for number, opens_trip in visits:
        trips += [[]] if opens_trip or not trips else []
        trips[-1].append(snapshot.waiting[number])
    for trip in trips:
        steps += deliver(trip)
        if len({order.kitchen for order in trip}) > 1 or snapshot.obstacle(vehicle, steps):
            return math.inf
    timed = zip(steps, snapshot.timetable(vehicle, steps), strict=True)
    return (
        sum(t.done_at - snapshot.orders[s.order].placed_at for s, t in timed if hasattr(s, "order"))
        / 60
    )


@pytest.mark.parametrize("seed", range(15))
def test_the_search_keeps_the_cores_timetable_and_limits(seed):
    snapshot = random_snapshot(seed, orders=14, vehicles=4)
    cost, routes = solve(snapshot, 100)
    assert sorted(number for route in routes for number, _ in route) == list(range(14))
    pairs = zip(snapshot.vehicles.values(), routes, strict=True)
    assert cost == pytest.approx(sum(cost_by_the_core(snapshot, *pair) for pair in pairs))


@pytest.mark.parametrize("seed", range(15))
def test_the_search_finds_the_optimum_of_a_small_round(seed):
    snapshot = random_snapshot(seed, orders=4, vehicles=2)
    first, second = snapshot.vehicles.values()
    sequences = product(permutations(range(4)), product([True, False], repeat=4))
    best = min(
        cost_by_the_core(snapshot, first, visits[:cut])
        + cost_by_the_core(snapshot, second, visits[cut:])
        for visits in (list(zip(*pair, strict=True)) for pair in sequences)
        for cut in range(5)
    )
    assert solve(snapshot, 400)[0] == pytest.approx(best)


def test_a_deadline_that_has_passed_stops_the_search_and_one_that_is_met_changes_nothing():
    snapshot = random_snapshot(1, orders=25, vehicles=4)
    greedy, searched = solve(snapshot, 0), solve(snapshot, 600)
    assert searched[0] < greedy[0]
    assert solve(snapshot, 600, time.monotonic() - 1) == greedy
    assert solve(snapshot, 600, time.monotonic() + 600) == searched


def test_the_quick_bound_on_a_move_is_no_less_than_its_gain():
    rng = np.random.default_rng(0)
    delays = rng.uniform(0, 20, (12, 9)), rng.uniform(0, 10, (9, 9))
    cover = Cover(*delays, np.full(9, 25.0), np.full(9, 1 / 9))
    for vehicle in range(12):
        gains = cover.gains(vehicle, np.arange(9))
        assert (cover.most_gains(vehicle) >= gains - 1e-9).all()
        cover.move(vehicle, gains.argmax())


def test_a_large_fleet_is_searched_as_well_as_if_every_vehicle_were_tried():
    snapshot = random_snapshot(2, orders=12, vehicles=90, kitchens=12)
    alone = sum(
        min(cost_by_the_core(snapshot, v, [(number, True)]) for v in snapshot.vehicles.values())
        for number in range(12)
    )
    assert solve(snapshot, 200)[0] == pytest.approx(alone, rel=0.01)


def test_districts_are_small_compact_and_leave_nobody_out(monkeypatch):
    monkeypatch.setattr(districts, "MOST_VEHICLES", 30)
    snapshot = random_snapshot(1, orders=0, vehicles=200, kitchens=150)
    whole = districts.District(list(snapshot.kitchens.values()), list(snapshot.vehicles.values()))
    parts = list(districts.districts(whole, TRAVEL, np.random.default_rng(0)))

    def spread(district):
        places = [each.location for each in district.kitchens]
        return TRAVEL.metres_matrix([each.location for each in district.vehicles], places).mean()

    assert max(len(part.vehicles) for part in parts) <= 30
    assert sorted(v.id for part in parts for v in part.vehicles) == sorted(snapshot.vehicles)
    assert sorted(k.id for part in parts for k in part.kitchens) == sorted(snapshot.kitchens)
    assert np.mean([spread(part) for part in parts]) < spread(whole) / 2

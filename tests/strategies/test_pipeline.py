import math
import random
from itertools import permutations

import pytest

from dispatch.api import Batching, Reason, ReasonCode, deliver
from dispatch.testing import START, Bench, kitchen, strategy
from dispatch_strategies.assigners.matching import MatchingAssigner
from dispatch_strategies.assigners.nearest import NearestAssigner
from dispatch_strategies.pipeline.strategy import Pipeline, PipelineOptions
from dispatch_strategies.routers.least_wait import LeastWaitRouter
from tests.support.zones import Scripted, stops


@pytest.mark.parametrize(("assigner", "first"), [("nearest", "middle"), ("matching", "outer")])
def test_matching_gives_up_the_nearest_vehicle_for_a_shorter_round(assigner, first):
    kitchens = [kitchen("west"), kitchen("east", (1000, 0))]
    bench = Bench(strategy("pipeline", assigner=assigner), kitchens=kitchens)
    bench.online("middle", (400, 0))
    bench.online("outer", (-500, 0))
    bench.place("W", (0, 300))
    bench.place("E", (1000, 300))
    bench.plan()
    assert bench.order("W").vehicle == first
    assert bench.order("E").vehicle is not None


@pytest.mark.parametrize("seed", range(40))
def test_matching_equals_brute_force(seed):
    rng = random.Random(seed)
    places = [(rng.randrange(3000), rng.randrange(3000)) for _ in range(9)]
    bench = Bench(Scripted(), kitchens=[kitchen(f"k{n}", places[n]) for n in range(5)])
    for n in range(5):
        bench.place(f"o{n}", places[n], size=rng.randint(1, 3))
    for n in range(rng.randint(1, 4)):
        bench.online(f"v{n}", places[5 + n], capacity=rng.randint(1, 3))
    snapshot = bench.snapshot()
    vehicles, orders = list(snapshot.vehicles.values()), snapshot.waiting

    def score(pairs):
        pairs = [(v, order) for v, order in pairs if order.size <= v.capacity]
        unserved = [all(order is not other for _, other in pairs) for order in orders]
        metres = sum(snapshot.travel.metres(v.location, order.location) for v, order in pairs)
        return unserved, round(metres, 3)

    best = min(score(zip(vehicles, chosen, strict=False)) for chosen in permutations(orders))
    assigned = MatchingAssigner().assign([[order] for order in orders], vehicles, snapshot, {})
    assert score((snapshot.vehicles[v], route[0]) for v, route in assigned.items()) == best


@pytest.mark.parametrize("count", [1, 4, 6])
def test_the_router_finds_the_least_total_wait(bench, count):
    rng = random.Random(count)
    bench.online("ana")
    for n in range(count):
        bench.place(f"o{n}", (rng.randrange(-900, 900), rng.randrange(-900, 900)))
    snapshot = bench.snapshot()

    def total_wait(route):
        timings = snapshot.timetable(snapshot.vehicles["ana"], deliver(route))
        return sum(timing.done_at - START for timing in timings)

    (route,) = LeastWaitRouter().route(snapshot.waiting, 6, snapshot)
    assert math.isclose(total_wait(route), min(map(total_wait, permutations(route))))


def test_the_router_splits_at_capacity_and_copes_with_a_large_load(bench):
    for n in range(40, 0, -1):
        bench.place(f"o{n}", (100 * n, 0))
    routes = LeastWaitRouter().route(bench.snapshot().waiting, 30, bench.snapshot())
    expected = [range(1100, 4001, 100), range(100, 1001, 100)]
    assert [[order.location.x for order in route] for route in routes] == [*map(list, expected)]


class Window:
    """Holds everything until five minutes after it first saw an order."""

    def batch(self, orders, capacity, snapshot, memory):
        closes_at = memory.setdefault("closes_at", snapshot.now + 300)
        if snapshot.now >= closes_at:
            return Batching([orders])
        reason = Reason(ReasonCode.BATCHING, "the window is open")
        return Batching([], {order.id: reason for order in orders}, closes_at)


def test_a_part_can_hold_orders_ask_to_be_woken_and_remember():
    def make():
        parts = {"batcher": Window(), "router": LeastWaitRouter(), "assigner": NearestAssigner()}
        return Pipeline(PipelineOptions(**parts))

    bench = Bench(make())
    bench.online("ana")
    bench.place("A", (1000, 0))
    bench.run(200)
    assert (bench.order("A").reason.code, stops(bench, "ana")) == ("batching", [])
    bench.restart(make())
    bench.run(200)
    assert bench.order("A").picked_up_at == START + 300

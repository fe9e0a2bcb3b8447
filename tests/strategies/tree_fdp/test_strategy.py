import random

import pytest

from dispatch.api import ReasonCode
from dispatch.testing import START, Bench, StrategyContract, kitchen, point, strategy
from dispatch_strategies.tree_fdp.online import Request, schedule, worst_ratio
from dispatch_strategies.trees.tree import Tree
from tests.support.planted import planted_day
from tests.support.trees import at, bench_on, random_tree

BOUND = 900
FORK = Tree([0, 0, 1, 1], [0, 100, 50, 80])


@pytest.mark.long
class TestWithItsBoundGiven(StrategyContract):
    def make_strategy(self):
        return strategy("tree-fdp", worst_wait_s=BOUND)


def play(bench, requests, restart=None):
    for number, request in enumerate(requests):
        bench.run(request.at - bench.now)
        bench.place(f"o{number}", at(request.node))
        if restart:
            bench.restart(restart())
    while any(bench.order(f"o{number}").is_open for number in range(len(requests))):
        bench.run(BOUND)
    return [bench.order(f"o{number}") for number in range(len(requests))]


@pytest.mark.parametrize("vehicles", [1, pytest.param(2, marks=pytest.mark.long)])
def test_on_a_tree_map_it_sends_the_algorithms_groups_through_restarts(vehicles):
    rng = random.Random(vehicles)
    tree = random_tree(rng, 20, range(40, 130))
    day = planted_day(rng, tree, vehicles, BOUND, intervals=10)
    requests = sorted((Request(START + r.at, r.node) for r in day), key=lambda r: r.at)

    def make():
        return strategy("tree-fdp", worst_wait_s=BOUND)

    orders = play(bench_on(tree, make(), vehicles), requests, make)
    tours = schedule(tree, requests, vehicles, BOUND).tours
    assert len(tours) > 3
    for tour in tours:
        for position in tour.requests:
            assert orders[position].picked_up_at == pytest.approx(tour.leaves_at, abs=1e-3)
    assert max(o.ended_at - o.placed_at for o in orders) <= worst_ratio(vehicles) * BOUND


def test_a_held_order_is_told_why_and_when_it_will_come():
    bench = bench_on(FORK, strategy("tree-fdp", worst_wait_s=BOUND), 1)
    bench.place("A", at(2))
    bench.run(1)
    order = bench.order("A")
    assert (order.reason.code, order.eta) == (ReasonCode.BATCHING, START + 3 * BOUND + 150)
    bench.run(4 * BOUND)
    assert bench.order("A").ended_at == order.eta


def test_a_group_that_does_not_fit_is_broken_where_that_costs_least():
    bench = bench_on(FORK, strategy("tree-fdp", worst_wait_s=BOUND), 1, capacity=3)
    orders = play(bench, [Request(START, node) for node in (2, 3, 2, 3)])
    first, second, third, fourth = (order.picked_up_at for order in orders)
    assert first == third != second == fourth


def test_nothing_is_held_past_the_end_of_the_last_shift():
    bench = Bench(strategy("tree-fdp", worst_wait_s=3600))
    bench.online("ana", shift_ends_at=START + 1800)
    bench.place("A", (900, 400))
    bench.run(1800)
    assert bench.order("A").status == "delivered"


def test_the_guess_grows_in_a_rush_and_is_small_again_the_next_day():
    bench = bench_on(FORK, strategy("tree-fdp"), 1, dropoff_s=120)
    rush = play(bench, [Request(START + 60 * n, 2 + n % 2) for n in range(30)])
    assert max(order.picked_up_at - order.placed_at for order in rush) > 1800
    bench.run(12 * 3600)
    bench.place("next", at(2))
    bench.run(BOUND)
    assert bench.order("next").picked_up_at == bench.order("next").placed_at + 3 * 150


def test_a_bundle_that_disproves_the_guess_is_not_held_any_longer():
    bench = bench_on(FORK, strategy("tree-fdp"), 1, dropoff_s=600)
    orders = play(bench, [Request(START, 2)] * 10)
    assert {order.picked_up_at for order in orders} == {START + 3 * 150}


def test_the_guess_falls_at_once_when_a_far_address_is_corrected():
    bench = Bench(strategy("tree-fdp"))
    bench.online("ana")
    bench.place("A", (900, 0))
    bench.place("typo", (90_000, 0))
    bench.run(60)
    bench.update("typo", location=point(900, 0))
    bench.run(1800)
    assert bench.order("A").status == bench.order("typo").status == "delivered"


@pytest.mark.parametrize("options", [{"worst_wait_s": BOUND}, {}])
def test_a_new_bound_takes_hold_on_a_reload(options):
    bench = bench_on(FORK, strategy("tree-fdp", worst_wait_s=86_400), 1)
    bench.place("A", at(2))
    bench.run(60)
    bench.restart(strategy("tree-fdp", **options))
    bench.run(4 * BOUND)
    assert bench.order("A").status == "delivered"


def test_its_caveats_name_each_departure_from_the_papers_setting():
    faithful = strategy("tree-fdp", worst_wait_s=BOUND)
    (only,) = faithful.caveats(bench_on(FORK, faithful, 0).snapshot())
    assert "beam search" in only
    guessing = strategy("tree-fdp")
    town = Bench(guessing, kitchens=[kitchen("a"), kitchen("b")], max_aboard_s=600)
    said = " ".join(guessing.caveats(town.snapshot()))
    for words in ("one kitchen", "no time", "a tree", "capacity is 4", "aboard", "worst_wait_s"):
        assert words in said

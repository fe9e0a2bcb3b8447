from collections import defaultdict

import pytest

from dispatch.api import ReasonCode
from dispatch.testing import START, Bench, StrategyContract, strategy
from dispatch_strategies.trees.tree import Tree
from tests.support.trees import at, bench_on

# Two tours of 2,000 m take these, as 4 + 3 + 3 each. Packing the longest first takes three.
STAR = Tree([0] * 7, [0, 400, 400, 300, 300, 300, 300])


@pytest.mark.long
class TestCollectingWithARange(StrategyContract):
    def make_strategy(self):
        return strategy("range-tours", range_m=12_000, collect_s=600)


def tours_of(bench, orders):
    bench.run(4 * 3600)
    tours = defaultdict(list)
    for order in map(bench.order, orders):
        tours[order.picked_up_at, order.vehicle].append(order.id)
    return list(tours.values())


@pytest.mark.parametrize(
    ("options", "reported_m"),
    [
        ({"name": "range-tours", "range_m": 2000}, None),
        ({"name": "range-tours", "range_m": 9000}, 2000),
        ({"name": "range-tours"}, 2000),
    ],
)
def test_a_shelf_goes_in_the_fewest_tours_that_the_range_allows(options, reported_m):
    bench = bench_on(STAR, strategy(**options), 0)
    for robot in "abc":
        bench.online(robot, at(0), range_m=reported_m)
    for node in range(1, 7):
        bench.place(str(node), at(node))
    tours = tours_of(bench, "123456")
    assert [sum(STAR.lengths[int(order)] for order in tour) for tour in tours] == [1000, 1000]


def test_as_a_router_it_plans_for_the_range_that_vehicles_report():
    batcher = {"name": "windows", "epsilon": 1, "worst_wait_s": 1800}
    bench = bench_on(STAR, strategy("pipeline", batcher=batcher, router="range-tours"), 0)
    for robot in "abc":
        bench.online(robot, at(0), range_m=2000)
    for node in range(1, 7):
        bench.place(str(node), at(node))
    assert len(tours_of(bench, "123456")) == 2


def test_an_order_at_the_very_edge_of_the_range_shares_its_tour():
    bench = bench_on(Tree([0, 0, 1], [0, 300, 700]), strategy("range-tours", range_m=2000), 2)
    bench.place("on the way", at(1))
    bench.place("edge", at(2))
    assert len(tours_of(bench, ["on the way", "edge"])) == 1


def test_an_order_beyond_the_range_is_held_with_that_reason():
    bench = bench_on(STAR, strategy("range-tours", range_m=700), 1)
    bench.place("far", at(1))
    bench.place("near", at(3))
    bench.run(3600)
    assert bench.order("near").status == "delivered"
    assert bench.order("far").reason.code == ReasonCode.RANGE


def test_the_tour_with_the_most_urgent_order_leaves_first():
    bench = bench_on(STAR, strategy("range-tours", range_m=800), 1)
    for node in range(1, 7):
        bench.place(str(node), at(node), priority=int(node == 4))
    bench.run(1)
    assert bench.order("4").picked_up_at == START


@pytest.mark.parametrize(("shift_s", "leaves_after_s"), [(9000, 600), (700, 100)])
def test_it_collects_for_as_long_as_asked_and_the_shifts_allow(shift_s, leaves_after_s):
    bench = bench_on(STAR, strategy("range-tours", collect_s=600), 0)
    bench.online("robot", at(0), shift_ends_at=START + shift_s)
    bench.place("A", at(1))
    bench.run(50)
    assert bench.order("A").reason.code == ReasonCode.BATCHING
    bench.place("B", at(2))
    bench.run(600)
    assert {bench.order(order).picked_up_at for order in "AB"} == {START + leaves_after_s}


def test_it_never_claims_the_papers_ratio():
    tours = strategy("range-tours")
    (on_a_tree,) = tours.caveats(bench_on(STAR, tours, 0).snapshot())
    assert "1.691" in on_a_tree
    assert any("a tree" in caveat for caveat in tours.caveats(Bench(tours).snapshot()))

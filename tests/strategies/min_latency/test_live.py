"""The strategy and the router on the real core. test_papers.py holds what all papers share."""

import pytest

from dispatch.api import Dropoff
from dispatch.testing import Bench, StrategyContract, kitchen, strategy


def dropoffs(plan):
    trips = {
        v: [s.order for s in steps if isinstance(s, Dropoff)] for v, steps in plan.trips.items()
    }
    return {vehicle: orders for vehicle, orders in trips.items() if orders}


@pytest.mark.long
class TestTheRouterInAPipeline(StrategyContract):
    def make_strategy(self):
        router = {"name": "min-latency", "effort": 0.2}
        return strategy("pipeline", batcher="windows", router=router)


def lopsided(bench, **near):
    """The shortest route serves the west first, and the least total wait the crowd in the east."""
    bench.online("ana")
    bench.place("west", (-900, 0), **near)
    for number in range(3):
        bench.place(f"east{number}", (1000 + number, 0))
    return dropoffs(bench.plan())["ana"]


@pytest.mark.parametrize("effort", [0, 1])
def test_a_crowd_is_served_before_a_nearer_lone_customer(effort):
    bench = Bench(strategy("min-latency", effort=effort), dropoff_s=0)
    assert lopsided(bench)[-1] == "west"


@pytest.mark.parametrize("trait", ["priority", "age"])
def test_an_urgent_or_old_order_outweighs_the_crowd(trait):
    bench = Bench(strategy("min-latency"), dropoff_s=0)
    long_ago = {"placed_at": bench.now - 3000, "ready_at": bench.now - 3000}
    assert lopsided(bench, **{"priority": 2} if trait == "priority" else long_ago)[0] == "west"


def test_a_far_order_does_not_starve_while_near_ones_keep_coming():
    bench = Bench(strategy("min-latency"), capacity=1)
    bench.online("ana")
    bench.place("far", (1500, 0))
    for number in range(40):
        bench.place(f"near{number}", (0, 300))
        bench.run(360)
    assert bench.order("far").status == "delivered"


def test_vehicles_part_ways_and_each_gets_only_what_it_can_take():
    bench = Bench(strategy("min-latency"))
    bench.online("bike")
    bench.online("robot", range_m=1500)
    for name, x in {"far": 3000, "farther": 3100, "near": -500}.items():
        bench.place(name, (x, 0))
    assert dropoffs(bench.plan()) == {"bike": ["far", "farther"], "robot": ["near"]}


def test_an_order_is_left_for_a_vehicle_that_is_nearly_back():
    bench = Bench(strategy("min-latency"))
    bench.online("ben")
    bench.place("first", (100, 0))
    bench.run(100)
    bench.online("ana")
    bench.place("east", (3000, 0))
    bench.place("west", (-3100, 0))
    assert len(dropoffs(bench.plan())["ana"]) == 1
    bench.run(3600)
    assert {bench.order(name).vehicle for name in ("east", "west")} == {"ana", "ben"}


def test_each_kitchen_gets_the_vehicle_beside_it():
    bench = Bench(strategy("min-latency"), kitchens=[kitchen("a"), kitchen("b", (5000, 0))])
    bench.online("at-b", (5000, 100))
    bench.online("at-a", (0, 100))
    for number in range(4):
        bench.place(f"o{number}", (2500, 10 * number), kitchen="aabb"[number])
    loads = {vehicle: sorted(orders) for vehicle, orders in dropoffs(bench.plan()).items()}
    assert loads == {"at-a": ["o0", "o1"], "at-b": ["o2", "o3"]}


def test_a_shelf_too_long_for_one_round_gets_another_at_once():
    bench = Bench(strategy("min-latency", effort=0), capacity=60)
    bench.online("ana")
    for number in range(61):
        bench.place(f"o{number}", (500, number))
    plan = bench.plan()
    assert (len(dropoffs(plan)["ana"]), plan.wake_at) == (60, bench.now + 1)


def test_the_router_routes_every_order_of_a_batch_too_large_to_plan_at_once():
    router = strategy("pipeline", router={"name": "min-latency", "effort": 0}).options.router
    bench = Bench(strategy("shelf"))
    for number in range(70):
        bench.place(f"o{number}", (37 * number % 900, 91 * number % 700), size=1 + number % 2)
    snapshot = bench.snapshot()
    routes = router.route(snapshot.waiting, 4, snapshot)
    assert sorted(order.number for route in routes for order in route) == sorted(
        order.number for order in snapshot.waiting
    )
    assert max(sum(order.size for order in route) for route in routes) == 4


def test_the_caveats_name_what_the_config_breaks():
    def caveats(count_return=False, **zone):
        bench = Bench(strategy("min-latency", count_return=count_return), **zone)
        return " ".join(bench.strategy.caveats(bench.snapshot()))

    assert caveats(capacity=30) == ""
    assert "way back" in caveats(capacity=30, count_return=True)
    assert "batch of 4" in caveats(capacity=4)
    assert "one kitchen" in caveats(capacity=30, kitchens=[kitchen("a"), kitchen("b", (9, 9))])

import random

import pytest

from dispatch.api import Dropoff, Give, Order, Pickup, StopFailed, Take, VehiclePosition
from dispatch.testing import START, Bench, StrategyContract, kitchen, point, strategy
from dispatch.travel.straight import Straight, StraightOptions
from dispatch_strategies.lookahead import districts
from dispatch_strategies.lookahead.memory import Memory
from dispatch_strategies.lookahead.options import LookaheadOptions
from dispatch_strategies.lookahead.prices import expected_worst
from dispatch_strategies.lookahead.setting import Setting
from tests.support.zones import Scripted, assign_pair, complete, report, stops, told

TWO_KITCHENS = [kitchen("busy"), kitchen("quiet", (4000, 0))]


class TestForTheWorstWait(StrategyContract):
    def make_strategy(self):
        return strategy("lookahead")


class TestForTheMeanWait(StrategyContract):
    def make_strategy(self):
        return strategy("lookahead", objective="mean", reposition=False)


class TestInDistricts(TestForTheWorstWait):
    @pytest.fixture(autouse=True)
    def _small_districts(self, monkeypatch):
        monkeypatch.setattr(districts, "MOST_VEHICLES", 1)


def lookahead(kitchens=(), travel=None, **options):
    return Bench(strategy("lookahead", **options), kitchens=kitchens, travel=travel)


def sequence(bench, ids):
    bench.run(6 * 3600)
    return sorted(ids, key=lambda id: bench.order(id).ended_at)


def test_a_ready_order_and_a_free_vehicle_make_a_trip_at_once():
    bench = lookahead()
    bench.online("ana")
    bench.place("A", (1000, 0))
    bench.plan()
    assert stops(bench, "ana") == ["pickup A", "dropoff A"]


def test_it_waits_for_a_neighbours_bag_that_is_nearly_ready():
    bench = lookahead()
    bench.online("ana")
    bench.place("A", (2000, 0))
    bench.place("B", (2100, 0), ready_at=START + 240)
    bench.plan()
    assert (stops(bench, "ana"), bench.order("A").reason.code) == ([], "batching")
    bench.run(3600)
    assert bench.order("A").picked_up_at == bench.order("B").picked_up_at == START + 240


def test_it_sends_a_vehicle_just_in_time():
    bench = lookahead()
    bench.online("ana", (500, 0))
    bench.place("A", (0, 1000), ready_at=START + 900)
    bench.run(738)
    assert stops(bench, "ana") == []
    bench.run(3600)
    assert bench.order("A").picked_up_at == pytest.approx(START + 900)


def test_etas_come_from_a_plan_that_is_several_trips_deep():
    bench = lookahead()
    bench.online("ana", capacity=1)
    for id, place in zip("ABCD", [(3000, 0), (0, 400), (-1500, 0), (0, -800)], strict=True):
        bench.place(id, place)
    etas = bench.plan().etas
    bench.run(3 * 3600)
    assert etas == pytest.approx({id: bench.order(id).ended_at for id in "ABCD"}, abs=0.01)


@pytest.mark.parametrize(("objective", "first"), [("worst", "old"), ("mean", "new")])
def test_the_objective_decides_between_an_old_far_order_and_new_near_ones(objective, first):
    bench = lookahead(objective=objective)
    bench.online("ana", capacity=1)
    bench.place("old", (3000, 0), placed_at=START - 3000)
    for id in ("new", "newer"):
        bench.place(id, (0, 50 * len(id)))
    assert sequence(bench, ["old", "new", "newer"])[0] == first


@pytest.mark.parametrize("fields", [{}, {"priority": 2}, {"promised_at": START + 600}])
def test_a_priority_or_a_promise_puts_a_farther_order_first(fields):
    bench = lookahead(objective="mean")
    bench.online("ana", capacity=1)
    bench.place("near", (0, 800))
    bench.place("far", (2000, 0), **fields)
    assert sequence(bench, ["near", "far"])[0] == ("far" if fields else "near")


@pytest.mark.parametrize(("limit_s", "bundle"), [(720, "pickup A B"), (600, "pickup A")])
def test_a_bundle_that_would_be_too_long_aboard_is_split(limit_s, bundle):
    bench = Bench(strategy("lookahead"), max_aboard_s=limit_s)
    bench.online("ana")
    bench.place("A", (2000, 0))
    bench.place("B", (2395, 0))
    bench.plan()
    assert stops(bench, "ana")[0] == bundle


def test_the_fast_vehicle_takes_the_far_order():
    bench = lookahead(travel=Straight(StraightOptions(profiles={"foot": 5, "car": 40})))
    bench.online("driver", profile="car", capacity=1)
    bench.online("walker", profile="foot", capacity=1)
    bench.place("near", (200, 0))
    bench.place("far", (-5000, 0))
    bench.plan()
    assert (bench.order("near").vehicle, bench.order("far").vehicle) == ("walker", "driver")


def test_jitter_does_not_flip_an_order_but_a_much_closer_courier_takes_it():
    rng, bench = random.Random(1), lookahead()
    for courier in ("ana", "ben"):
        bench.online(courier, (2500, 0))
    bench.place("A", (0, 1000))
    for _ in range(30):
        for courier in ("ana", "ben"):
            report(bench, VehiclePosition, courier, location=point(rng.uniform(2470, 2530), 0))
        bench.plan()
        bench.now += 1
    assert len({order.vehicle for order in told(bench.notices, Order)} - {None}) == 1
    bench.online("cy")
    bench.plan()
    assert bench.order("A").vehicle == "cy"


def test_an_order_booked_for_later_is_on_time_and_is_not_the_worst_wait():
    bench = lookahead()
    bench.online("ana")
    bench.place("booked", (2000, 0), ready_at=START + 3 * 3600)
    bench.run(3 * 3600 - 300)
    bench.place("now", (-1500, 0))
    bench.run(3600)
    assert bench.order("booked").picked_up_at == pytest.approx(START + 3 * 3600)
    assert bench.snapshot().memory["history"]["worst_wait_s"] < 3600


def serve_from_the_busy_kitchen(bench):
    bench.online("ana")
    bench.place("A", (3000, 500), kitchen="busy")
    bench.plan()
    complete(bench, "ana")
    complete(bench, "ana")
    bench.now += 60
    bench.plan()


@pytest.mark.parametrize("reposition", [True, False])
def test_an_idle_vehicle_goes_to_where_the_orders_have_been(reposition):
    bench = lookahead(TWO_KITCHENS, reposition=reposition)
    serve_from_the_busy_kitchen(bench)
    assert [stop.kitchen for stop in bench.trip("ana").stops] == ["busy"] * reposition


def test_an_order_booked_for_later_ties_up_no_vehicle():
    bench = lookahead(TWO_KITCHENS)
    bench.place("booked", (4000, 500), kitchen="quiet", ready_at=START + 3 * 3600)
    serve_from_the_busy_kitchen(bench)
    assert [stop.kitchen for stop in bench.trip("ana").stops] == ["busy"]
    bench.run(4 * 3600)
    assert bench.order("booked").picked_up_at == pytest.approx(START + 3 * 3600)


def test_a_ready_order_whose_vehicle_is_moving_elsewhere_is_not_said_to_be_batched():
    bench = lookahead(TWO_KITCHENS)
    serve_from_the_busy_kitchen(bench)
    bench.place("B", (4000, 500), kitchen="quiet")
    bench.plan()
    assert (stops(bench, "ana"), bench.order("B").reason.code) == (["move"], "vehicles_busy")


def test_a_bag_does_not_wait_for_one_whose_ready_time_slips():
    bench = lookahead()
    assign_pair(bench)
    bench.update("B", ready_at=START + 900)
    etas = bench.plan().etas
    assert stops(bench, "ana") == ["pickup A", "dropoff A"]
    bench.run(3600)
    assert bench.order("B").picked_up_at == pytest.approx(START + 900)
    assert bench.order("B").ended_at == pytest.approx(etas["B"])


def test_a_vehicle_that_refuses_to_reposition_is_not_asked_again():
    bench = lookahead(TWO_KITCHENS)
    serve_from_the_busy_kitchen(bench)
    report(bench, StopFailed, "ana", stop=bench.trip("ana").stops[0].id)
    revision = bench.trip("ana").revision
    bench.run(600)
    assert bench.trip("ana").revision == revision


def test_a_backlog_beyond_the_plans_horizon_is_served_and_has_etas():
    bench = lookahead()
    bench.online("ana")
    for number in range(20):
        bench.place(f"huge{number}", (500, 0), size=9)
    ids = [f"o{number}" for number in range(40)]
    for number, id in enumerate(ids):
        bench.place(id, (500, 10 * number))
    bench.plan()
    assert all(bench.order(id).eta for id in ids)
    bench.run(6 * 3600)
    assert {bench.order(id).status for id in ids} == {"delivered"}


def test_it_takes_over_the_trips_of_another_strategy():
    bench = Bench(strategy("shelf"))
    bench.online("ana", (600, 0))
    bench.place("A", (1000, 0))
    bench.place("B", (1200, 0))
    bench.plan()
    trip = bench.trip("ana")
    bench.restart(strategy("lookahead"))
    bench.plan()
    assert bench.trip("ana") == trip


def test_it_plans_around_a_handover_that_another_strategy_arranged():
    meeting = point(1000, 0)
    relay = {
        "ana": [Pickup(["A", "B"]), Give("B", "ben", meeting), Dropoff("A")],
        "ben": [Take("B", "ana", meeting), Dropoff("B"), Pickup("C"), Dropoff("C")],
    }
    bench = Bench(Scripted(trips=relay))
    for courier in relay:
        bench.online(courier)
    for id, place in {"A": (1500, 0), "B": (1000, 3000), "C": (-500, 0)}.items():
        bench.place(id, place)
    bench.plan()
    bench.restart(strategy("lookahead"))
    bench.place("D", (0, -700))
    bench.run(2 * 3600)
    assert {bench.order(id).status for id in "ABCD"} == {"delivered"}
    assert (bench.order("B").passed_on_by, bench.order("C").vehicle) == (("ana",), "ana")


def test_a_van_leaves_full_from_a_long_queue():
    bench = lookahead(objective="mean", effort=0.1)
    bench.online("van", capacity=40)
    for number in range(40):
        bench.place(f"o{number}", (30_000, 10 * number))
    bench.plan()
    assert len(bench.trip("van").stops[0].orders) == 40


def test_the_guess_at_the_worst_wait_follows_a_long_queue_part_of_the_way():
    bench = lookahead()
    bench.online("ana", capacity=1)
    for number in range(6):
        bench.place(f"o{number}", (3000, 0))
    bench.plan()
    snapshot = bench.snapshot()
    setting = Setting(snapshot, LookaheadOptions(), Memory.read(snapshot.memory).history)
    waits = [(order.eta - START) / 60 for order in snapshot.orders.values()]
    assert 3 * min(waits) < expected_worst(setting, min(waits)) < max(waits)

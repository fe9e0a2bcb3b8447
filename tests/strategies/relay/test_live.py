"""The strategy on the real core, where vehicles must get to a handover and may be too few."""

import pytest

from dispatch.api import Alert, Give, StopKind, Trip, VehicleOffDuty
from dispatch.testing import START, Bench, StrategyContract, point, strategy

TOWER = (2000, 0)
ORDERS = [f"o{number}" for number in range(6)]


@pytest.mark.long
class TestWithRunners(StrategyContract):
    def make_strategy(self):
        return strategy("relay", runners=1, epsilon=0.1)


def tower(options=None, **zone):
    """A van at the kitchen, and six orders for one building, to go in runs of two."""
    bench = Bench(strategy("relay", **{"gather_s": 0} | (options or {})), **zone)
    bench.online("van", capacity=8)
    for number, name in enumerate(ORDERS):
        bench.place(name, (TOWER[0] + number, 0))
    return bench


def couriers(bench):
    bench.run(4 * 3600)
    assert all(bench.order(name).status == "delivered" for name in ORDERS)
    return [bench.order(name).vehicle for name in ORDERS]


def last_dropoff(bench):
    return max(bench.order(name).ended_at for name in ORDERS) - START


def test_the_van_hands_each_run_but_the_last_to_a_courier_who_is_near():
    bench, unaided = tower(), tower()
    bench.online("ana", TOWER, capacity=2)
    bench.online("ben", (2000, 1000), capacity=2)
    assert couriers(bench) == ["ana", "ana", "ben", "ben", "van", "van"]
    assert couriers(unaided) == ["van"] * 6
    assert last_dropoff(bench) == last_dropoff(unaided) - 4 * (120 - 20)
    assert not [notice for notice in bench.notices if isinstance(notice, Alert)]


def test_with_too_few_couriers_the_van_delivers_the_rest():
    bench = tower()
    bench.online("ana", TOWER, capacity=2)
    assert couriers(bench) == ["ana", "ana", "van", "van", "van", "van"]


def test_a_courier_who_is_too_far_for_the_first_run_takes_the_second():
    bench = tower()
    bench.online("ana", (2000, 3500), capacity=2)
    assert couriers(bench) == ["van", "van", "ana", "ana", "van", "van"]


@pytest.mark.parametrize(
    "courier",
    [{"location": (2000, 9000)}, {"range_m": 500}, {"shift_ends_at": START + 300}],
    ids=["far", "flat", "leaving"],
)
def test_a_courier_who_cannot_help_is_not_asked(courier):
    bench = tower()
    bench.online("ana", **{"location": TOWER} | courier)
    assert list(bench.plan().trips) == ["van"]
    assert couriers(bench) == ["van"] * 6


def test_the_van_delivers_if_the_courier_leaves_before_the_handover():
    bench = tower()
    bench.online("ana", TOWER)
    bench.run(200)
    assert StopKind.TAKE in [stop.kind for stop in bench.trip("ana").stops]
    bench.send(VehicleOffDuty(at=bench.now, vehicle="ana"))
    assert couriers(bench) == ["van"] * 6


def test_a_restart_between_pickup_and_handover_changes_nothing():
    steady, restarted = tower(), tower()
    for bench in (steady, restarted):
        bench.online("ana", TOWER)
        bench.run(200)
    restarted.restart(strategy("relay", gather_s=0))
    assert couriers(steady) == couriers(restarted)
    assert [n for n in steady.notices if isinstance(n, Trip)] == [
        n for n in restarted.notices if isinstance(n, Trip)
    ]


def test_a_runner_stays_out_and_the_van_comes_home():
    bench = tower({"runners": 1})
    bench.online("ana")
    assert "ana" in couriers(bench)
    places = {name: view.location.x for name, view in bench.snapshot().vehicles.items()}
    assert places == {"van": 0, "ana": pytest.approx(TOWER[0], abs=6)}


def test_runs_shrink_to_what_the_couriers_can_carry():
    bench = tower()
    bench.online("ana", TOWER, capacity=1)
    assert couriers(bench) == ["ana"] + ["van"] * 5


def test_a_runner_who_has_long_been_of_no_use_moves_to_where_one_was_missed():
    bench = Bench(strategy("relay", gather_s=0, runners=1))
    bench.online("van", capacity=8)
    bench.online("ana", (9000, 0))
    bench.run(1000)
    for name in ORDERS:
        bench.place(name, TOWER)
    assert couriers(bench) == ["van"] * 6
    assert bench.snapshot().vehicles["ana"].location == point(*TOWER)


def test_a_runner_fetches_what_no_carrier_can():
    bench = Bench(strategy("relay", runners=1))
    bench.online("robot", capacity=8, range_m=1000)
    bench.online("ana", capacity=2)
    bench.place("far", (3000, 0))
    bench.run(3600)
    assert (bench.order("far").vehicle, bench.order("far").status) == ("ana", "delivered")


def test_districts_far_apart_get_a_carrier_each():
    bench = tower()
    bench.online("other", capacity=8)
    bench.place("west", (-2000, 0))
    trips = bench.plan().trips.values()
    assert sorted(len(steps[0].orders) for steps in trips) == [1, 6]


def test_a_deadline_that_cannot_be_met_gives_way_to_the_least_possible():
    bench = tower({"deadline_s": 1})
    bench.online("ana", TOWER)
    assert any(isinstance(step, Give) for step in bench.plan().trips["van"])


def test_the_first_order_waits_for_others_and_says_so():
    bench = tower({"gather_s": 90})
    plan = bench.plan()
    assert (plan.trips, plan.wake_at) == ({}, START + 90)
    assert bench.order("o0").reason.code == "batching"


def test_the_caveats_name_what_the_config_breaks():
    def caveats(options=None, **zone):
        bench = tower(options, **{"capacity": 12} | zone)
        return list(bench.strategy.caveats(bench.snapshot()))[1:]

    assert caveats() == []
    assert "not for 11 bags" in caveats(capacity=11)[0]
    assert "handover_s" in caveats(handover_s=121)[0]
    assert "deadline_s" in caveats({"deadline_s": 60})[0]


def test_a_group_too_large_for_one_carrier_is_shared_at_once():
    bench = Bench(strategy("relay", gather_s=0), capacity=2)
    for number in range(3):
        bench.online(f"v{number}")
    for name in ORDERS:
        bench.place(name, TOWER)
    assert [len(steps[0].orders) for steps in bench.plan().trips.values()] == [2, 2, 2]

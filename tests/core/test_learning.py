import inspect

import pytest

from dispatch.api import StopArrived, Travel
from dispatch.model.paced import PacedTravel
from dispatch.testing import Bench, point, strategy
from tests.support.zones import complete, report

KILOMETRE = point(0, 0), point(1000, 0)


def deliver_ten(*, drive_s, half_stop_s=60, says_arrived=True, profile=None, **fleet):
    """Each is 3 km away: ten minutes at the configured speed."""
    bench = Bench(strategy("fifo", return_to_kitchen=False), **fleet)
    for number in range(10):
        bench.now += 3600
        bench.online("ana", profile=profile)
        bench.place(f"o{number}", (3000, 0))
        bench.plan()
        complete(bench, "ana")
        bench.now += 60 + drive_s
        if says_arrived:
            report(bench, StopArrived, "ana", stop=bench.trip("ana").stops[0].id)
        bench.now += half_stop_s
        complete(bench, "ana")
    return bench


def slowness(bench, profile=None):
    return bench.snapshot().travel.seconds(*KILOMETRE, profile) / 200


@pytest.mark.parametrize("says_arrived", [True, False])
@pytest.mark.parametrize("factor", [0.7, 1.5])
def test_the_real_pace_is_learnt_and_outlives_a_restart(factor, says_arrived):
    bench = deliver_ten(drive_s=600 * factor, says_arrived=says_arrived)
    bench.restart(bench.strategy)
    assert slowness(bench) == pytest.approx(factor, abs=0.08)


def test_the_time_at_the_door_is_learnt_apart_from_the_driving():
    bench = deliver_ten(drive_s=600, half_stop_s=150)
    assert (slowness(bench), bench.snapshot().dropoff_s) == (1, 270)


def test_the_time_at_the_kitchen_is_learnt_unless_the_food_was_awaited():
    for cooking_s, pickup_s in [(0, 220), (100, 120)]:
        bench = Bench(strategy("fifo", return_to_kitchen=False))
        bench.online("ana")
        bench.place("A", (1000, 0))
        bench.plan()
        complete(bench, "ana")
        bench.now += 320
        complete(bench, "ana")
        bench.place("B", (1000, 0))
        bench.plan()
        bench.now += 260
        report(bench, StopArrived, "ana", stop=bench.trip("ana").stops[0].id)
        bench.update("B", ready_at=bench.now + cooking_s)
        bench.now += 210
        complete(bench, "ana")
        assert bench.snapshot().pickup_s == pickup_s


def test_each_profile_has_a_pace_of_its_own():
    bench = deliver_ten(drive_s=1200, profile="foot")
    assert slowness(bench, "foot") > 1.8
    assert slowness(bench) == slowness(bench, "car") == 1


@pytest.mark.parametrize(
    "fields", [{"drive_s": 600}, {"drive_s": 5}, {"drive_s": 3000}, {"learn_pace": False}]
)
def test_nothing_changes_if_on_time_or_tapped_at_odd_times_or_turned_off(fields):
    snapshot = deliver_ten(**{"drive_s": 900} | fields).snapshot()
    assert not isinstance(snapshot.travel, PacedTravel)


def test_the_paced_model_passes_on_every_question():
    methods = {name for name, _ in inspect.getmembers(Travel, inspect.isfunction)}
    assert methods <= vars(PacedTravel).keys()

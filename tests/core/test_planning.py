import math
import sys

import pytest

from dispatch.api import (
    Alert,
    Dropoff,
    Location,
    Move,
    OrderCancelled,
    Pickup,
    Plan,
    StopCompleted,
    VehicleOffDuty,
    VehiclePosition,
)
from dispatch.core.planning import NamedStrategy, propose
from dispatch.testing import START, Bench, kitchen, point, strategy
from tests.support.zones import Scripted, assign_pair, complete, report, stops, told

SHELF = NamedStrategy("shelf", strategy("shelf"))


def run(*ids):
    return [Pickup(ids), *map(Dropoff, ids)]


def proposal_of(bench, planner, fallback=SHELF):
    return propose(NamedStrategy("trial", planner), fallback, bench._zone.snapshots(bench.now))


@pytest.fixture
def zone():
    bench = Bench(Scripted(), kitchens=[kitchen("west"), kitchen("east", (900, 0))])
    bench.online("ana", capacity=2)
    bench.online("robot", range_m=1500)
    bench.online("leaving", (500, 0), shift_ends_at=START + 100)
    for id in "ABC":
        bench.place(id, (0, 1000))
    bench.place("E", (0, 1000), kitchen="east")
    return bench


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"trips": {"ana": run("A", "B", "C")}}, "capacity"),
        ({"trips": {"robot": run("A")}}, "range"),
        ({"trips": {"leaving": run("A")}}, "shift"),
        ({"trips": {"ana": run("A") + run("A")}}, "2 times"),
        ({"trips": {"ana": run("Z")}}, "not open"),
        ({"trips": {"zed": run("A")}}, "'zed'"),
        ({"trips": {"ana": run("A", "E")}}, "single kitchen"),
        ({"trips": {"ana": [Pickup([])]}}, "one or more"),
        ({"trips": {"ana": [Pickup(["A"])]}}, "never dropped"),
        ({"trips": {"ana": run("A")[::-1]}}, "without being aboard"),
        ({"trips": {"ana": ["A"]}}, "not a Pickup"),
        ({"trips": {"ana": [Move(Location(node="n"))]}}, "x and y"),
        ({"trips": {"ana": [Move(point(math.nan, 0))]}}, "malformed"),
        ({"trips": None}, "malformed"),
        ({"held": {"A": "because"}}, "malformed"),
        ({"held": {"A": object()}}, "held"),
        ({"etas": {"A": math.inf}}, "not a time"),
        ({"wake_at": math.nan}, "not a time"),
        ({"memory": {"key": object()}}, "memory"),
    ],
)
def test_an_invalid_plan_gives_way_to_the_fallback_and_an_alert(zone, fields, words):
    outcome = zone._zone.adopt(proposal_of(zone, Scripted(**fields)), zone.now)
    (alert,) = told(outcome.notices, Alert)
    assert (alert.code, alert.strategy) == ("invalid_plan", "trial")
    assert words in alert.text
    assert (outcome.event.strategy, zone.order("A").vehicle) == ("shelf", "ana")


@pytest.mark.parametrize("planner", [lambda _: 1 / 0, lambda _: sys.exit(), lambda _: None])
def test_a_failing_strategy_raises_one_alert_a_minute(zone, planner):
    zone._zone.adopt(proposal_of(zone, SHELF.strategy), zone.now)
    alerts = []
    for _ in range(61):
        alerts += told(
            zone._zone.adopt(proposal_of(zone, Scripted(planner)), zone.now).notices, Alert
        )
        zone.now += 1
    assert len(alerts) == 2


def test_if_the_fallback_fails_too_the_orders_wait(zone):
    broken = Scripted(lambda _: 1 / 0)
    outcome = zone._zone.adopt(proposal_of(zone, broken, NamedStrategy("spare", broken)), zone.now)
    assert [alert.strategy for alert in told(outcome.notices, Alert)] == ["trial", "spare"]
    assert len(zone.snapshot().waiting) == 4


def test_a_pickup_is_never_before_the_food_is_ready(zone):
    zone.update("A", ready_at=START + 500)
    zone.strategy = Scripted(trips={"ana": [Pickup(["A"], not_before=START), Dropoff("A")]})
    zone.plan()
    assert zone.trip("ana").stops[0].not_before == START + 500


def test_a_vehicle_is_not_turned_round(zone):
    zone.strategy = Scripted(trips={"ana": run("E")})
    zone.plan()
    zone.strategy = Scripted(trips={"ana": run("A")})
    zone.plan()
    assert stops(zone, "ana") == ["move", "pickup A", "dropoff A"]
    assert (zone.trip("ana").stops[0].kitchen, zone.order("E").status) == ("east", "accepted")


def test_bags_aboard_are_not_replanned_but_later_trips_are(bench):
    assign_pair(bench)
    complete(bench, "ana")
    bench.place("C", (0, 500))
    bench.strategy = Scripted(trips={"ana": run("C")})
    bench.plan()
    assert stops(bench, "ana") == ["dropoff A", "dropoff B", "pickup C", "dropoff C"]
    bench.strategy = Scripted(trips={"ana": []})
    bench.plan()
    assert stops(bench, "ana") == ["dropoff A", "dropoff B"]


@pytest.mark.parametrize(
    "meanwhile", [OrderCancelled(at=START, id="A"), VehicleOffDuty(at=START, vehicle="ana")]
)
def test_a_plan_overtaken_by_events_is_dropped_in_part_without_blame(zone, meanwhile):
    zone.online("ben")
    proposal = proposal_of(zone, Scripted(trips={"ana": run("A"), "ben": run("B")}))
    zone.send(meanwhile)
    outcome = zone._zone.adopt(proposal, zone.now)
    assert (stops(zone, "ana"), stops(zone, "ben")) == ([], ["pickup B", "dropoff B"])
    assert outcome.calls_for_round
    assert not told(outcome.notices, Alert)


def test_a_new_position_does_not_void_a_plan(zone):
    proposal = proposal_of(zone, Scripted(trips={"ana": run("A")}))
    report(zone, VehiclePosition, "ana", location=point(10, 0))
    zone._zone.adopt(proposal, zone.now)
    assert zone.order("A").vehicle == "ana"


def test_an_order_picked_up_while_being_moved_stays_where_it_is(bench):
    assign_pair(bench)
    bench.online("ben")
    proposal = proposal_of(bench, Scripted(trips={"ana": run("B"), "ben": run("A")}))
    report(bench, StopCompleted, "ana", stop="s1")
    bench._zone.adopt(proposal, bench.now)
    assert (bench.order("A").vehicle, stops(bench, "ben")) == ("ana", [])


def test_memory_outlives_a_restart_and_is_a_copy():
    def count(snapshot):
        snapshot.memory["scribble"] = True
        return Plan(memory={"rounds": snapshot.memory.get("rounds", 0) + 1})

    bench = Bench(Scripted(count))
    bench.plan()
    bench.restart(Scripted(count))
    bench.plan()
    assert bench.snapshot().memory == {"rounds": 2}


def test_a_strategy_is_woken_when_it_asks():
    calls = []

    def note(snapshot):
        calls.append(snapshot.now - START)
        return Plan(wake_at=START + 17 if len(calls) == 1 else None)

    Bench(Scripted(note)).run(600)
    assert calls == [0, 17]

import pytest
from attrs import evolve

from dispatch.api import Assign, Pause, Release, Resume, deliver
from dispatch.model.events import Reloaded
from dispatch.testing import START, kitchen, point
from tests.support.zones import Scripted, assign_pair, command, complete, stops


def test_an_assigned_order_moves_and_no_strategy_can_take_it_back(bench):
    assign_pair(bench)
    bench.online("ben", (3000, 0))
    assert command(bench, Assign, order="A", vehicle="ben").ok
    assert stops(bench, "ana") == ["pickup B", "dropoff B"]
    assert stops(bench, "ben") == ["pickup A", "dropoff A"]

    bench.strategy = Scripted(trips={"ben": [], "ana": deliver([bench.order("A")])})
    with pytest.raises(AssertionError, match="still with vehicle 'ben'"):
        bench.plan()


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"order": "Z", "vehicle": "ben"}, "no order"),
        ({"order": "C", "vehicle": "zed"}, "unknown"),
        ({"order": "C", "vehicle": "ben"}, "capacity"),
        ({"order": "A", "vehicle": "ben"}, "release it first"),
    ],
)
def test_an_impossible_assignment_says_why(bench, fields, words):
    assign_pair(bench)
    complete(bench, "ana")
    bench.online("ben", capacity=1)
    bench.place("C", (500, 0), size=2)
    reply = command(bench, Assign, request="r", **fields)
    assert (reply.request, reply.ok) == ("r", False)
    assert words in reply.text


def test_a_person_may_release_a_bag_that_is_aboard(bench):
    assign_pair(bench)
    complete(bench, "ana")
    bench.online("ben")
    command(bench, Release, order="A")
    bench.plan()
    assert (stops(bench, "ana"), stops(bench, "ben")) == (["dropoff B"], ["pickup A", "dropoff A"])


def test_a_request_is_carried_out_once_even_across_a_restart(bench):
    first = command(bench, Pause, request="r1")
    command(bench, Resume, request="r2")
    bench.restart(bench.strategy)
    assert command(bench, Pause, request="r1") == first
    assign_pair(bench)


@pytest.mark.parametrize(("vehicle", "code"), [(None, "paused"), ("ana", "no_vehicle")])
def test_a_pause_holds_new_work_until_it_is_resumed(bench, vehicle, code):
    bench.online("ana")
    command(bench, Pause, vehicle=vehicle)
    bench.place("A", (1000, 0))
    bench.run(600)
    assert bench.order("A").reason.code == code
    command(bench, Resume, vehicle=vehicle)
    command(bench, Pause, vehicle=vehicle, at=START)
    bench.plan()
    assert bench.order("A").vehicle == "ana"


def test_a_reload_that_moves_a_kitchen_moves_its_stops(bench):
    assign_pair(bench)
    bench._zone.rules = evolve(bench._zone.rules, kitchens={"central": kitchen("central", (50, 0))})
    command(bench, Reloaded, ok=True, text="reloaded")
    assert bench.trip("ana").stops[0].location == point(50, 0)

"""From trips to orders, and from states to what the zone is told of its stops."""

import pytest

from dispatch.api import Alert, Assign, Location, StopArrived, StopCompleted, TripAccepted
from dispatch.links.vda5050.options import ActionOptions, RobotOptions
from dispatch.testing import Bench, strategy
from tests.links.cab import Cab, actions_in, error, kinds
from tests.support.zones import command, stops, told


def types(actions):
    return [action["actionType"] for action in actions]


def parameters(action):
    return {each["key"]: each["value"] for each in action["actionParameters"]}


def test_a_pick_is_released_only_at_the_kitchen_once_the_food_is_ready(cab, bench):
    bench.now += 30
    cab.say(x=-200)
    bench.place("A", (1000, 0), ready_at=bench.now + 60)
    (order,) = cab.plan()
    assert order["nodes"][0]["nodePosition"] == {
        "x": -200,
        "y": 0,
        "mapId": "hall",
        "allowedDeviationXY": 2,
    }
    assert (actions_in(order), types(actions_in(order, released=False))) == ([], ["pick", "drop"])

    assert cab.accept(order) + cab.drive() + cab.wait(59) == []
    assert len(told(cab.events, StopArrived)) == 1
    (update,) = cab.wait(1)
    assert (update["orderId"], update["orderUpdateId"]) == (order["orderId"], 1)
    assert update["nodes"][0] == [node for node in order["nodes"] if node["released"]][-1]
    assert types(actions_in(update)) == ["pick"]


def test_an_order_is_repeated_until_it_is_echoed_and_only_then_accepted(cab, bench):
    bench.place("A", (1000, 0))
    (order,) = cab.plan()
    assert cab.wait(1) + cab.say() == []
    (repeat,) = cab.wait(1)
    assert repeat == order | {"headerId": order["headerId"] + 1, "timestamp": repeat["timestamp"]}
    assert not told(cab.events, TripAccepted)

    assert cab.accept(repeat) + cab.wait(10) == []
    assert bench.trip("r").accepted_revision == bench.trip("r").revision


def test_an_unanswered_order_that_is_no_longer_wanted_is_not_replaced_unseen(cab, bench):
    bench.place("A", (1000, 0))
    (order,) = cab.plan()
    bench.cancel("A")
    bench.place("B", (500, 0))
    assert kinds(cab.plan() + cab.wait(2)) == ["stateRequest"] * 2
    assert kinds(cab.accept(order)) == ["cancelOrder"]


def test_only_a_finished_action_proves_a_delivery(laden, bench):
    laden.drive("RUNNING", short_by=1)
    assert bench.order("A").status == "picked_up"
    assert laden.drive("FINISHED") + laden.say() == []
    assert bench.order("A").status == "delivered"
    assert [each.orders for each in told(laden.events, StopCompleted)] == [("A",), ("A",)]


def test_an_action_that_is_never_reported_is_not_tried_twice(laden, bench):
    laden.state["actionStates"] = []
    (order,) = laden.drive()
    assert bench.order("A").reason.text == "the robot never said how its action ended"
    assert (stops(bench, "r"), actions_in(order)) == (["return A"], [])


@pytest.mark.parametrize("short_by", [0, 1], ids=["and goes on", "and halts"])
def test_a_failed_drop_fails_the_order_in_the_robots_words(laden, bench, short_by):
    laden.state["actionStates"][-1]["resultDescription"] = "nobody opened the lid"
    commands = laden.drive("FAILED", short_by=short_by)
    assert bench.order("A").reason.text == "nobody opened the lid"
    assert kinds(commands) == (["cancelOrder"] if short_by else ["order"])


def test_a_bag_that_was_not_picked_waits_again(cab, bench):
    bench.place("A", (1000, 0))
    bench.place("B", (1100, 0))
    cab.accept(*cab.plan())
    cab.drive("FAILED", "FINISHED")
    assert (bench.order("A").status, stops(bench, "r")) == ("accepted", ["dropoff B"])


def test_picks_that_our_own_cancellation_fails_are_tried_again(cab, bench):
    bench.place("A", (1000, 0))
    bench.place("B", (1100, 0))
    cab.accept(*cab.plan())
    bench.cancel("B")
    assert kinds(cab.wait(0)) == ["cancelOrder"]
    assert [parameters(pick)["loadId"] for pick in actions_in(*cab.clear())] == ["A"]
    assert not told(bench.notices, Alert)


def test_a_return_that_leaves_a_bag_aboard_raises_an_alert(cab, bench):
    bench.place("A", (1000, 0))
    bench.place("B", (1100, 0))
    cab.accept(*cab.plan())
    cab.accept(*cab.drive("FINISHED", "FINISHED"))
    bench.cancel("A")
    bench.cancel("B")
    cab.say(x=100)
    cab.accept(*cab.clear())
    cab.accept(*cab.drive())
    cab.drive("FINISHED", "FAILED")
    assert [alert.code for alert in told(bench.notices, Alert)] == ["return_failed"]


def test_a_change_of_address_cancels_the_order_and_starts_anew_from_where_it_stopped(laden, bench):
    bench.update("A", location=Location(x=-500, y=0))
    assert kinds(laden.wait(0) + laden.wait(1)) == ["cancelOrder"]
    (repeat,) = laden.wait(1)
    running = [{"actionId": repeat["actions"][0]["actionId"], "actionStatus": "RUNNING"}]
    assert laden.say(instantActionStates=running) + laden.wait(5) + laden.clear(x=120) == []

    (order,) = laden.say(instantActionStates=[running[0] | {"actionStatus": "FINISHED"}])
    assert order["orderId"] != laden.state["orderId"]
    assert [node["nodePosition"]["x"] for node in order["nodes"]] == [120, -500, -500]
    assert bench.order("A").status == "picked_up"


def test_work_added_behind_the_base_is_accepted_without_a_word_to_the_robot(laden, bench):
    bench.place("B", (500, 0))
    command(bench, Assign, order="B", vehicle="r")
    assert laden.wait(0) == []
    assert bench.trip("r").accepted_revision == bench.trip("r").revision


def test_a_drop_that_outran_its_cancellation_is_still_told(laden, bench):
    bench.cancel("A")
    laden.wait(0)
    assert laden.drive("FINISHED") == []
    assert [alert.code for alert in told(bench.notices, Alert)] == ["delivered_after_cancel"]
    assert stops(bench, "r") == []


@pytest.mark.parametrize(
    "refusal",
    [
        lambda order: error("noRouteError", orderId=order["orderId"], orderUpdateId=0),
        lambda order: error("vendorSpecific", orderId=order["orderId"]),
        lambda _: error("NO_ROUTE_TO_TARGET"),
    ],
)
def test_an_order_refused_three_times_goes_to_another(cab, bench, refusal):
    bench.place("A", (1000, 0))
    orders = cab.plan()
    for _ in range(8):
        orders += cab.say(errors=[refusal(orders[-1])]) + cab.wait(2)
    assert len({order["orderId"] for order in orders}) == 3
    assert types(actions_in(orders[-1], released=False)) == []
    (alert,) = told(bench.notices, Alert)
    assert alert.text.endswith(f"refused its order: {refusal(orders[0])['errorType']}")
    assert bench.order("A").status == "accepted"


def test_errors_about_other_things_refuse_nothing(cab, bench):
    cab.say(errors=[old := error("orderError")])
    bench.place("A", (1000, 0))
    (order,) = cab.plan()
    cab.say(errors=[old, error("dirtySensor"), error("orderError", orderId="another")])
    assert [each["orderId"] for each in cab.wait(2)] == [order["orderId"]]


def test_the_waiting_actions_of_a_past_horizon_are_cancelled_before_a_new_order(cab, bench):
    bench.place("A", (1000, 0))
    (order,) = cab.plan()
    cab.accept(order)
    cab.accept(*cab.drive("FINISHED"))
    cab.drive("FINISHED")
    (announced,) = actions_in(order, released=False)
    cab.say(actionStates=[{"actionId": announced["actionId"], "actionStatus": "WAITING"}])
    bench.place("B", (500, 0))
    assert kinds(cab.plan() + cab.say()) == ["cancelOrder", "order"]


def test_a_critical_error_is_met_with_a_new_order(laden, bench):
    assert kinds(laden.say(errors=[error("blocked", "CRITICAL")])) == ["cancelOrder"]
    assert types(actions_in(*laden.clear())) == ["drop"]


def test_a_robot_that_keeps_dropping_its_order_is_given_up_on(laden, bench):
    for _ in range(2):
        laden.accept(*laden.clear())
    laden.clear()
    assert bench.order("A").reason.text == "the robot dropped its order"


def test_a_robot_that_stops_wide_of_a_node_has_still_reached_it(cab, bench):
    cab.say(x=-200)
    bench.place("A", (1000, 0))
    cab.accept(*cab.plan())
    cab.state["nodeStates"][0]["nodePosition"]["x"] = -7
    assert types(actions_in(*cab.drive())) == ["pick"]


@pytest.mark.parametrize("hindrance", ["paused", "driving"])
def test_no_order_goes_to_a_robot_that_could_not_start_it(cab, bench, hindrance):
    cab.say(**{hindrance: True})
    bench.place("A", (1000, 0))
    assert cab.plan() == []
    assert kinds(cab.say(**{hindrance: False})) == ["order"]


def test_a_restart_leaves_a_robot_to_its_order_and_believes_its_actions(laden, bench):
    laden.restart()
    assert kinds(laden.connection("ONLINE")) == ["stateRequest"]
    assert laden.say(x=200) == []
    laden.restart()
    assert laden.drive("FINISHED") == []
    assert bench.order("A").status == "delivered"


def test_a_restart_does_not_take_a_cancelled_action_for_a_failed_one(cab, bench):
    bench.place("A", (1000, 0))
    cab.accept(*cab.plan())
    bench.place("B", (1000, 10))
    bench.plan()
    bench.cancel("A")
    (cancel,) = cab.wait(0)[0]["actions"]
    assert bench.trip("r").stops[0].orders == ("B",)
    cab.state["actionStates"].append({"actionId": cancel["actionId"], "actionStatus": "FINISHED"})
    bench.now += 2
    cab.restart()
    assert types(actions_in(*cab.clear())) == ["pick"]
    assert bench.order("B").status == "assigned"


def test_the_actions_of_an_earlier_journal_prove_nothing_in_a_new_one(laden, valid):
    laden.drive("FINISHED")
    bench = Bench(strategy("shelf"))
    bench.now += 86_400
    bench.online("r")
    bench.place("A", (1000, 0))
    bench.plan()
    cab = Cab(bench, valid)
    assert kinds(cab.say(**laden.state)) == ["order"]
    assert bench.order("A").status == "assigned"


def test_a_state_that_comes_late_is_passed_over(laden):
    late = laden.state | {"headerId": 0, "timestamp": "2000", "orderId": "", "nodeStates": []}
    assert laden.publish("uagv/v2/acme/r/state", late | {"actionStates": []}) == []
    laden.connection("ONLINE")
    assert laden.publish("uagv/v2/acme/r/state", late | {"actionStates": []}) == []


def test_actions_and_their_parameters_follow_the_config(bench, valid):
    cab = Cab(
        bench,
        valid,
        parameters={"lhd": "box", "height": 0.5},
        dropoff=ActionOptions(type="unlock", parameters={"loadId": "", "text": "{order}: {note}"}),
        robots=(RobotOptions(match="acme/*", parameters={"lhd": "tray"}),),
    )
    cab.say()
    bench.place("A", (1000, 0), note="ring {twice}")
    (order,) = cab.plan()
    (pick,), (drop,) = actions_in(order), actions_in(order, released=False)
    common = {"lhd": "tray", "height": 0.5}
    assert parameters(pick) == common | {"loadId": "A", "stationName": "central"}
    assert (drop["actionType"], parameters(drop)) == (
        "unlock",
        common | {"text": "A: ring {twice}"},
    )

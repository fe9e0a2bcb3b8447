"""Robots joining and leaving the fleet, and messages that cannot be read."""

import pytest

from dispatch.api import Alert, Location, Rejection, VehicleOnline, VehiclePosition
from dispatch.links.vda5050.options import RobotOptions
from dispatch.testing import Bench, strategy
from tests.links.cab import ROOT, Cab, actions_in, error, kinds
from tests.support.zones import told

LOST = {"x": 0, "y": 0, "mapId": "hall", "positionInitialized": False}


def test_a_robot_joins_once_it_reports_a_position(bench, valid):
    robots = (RobotOptions(match="other/*", capacity=9), RobotOptions(match="*/r", capacity=1))
    cab = Cab(bench, valid, capacity=3, profile="robot", robots=robots)
    assert kinds(cab.connection("ONLINE") + cab.wait(2)) == ["stateRequest"] * 2
    position = cab.state["agvPosition"]
    cab.say(agvPosition=None)
    cab.say(agvPosition=LOST)
    cab.say(agvPosition=position | {"x": 1e7})
    assert cab.events == []

    cab.say(agvPosition=position | {"x": 1.5})
    vehicle = cab.vehicle
    assert (vehicle.location, vehicle.capacity, vehicle.profile) == (Location(x=0, y=0), 1, "robot")


def test_only_what_has_changed_is_submitted(cab):
    for x in (0, 0.5, 1, 50, 50.5, 50, 50.5):
        cab.say(x=x)
    assert [each.location.x for each in cab.events] == [0, 50, 50.5]


def test_a_jump_is_borne_out_though_the_robot_then_stands_still(cab):
    cab.say(x=5000)
    assert cab.vehicle.location.x == 0
    cab.wait(1)
    cab.say()
    assert cab.vehicle.location.x == 5000


@pytest.mark.parametrize(
    ("battery", "full_range_m", "range_m"),
    [
        ({"batteryState": {"batteryCharge": 50, "reach": 700}}, 9000, 700),
        ({"batteryState": {"batteryCharge": 50}}, 9000, 4500),
        ({"batteryState": {"batteryCharge": 50}}, None, None),
        ({"powerSupply": {"stateOfCharge": 10, "range": 800}}, None, 800),
        ({"powerSupply": {"stateOfCharge": 10}}, 9000, 900),
    ],
)
def test_the_battery_becomes_a_range(bench, valid, battery, full_range_m, range_m):
    cab = Cab(bench, valid, full_range_m=full_range_m)
    cab.say(**battery)
    assert cab.vehicle.range_m == range_m


def test_a_robot_gets_work_once_it_has_charged_enough(cab, bench):
    bench.place("A", (1000, 0))
    cab.say(batteryState={"reach": 1500})
    assert cab.plan() == []
    cab.say(batteryState={"reach": 2100})
    assert kinds(cab.plan()) == ["order"]


@pytest.mark.parametrize(
    ("trouble", "status"),
    [
        ({"operatingMode": "MANUAL"}, "off_duty"),
        ({"operatingMode": "SOMETHING_NEW"}, "off_duty"),
        ({"errors": [error("motor", "FATAL")]}, "off_duty"),
        (
            {"orderId": "own", "nodeStates": [{"nodeId": "n", "sequenceId": 2, "released": True}]},
            "off_duty",
        ),
        ({"operatingMode": "INTERVENED"}, "offline"),
        ({"safetyState": {"eStop": "MANUAL"}}, "offline"),
        ({"safetyState": {"activeEmergencyStop": "REMOTE"}}, "offline"),
        ({"agvPosition": LOST}, "offline"),
    ],
)
def test_a_robot_in_trouble_is_left_alone_until_that_is_over(cab, bench, trouble, status):
    sound = dict(cab.state)
    bench.place("A", (1000, 0))
    assert cab.say(**trouble) + cab.plan() + cab.say() == []
    assert cab.vehicle.status == status
    cab.state = sound
    assert kinds(cab.say() + cab.plan()) == ["order"]


def test_manual_mode_on_the_way_raises_an_alert_and_fails_nothing(laden, bench):
    laden.clear(operatingMode="MANUAL")
    laden.wait(120)
    laden.say(x=300)
    laden.plan()
    assert [alert.code for alert in told(bench.notices, Alert)] == ["vehicle_offline"]

    (order,) = laden.say(operatingMode="AUTOMATIC")
    assert (order["nodes"][0]["nodePosition"]["x"], len(actions_in(order))) == (300, 1)
    assert bench.order("A").status == "picked_up"


def test_a_delivery_counts_though_it_is_heard_of_with_a_fault(laden, bench):
    laden.say(safetyState={"eStop": "AUTOACK"})
    laden.drive("FINISHED")
    assert (bench.order("A").status, laden.vehicle.status) == ("delivered", "offline")


@pytest.mark.parametrize(
    ("word", "status"),
    [
        ("CONNECTIONBROKEN", "offline"),
        ("CONNECTION_BROKEN", "offline"),
        ("OFFLINE", "off_duty"),
        ("HIBERNATING", "off_duty"),
    ],
)
def test_a_robot_that_left_while_the_daemon_was_down_is_missed(cab, word, status):
    cab.restart()
    cab.connection(word)
    cab.say()  # Its last state, which the farewell overtook.
    assert cab.vehicle.status == status
    cab.connection("ONLINE")
    cab.say()
    assert cab.vehicle.status == "online"


def test_the_will_of_a_robot_that_never_joined_means_nothing(bench, valid):
    cab = Cab(bench, valid)
    assert (cab.connection("CONNECTIONBROKEN"), cab.events) == ([], [])


def test_a_silent_robot_is_offline_until_it_speaks(cab):
    cab.wait(89)
    assert cab.vehicle.status == "online"
    cab.wait(1)
    assert cab.vehicle.status == "offline"
    cab.say()
    assert cab.vehicle.status == "online"


def test_a_robot_that_missed_its_trip_comes_back_without_moving(valid):
    bench = Bench(strategy("shelf"), answer_s=30)
    cab = Cab(bench, valid)
    cab.say()
    bench.place("A", (1000, 0))
    cab.plan()
    cab.wait(30)
    cab.plan()
    assert cab.vehicle.status == "offline"
    cab.say()
    assert cab.vehicle.status == "online"


def test_a_robot_that_moves_on_to_version_three_is_the_same_vehicle(cab, bench):
    cab.publish("vda5050/v3/acme/r/state", cab.state | {"version": "3.0.0", "headerId": 9})
    cab.connection("OFFLINE")
    bench.place("A", (1000, 0))
    assert [order["version"] for order in cab.plan()] == ["3.0.0"]


def test_two_makers_cannot_share_a_serial_number_unless_ids_tell_them_apart(cab, valid):
    cab.publish("uagv/v2/other/r/state", cab.state)
    assert [each.code for each in told(cab.events, Rejection)] == ["duplicate_id"]

    cab = Cab(cab.bench, valid, vehicle_id="{manufacturer}-{serial}")
    cab.say()
    cab.publish("uagv/v2/other/r/state", cab.state)
    assert [each.vehicle for each in told(cab.events, VehicleOnline)] == ["acme-r", "other-r"]


def test_a_retained_state_is_not_acted_on(cab):
    moved = cab.state | {"agvPosition": cab.state["agvPosition"] | {"x": 50}, "headerId": 9}
    cab.publish(f"{ROOT}/state", moved, retain=True)
    cab.publish(f"{ROOT}/connection", b"")
    assert not told(cab.events, VehiclePosition | Rejection)


@pytest.mark.parametrize(
    ("fault", "field", "code"),
    [
        (b"{", "payload", "malformed"),
        (b"[]", "payload", "malformed"),
        (b'{"version":"\xff"}', "payload", "malformed"),
        (b'{"x":' + b"[" * 100_000, "payload", "malformed"),
        (b'{"version":"2.1.0"}', "orderId", "missing"),
        ({"version": "1.1.0"}, "version", "invalid"),
        ({"nodeStates": 3}, "nodeStates", "invalid"),
        ({"agvPosition": LOST | {"x": "nan"}}, "agvPosition.x", "invalid"),
        ({"batteryState": {"reach": "inf"}}, "batteryState.reach", "invalid"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_an_unreadable_state_is_refused_once_and_spoils_nothing(laden, bench, fault, field, code):
    for _ in range(2):
        laden.publish(f"{ROOT}/state", fault if isinstance(fault, bytes) else laden.state | fault)
    (rejection,) = told(laden.events, Rejection)
    assert (rejection.id, rejection.field, rejection.code) == ("r", field, code)
    laden.drive("FINISHED")
    assert bench.order("A").status == "delivered"


@pytest.mark.parametrize("serial", ["", "x" * 129], ids=["empty", "long"])
def test_a_serial_number_must_make_an_id(cab, serial):
    cab.publish(f"uagv/v2/acme/{serial}/state", cab.state)
    assert [(each.id, each.field) for each in told(cab.events, Rejection)] == [(None, "vehicle")]

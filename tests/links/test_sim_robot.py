"""The simulated robot keeps its side of the specification, and meets a scenario's faults."""

import subprocess

import pytest
from attrs import evolve

from dispatch.api import Location
from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.links.vda5050.commands import Action, InstantAction, Node, Order
from dispatch.links.vda5050.options import Vda5050Options
from dispatch.links.vda5050.topics import Headers
from dispatch.testing.builders import START
from dispatch.wire.encode import Message
from dispatch_sim.days.day import Day, Shift
from dispatch_sim.faults.fault import Fault
from dispatch_sim.faults.luck import Luck
from dispatch_sim.fleet import fleet_of
from dispatch_sim.live.vda5050.aerial import Aerial
from dispatch_sim.live.vda5050.robot import SimRobot
from tests.links.overhearing import overhearing
from tests.links.yard import PLANE
from tests.support.commands import DISPATCH

PICK, DROP = Action("p", "pick", {"loadId": "A"}), Action("d", "drop", {"loadId": "A"})
CANCEL = InstantAction(Action("c", "cancelOrder"))


def node(sequence, x, *actions, **fields):
    return Node(id=f"n{x}", sequence=sequence, point=(x, 0), actions=actions, **fields)


FETCH = Order("o", 1, (node(0, 0), node(2, 500, PICK), node(4, 900, DROP, is_released=False)))


class Remote:
    """Commands a robot whose shift lasts an hour, and gives its state."""

    def __init__(self, valid, version="3.0.0", faults=()):
        config = load_config(Sources(defaults=PLANE, environ={}))
        times = {"starts_at": START, "ends_at": START + 3600}
        shifts = (Shift(vehicle="r", location=Location(x=0, y=0), **times),)
        vehicle = fleet_of(Day(orders=(), shifts=shifts, faults=faults), config)["r"]
        luck = vehicle.wire_up() if faults else Luck((), "", 0, 0)
        self.robot = SimRobot(vehicle, config.rules, Vda5050Options(), version)
        self.aerial = Aerial(self.robot, luck)
        self.now, self._valid, self._version = START, valid, version

    def send(self, command):
        address, body = self.robot.address, command.body(self._version)
        message = Headers().message(address, command.topic, self._version, body, self.now)
        self.aerial.hear(message, self.now)
        return self.after(0)

    def after(self, seconds):
        self.now += seconds
        states = self.aerial.states(self.now, is_routine=True)
        return self._valid(states[-1].topic, states[-1].payload) if states else None

    def connection(self):
        news = self.aerial.connection_news(self.now)
        return [self._valid(each.topic, each.payload)["connectionState"] for each in news]


def statuses(state, key="actionStates"):
    return {each["actionId"]: each["actionStatus"] for each in state[key]}


def errors(state):
    return [each["errorType"] for each in state["errors"]]


def test_it_stops_at_the_end_of_its_base_until_that_is_extended(valid):
    remote = Remote(valid)
    remote.send(FETCH)
    assert statuses(remote.after(110)) == {"p": "RUNNING", "d": "WAITING"}
    state = remote.after(900)
    assert (state["lastNodeId"], state["loads"]) == ("n500", [{"loadId": "A"}])
    assert errors(remote.send(FETCH)) == []

    remote.send(Order("o", 2, (FETCH.nodes[1], node(4, 900, DROP))))
    state = remote.after(900)
    assert (statuses(state), state["nodeStates"]) == ({"p": "FINISHED", "d": "FINISHED"}, [])


@pytest.mark.parametrize(
    ("order", "error"),
    [
        (Order("other", 0, (node(0, 0),)), "OTHER_ORDER_ACTIVE"),
        (evolve(FETCH, update=0), "OUTDATED_ORDER_UPDATE"),
        (evolve(FETCH, update=2), "START_NODE_OUT_OF_RANGE"),
        (Order("o", 2, (node(2, 500), node(6, 900))), "VALIDATION_FAILURE"),
        (Order("o", 2, (node(2, 500), node(4, 0, Action("x", "dance")))), "INVALID_ORDER_ACTION"),
        (InstantAction(Action("x", "dance")), "INVALID_INSTANT_ACTION"),
    ],
)
def test_it_refuses_what_it_must_and_keeps_its_order(valid, order, error):
    remote = Remote(valid)
    before = remote.send(FETCH)
    after = remote.send(order)
    assert (errors(after), after["nodeStates"]) == ([error], before["nodeStates"])


def test_it_names_its_errors_as_its_version_does(valid):
    remote = Remote(valid, "2.1.0")
    remote.send(Order("o", 0, (node(0, 50),)))
    remote.robot.hear(Message(remote.robot.topics_heard[0], b"{"), remote.now)
    assert errors(remote.send(CANCEL)) == ["noRouteError", "validationError", "noOrderToCancel"]


def test_a_cancellation_runs_until_it_has_stopped(valid):
    remote = Remote(valid)
    remote.send(FETCH)
    remote.after(10)
    assert statuses(remote.send(CANCEL), "instantActionStates") == {"c": "RUNNING"}
    state = remote.after(900)
    assert statuses(state, "instantActionStates") == {"c": "FINISHED"}
    assert (statuses(state), state["nodeStates"], state["loads"]) == ({"p": "FAILED"}, [], [])
    update = Order("o", 2, (node(2, 500), node(4, 900)))
    assert errors(remote.send(update)) == ["ORDER_UPDATE_FOLLOWING_CANCEL"]


def test_it_fails_to_drop_a_bag_that_it_lacks(valid):
    remote = Remote(valid)
    remote.send(Order("o", 0, (node(0, 0), node(2, 100, DROP))))
    assert statuses(remote.after(900)) == {"d": "FAILED"}


def test_it_works_past_its_shift_only_until_it_is_empty(valid):
    remote = Remote(valid)
    remote.send(FETCH)
    assert remote.after(4000)["operatingMode"] == "AUTOMATIC"
    remote.send(Order("o", 2, (FETCH.nodes[1], node(4, 900, DROP))))
    assert remote.after(900)["operatingMode"] == "SERVICE"
    assert errors(remote.send(Order("p", 0, (node(0, 900),)))) == ["MOBILE_ROBOT_NOT_AVAILABLE"]


def test_in_a_silence_it_sends_its_will_and_drives_on(valid):
    remote = Remote(valid, faults=(Fault(kind="silence", at_s=20, for_s=600),))
    assert remote.connection() == ["ONLINE"]
    remote.send(FETCH)
    assert (remote.after(30), remote.send(CANCEL)) == (None, None)
    assert remote.connection() + remote.connection() == ["CONNECTION_BROKEN"]
    assert statuses(remote.after(600))["p"] == "FINISHED"
    assert remote.connection() == ["ONLINE"]


def test_other_faults_show_in_its_state(valid):
    faults = Fault(kind="decline"), Fault(kind="battery_drain", range_m=700)
    state = Remote(valid, faults=faults).send(FETCH)
    assert (errors(state), state["orderId"]) == (["MOBILE_ROBOT_NOT_AVAILABLE"], "")
    assert state["powerSupply"]["range"] == 700


SCENARIO = """
strategy.name = "shelf"
overtime_s = 600
travel.speed_kmh = 1000
simulation.position_s = 1
fleet = { pickup_s = 0.1, dropoff_s = 0.1 }
links.vda5050.repeat_s = 0.2
demand = { orders = 12, over_s = 3, within_m = 200 }
vehicles = [{ capacity = 1 }, { id = "robot", count = 2, protocol = "vda5050" }]
faults = [
    { kind = "drop", vehicle = "robot-1", chance = 0.2 },
    { kind = "double", chance = 0.5 },
    { kind = "reorder", vehicle = "robot-2", by_s = 0.2 },
    { kind = "silence", vehicle = "robot-2", at_s = 2, for_s = 1 },
]
expect = { only_alerts = [] }
"""


@pytest.mark.long
async def test_a_scenario_with_robots_and_faults_passes_on_a_broker(mosquitto_site, valid):
    site = mosquitto_site
    site.configure(SCENARIO)
    async with overhearing(site, valid) as heard:
        run = site.spawn(
            *DISPATCH, "test", site.config, "--live", stdout=subprocess.PIPE, text=True
        )
        assert await site.ended(run) == 0, run.communicate()[0]
    assert any(
        state["loads"] for robot in ("robot-1", "robot-2") for state in heard[robot, "state"]
    )

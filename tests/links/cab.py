"""Master control and the real core, with a robot whose every message a test writes by hand."""

import json
from itertools import count

from dispatch.links.vda5050.master import Master
from dispatch.links.vda5050.options import Vda5050Options
from dispatch.times import format_time
from dispatch.wire.encode import Message

ROOT = "uagv/v2/acme/r"


def error(error_type, level="WARNING", **references):
    pairs = [{"referenceKey": k, "referenceValue": str(v)} for k, v in references.items()]
    return {"errorType": error_type, "errorLevel": level, "errorReferences": pairs}


def actions_in(order, *, released=True):
    nodes = (node for node in order["nodes"] if node["released"] == released)
    return [action for node in nodes for action in node["actions"]]


def kinds(commands):
    """`order` for an order, and its type for an instant action."""
    return ["order" if "nodes" in each else each["actions"][0]["actionType"] for each in commands]


class Cab:
    """Each method returns the commands that master control sends in answer."""

    def __init__(self, bench, valid, **options):
        self.bench = bench
        self.events = []
        self.state = {
            "version": "2.1.0",
            "orderId": "",
            "orderUpdateId": 0,
            "lastNodeId": "",
            "lastNodeSequenceId": 0,
            "nodeStates": [],
            "actionStates": [],
            "operatingMode": "AUTOMATIC",
            "agvPosition": {"x": 0, "y": 0, "mapId": "hall", "positionInitialized": True},
        }
        self._valid, self._options, self._numbers = valid, Vda5050Options(**options), count(1)
        self.restart()

    @property
    def vehicle(self):
        return self.bench._zone.state.vehicles["r"]

    def restart(self):
        trips = [self.bench.trip(name) for name in self.bench._zone.state.vehicles]
        self._master = Master(self._options, self.bench.snapshot().rules, trips)
        self._notices_read = len(self.bench.notices)

    def say(self, x=None, **changes):
        if x is not None:
            changes["agvPosition"] = self.state["agvPosition"] | {"x": x}
        self.state |= changes
        header = {"headerId": next(self._numbers), "timestamp": format_time(self.bench.now)}
        return self.publish(f"{ROOT}/state", self.state | header)

    def connection(self, state):
        word = {"version": "2.1.0", "timestamp": format_time(self.bench.now)}
        return self.publish(f"{ROOT}/connection", word | {"connectionState": state})

    def accept(self, order):
        fresh = [{"actionId": a["actionId"], "actionStatus": "WAITING"} for a in actions_in(order)]
        kept = self.state["actionStates"] if order["orderUpdateId"] else []
        first, *ahead = order["nodes"]
        return self.say(
            orderId=order["orderId"],
            orderUpdateId=order["orderUpdateId"],
            lastNodeId=first["nodeId"],
            lastNodeSequenceId=first["sequenceId"],
            nodeStates=ahead,
            actionStates=kept + fresh,
            errors=[],
        )

    def drive(self, *statuses, short_by=0):
        """To the base's end, or some nodes short of it, with these ends to its open actions."""
        passed = len([node for node in self.state["nodeStates"] if node["released"]]) - short_by
        node = self.state["nodeStates"][passed - 1]
        return self.say(
            x=node["nodePosition"]["x"],
            lastNodeId=node["nodeId"],
            lastNodeSequenceId=node["sequenceId"],
            nodeStates=self.state["nodeStates"][passed:],
            actionStates=self._ended(iter(statuses)),
        )

    def clear(self, **changes):
        failures = iter(lambda: "FAILED", None)
        return self.say(nodeStates=[], actionStates=self._ended(failures), **changes)

    def publish(self, topic, payload, *, retain=False):
        payload = payload if isinstance(payload, bytes) else json.dumps(payload).encode()
        return self.wait(0, Message(topic, payload, retain))

    def plan(self):
        self.bench.plan()
        return self.wait(0)

    def wait(self, seconds, *messages):
        self.bench.now += seconds
        commands, items = [], [*self._notices(), *messages]
        while True:
            for each in self._master.handle(items, self.bench.now):
                if isinstance(each, Message):
                    commands.append(self._valid(each.topic, each.payload))
                else:
                    self.events.append(each)
                    if hasattr(each, "at"):
                        self.bench.send(each)
            if not (items := self._notices()):
                return commands

    def _notices(self):
        start, self._notices_read = self._notices_read, len(self.bench.notices)
        return self.bench.notices[start:]

    def _ended(self, statuses):
        return [
            each | {"actionStatus": next(statuses)}
            if each["actionStatus"] in ("WAITING", "RUNNING")
            else each
            for each in self.state["actionStates"]
        ]

"""A zone spoken to in the MQTT contract's own topics and JSON, on a clock that a test moves."""

import json
from datetime import datetime

from dispatch.api import Rejection
from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.core.planning import NamedStrategy, propose
from dispatch.core.state import State
from dispatch.core.zone import Zone
from dispatch.model.events import Tick
from dispatch.testing import START
from dispatch.wire.decode import Decoder
from dispatch.wire.encode import encode
from dispatch.wire.topics import Topics

ROOT = "dispatch/v1/main/"


def at(x, y=0):
    return {"x": x, "y": y}


def seconds(timestamp):
    return datetime.fromisoformat(timestamp).timestamp()


class Evening:
    """Vehicles drive 5 m/s, and accept every trip unless they are `silent`."""

    def __init__(self, planner=None, **settings):
        defaults = {"kitchens": [{"id": "central", "x": 0, "y": 0}]}
        self.config = load_config(Sources(imposed=defaults | settings, environ={}))
        self.planner = NamedStrategy("unruly", planner) if planner else self.config.strategy
        self.now = START
        self.silent = set()
        self.heard = []
        self._topics = Topics("main")
        self._zone = Zone(self.config.rules)
        self._decoder = Decoder(self._topics, self.config.timezone)

    def send(self, topic, type, retained=False, **fields):
        payload = json.dumps({"type": type, **fields}).encode()
        item = self._decoder.decode(ROOT + topic, payload, self.now, retained=retained)
        if isinstance(item, Rejection):
            self._tell(self._zone.refuse(item, self.now))
        else:
            self._tell(self._zone.apply(item, self.now).notices)
        if type != "accepted":
            self._round()

    def place(self, id, location, **fields):
        self.send("orders", "placed", id=id, location=location, **fields)

    def report(self, vehicle, type, **fields):
        self.send(f"vehicles/{vehicle}/events", type, **fields)

    def online(self, vehicle, location=None, **fields):
        self.report(vehicle, "online", location=location or at(0), **fields)

    def finish(self, vehicle, type="completed", **fields):
        """Report on the next stop, when it is due."""
        stop = self.trip(vehicle)["stops"][0]
        self.now = max(self.now, seconds(stop["eta"]))
        self.report(vehicle, type, stop=stop["stop"], **fields)

    def wait(self, wait_s):
        end = self.now + wait_s
        while self.now < end:
            self.now = min(self._zone.next_round_at or end, end)
            self._round()

    def restart(self):
        self._zone = Zone(self.config.rules, State(self._zone.state.rows()))

    def on(self, topic):
        return [payload for heard, payload in self.heard if heard == ROOT + topic]

    def codes(self, topic):
        return [payload["code"] for payload in self.on(topic)]

    def status(self, order):
        return self.on(f"orders/{order}/status")[-1]

    def trip(self, vehicle):
        return [{"stops": []}, *self.on(f"vehicles/{vehicle}/trip")][-1]

    def stops(self, vehicle):
        stops = self.trip(vehicle)["stops"]
        return [" ".join([s["kind"], *sorted(s["orders"])]) for s in stops if s["kind"] != "move"]

    def _round(self):
        zone = self._zone
        self._tell(zone.apply(Tick(at=self.now), self.now).notices)
        proposal = propose(self.planner, self.config.fallback, zone.snapshots(self.now))
        self._tell(zone.adopt(proposal, self.now).notices)

    def _tell(self, notices):
        messages = [message for notice in notices for message in encode(self._topics, notice)]
        told = [(message.topic, json.loads(message.payload)) for message in messages]
        self.heard += told
        for topic, payload in told:
            vehicle = topic.split("/")[-2]
            if payload.get("stops") and vehicle not in self.silent:
                self.report(vehicle, "accepted", revision=payload["revision"])

"""The real core, master control and simulated robots in virtual time, on a network that fails."""

import random

from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.links.vda5050.master import Master
from dispatch.testing import Bench, strategy
from dispatch.testing.builders import START
from dispatch.wire.encode import Message
from dispatch_sim.days.day import Day, Shift
from dispatch_sim.fleet import fleet_of
from dispatch_sim.live.vda5050.robot import SimRobot

PLANE = {"kitchens": [{"id": "central", "x": 0, "y": 0}]}
TICK_S = 10


class Yard:
    def __init__(self, valid, versions, *, zone=PLANE, link=None, loss=0.0, seed=0, planner=None):
        table = zone | {"links": {"vda5050": {"enabled": True} | (link or {})}}
        config = load_config(Sources(defaults=table, environ={}))
        self.rules, self.options = config.rules, config.links["vda5050"].options
        kitchens = list(self.rules.kitchens.values())
        self.bench = Bench(
            planner or strategy("shelf"), kitchens=kitchens, travel=self.rules.travel, answer_s=180
        )
        shifts = [
            Shift(vehicle=name, location=kitchens[0].location, starts_at=START, ends_at=START + 1e5)
            for name in versions
        ]
        self.vehicles = fleet_of(Day(orders=(), shifts=tuple(shifts)), config)
        self.robots = {
            name: SimRobot(vehicle, self.rules, self.options, versions[name])
            for name, vehicle in self.vehicles.items()
        }
        self.unplugged = set()
        self.commands = []
        self.rng = random.Random(seed)
        self._loss, self._valid = loss, valid
        self._master = Master(self.options, self.rules, [])
        self._notices_read = 0
        self._inbox = [robot.connection("ONLINE", START) for robot in self.robots.values()]

    def restart(self):
        """Whatever the daemon had not stored is lost."""
        known = [self.bench.trip(name) for name in self.bench._zone.state.vehicles]
        self._master, self._inbox = Master(self.options, self.rules, known), []
        self._notices_read = len(self.bench.notices)

    def unplug(self, name):
        self.unplugged.add(name)
        self._inbox.append(self.robots[name].last_will(START))

    def plug_in(self, name):
        self.unplugged.discard(name)
        self._inbox.append(self.robots[name].connection("ONLINE", self.bench.now))

    def run_until(self, condition, each_tick=lambda: None):
        for _ in range(2000):
            if condition():
                return
            each_tick()
            self.tick()
        raise AssertionError("it never came about")

    def tick(self):
        self.bench.now += TICK_S
        self._gather(is_routine=self.bench.now % 30 == 0)
        for _ in range(3):
            self._exchange()
        self.bench.plan()

    def statuses(self, *orders):
        return {self.bench.order(order).status for order in orders}

    def moves(self, kind):
        """The bags that really changed hands at such stops."""
        served = (each.stop for vehicle in self.vehicles.values() for each in vehicle.handovers)
        return sorted(order for stop in served if stop.kind == kind for order in stop.orders)

    def _gather(self, is_routine=False):
        for name, robot in self.robots.items():
            for state in robot.states(self.bench.now, is_routine=is_routine):
                self._valid(state.topic, state.payload)
                self._inbox += [state] if self._gets_through(name) else []

    def _exchange(self):
        items = [*self.bench.notices[self._notices_read :], *self._inbox]
        self._inbox, self._notices_read = [], len(self.bench.notices)
        for each in self._master.handle(items, self.bench.now):
            if not isinstance(each, Message):
                self.bench.send(each)
                continue
            self.commands.append(self._valid(each.topic, each.payload))
            for name, robot in self.robots.items():
                if each.topic in robot.topics_heard and self._gets_through(name):
                    robot.hear(each, self.bench.now)
        self._gather()

    def _gets_through(self, name):
        return name not in self.unplugged and self.rng.random() >= self._loss

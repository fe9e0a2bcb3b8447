"""What each of the papers' strategies must do, on its default options."""

import json
import os
import re
import shlex
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import pytest

from dispatch.api import Trip
from dispatch.config.sources import Sources
from dispatch.testing import Bench, StrategyContract, strategy
from dispatch_sim.days.load import DaySize, load_day
from dispatch_sim.solution import write_solution
from dispatch_sim.virtual import VirtualRun
from tests.support.commands import ROOT, dispatch
from tests.support.needs import need
from tests.support.probe import eventually

PAPERS = ["tree-fdp", "speed-batch", "sd", "range-tours", "min-latency", "relay"]
CONFIGS = sorted((ROOT / "config").glob("*.toml"))
DOORS = {
    "A": (1900, 300),
    "B": (-700, 1100),
    "C": (200, -1500),
    "D": (1400, 150),
    "E": (-900, 1700),
    "F": (500, -2300),
    "G": (-2100, -400),
}
HARMLESS = {"overloaded"}
"""The one alert that does not mean a fault, such as a round left to the fallback."""
LONG_AGO_S = 3 * 3600
"""Orders this old have had their wait, so a daemon on the real clock sends them at once."""


@pytest.fixture(params=PAPERS)
def name(request):
    return request.param


@pytest.mark.long
class TestContract(StrategyContract):
    @pytest.fixture(autouse=True)
    def _named(self, name):
        self.name = name

    def make_strategy(self):
        return strategy(self.name)


def backlog(name):
    """Seven orders for one vehicle that carries two."""
    bench = Bench(strategy(name), capacity=2)
    for order, door in DOORS.items():
        bench.place(order, door, placed_at=bench.now - LONG_AGO_S)
    bench.online("ana")
    return bench


def is_in_mid_batch(bench):
    return {"accepted", "picked_up"} <= {bench.order(order).status for order in DOORS}


def test_a_restart_in_mid_batch_changes_no_trip(name):
    steady, restarted = backlog(name), backlog(name)
    restarts = 0
    for _ in range(20):
        steady.run(600)
        restarted.run(600)
        if is_in_mid_batch(restarted):
            restarted.restart(strategy(name))
            restarts += 1
    assert restarts > 1
    assert all(restarted.order(order).status == "delivered" for order in DOORS)
    trips = [[n for n in bench.notices if isinstance(n, Trip)] for bench in (steady, restarted)]
    assert trips[0] == trips[1]


class Courier:
    """Reports each stop of its trip as done at once, and notes where it has been."""

    def __init__(self):
        self.done = {}

    def delivered(self):
        return [stop["orders"][0] for stop in self.done.values() if stop["kind"] == "dropoff"]

    async def reconnect(self, probe):
        """As the contract asks. On NATS, a trip that is retained just then is otherwise missed."""
        *_, last = self.done.values()
        await probe.report("ana", type="online", location=last["location"])

    async def deliver(self, probe, count):
        def next_stop():
            stops = probe.latest("vehicles/ana/trip").get("stops", ())
            return stops and stops[0]["stop"] not in self.done and stops[0]

        while len(self.delivered()) < count:
            stop = await eventually(next_stop, "a stop")
            self.done[stop["stop"]] = stop
            await probe.report("ana", type="completed", stop=stop["stop"])
        await probe.expect(f"orders/{self.delivered()[-1]}/status", status="delivered")


@pytest.mark.long
async def test_the_daemon_makes_the_same_trips_though_it_is_killed_in_mid_batch(site, name):
    steady = backlog(name)
    steady.run(4 * 3600)
    # A courier that takes no time would teach the zone a pace, and a slow machine is no fault.
    fleet = "fleet = { capacity = 2, learn_pace = false }"
    site.configure(f'strategy.name = "{name}"\n{fleet}\nplanning.time_limit_s = 60')
    courier, placed_at = Courier(), time.time() - LONG_AGO_S
    async with site.running() as probe:
        for order, door in DOORS.items():
            await probe.place(order, *door, placed_at=placed_at)
            await probe.expect(f"orders/{order}/status", status="accepted")
        await probe.online("ana")
        await courier.deliver(probe, 3)
    site.daemon.kill()
    await site.ended()
    async with site.running() as probe:
        await courier.reconnect(probe)
        await courier.deliver(probe, len(DOORS))
    assert courier.delivered() == sorted(DOORS, key=lambda order: steady.order(order).ended_at)
    assert {alert["code"] for alert in site.logged("alert")} <= HARMLESS


@pytest.mark.long
@pytest.mark.parametrize("name", [name for name in PAPERS if name != "relay"])
def test_every_own_fleet_order_is_delivered_with_no_fault_from_the_referee(data, tmp_path, name):
    referee = Path(os.environ.get("DISPATCH_REFEREE", "missing"))
    need(referee.is_file(), "set DISPATCH_REFEREE; docs/simulation.md says what it names")
    folders = sorted(path for path in (data / "kitchens").iterdir() if path.is_dir())
    assert len(folders) == 10
    for folder in folders:
        sources = Sources(strategy=name, assignments=["fleet.capacity=4"], environ={})
        day, config = load_day(str(folder), sources, 0, DaySize())
        run = VirtualRun(day, config)
        run.run()
        assert {complaint.code for complaint in run.complaints} <= HARMLESS
        write_solution(tmp_path, day, run.vehicles.values())
        command = sys.executable, referee, folder, tmp_path, "--capacity", "4"
        verdict = json.loads(subprocess.run(command, capture_output=True).stdout)
        assert (verdict["faults"], verdict["undelivered"]) == ([], 0), folder.name


def test_each_has_a_config_that_shows_it(name):
    assert tomllib.loads((ROOT / f"config/{name}.toml").read_text())["strategy"]["name"] == name


@pytest.mark.long
@pytest.mark.parametrize("config", CONFIGS, ids=lambda path: path.name)
def test_a_shipped_config_is_valid_and_its_example_delivers_everything(config):
    dispatch("check", "--config", config)
    examples = re.findall(r"^# Try: dispatch (simulate .*)$", config.read_text(), re.MULTILINE)
    for arguments in [*map(shlex.split, examples)] or [["simulate", "town", "--config", config]]:
        run = dispatch(*arguments, cwd=ROOT)
        assert re.search(r"Delivered +(\d+) of \1 orders", run.stdout)
        assert "planned instead" not in run.stderr

"""Real daemons and brokers, with a robot written by others: that of npm's vda-5050-lib."""

import asyncio
import sys
import time
from contextlib import asynccontextmanager
from pathlib import Path

import pytest

from dispatch.api import Location
from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.tasks import cancel
from dispatch_sim.days.day import Day, Shift
from dispatch_sim.fleet import fleet_of
from dispatch_sim.live.vda5050.client import RobotClient
from dispatch_sim.live.vehicle import VehicleClient
from tests.links.overhearing import overhearing
from tests.support.needs import need, program
from tests.support.probe import eventually

pytestmark = pytest.mark.long

CONFIG = """
clock = {{ speed = 40, origin = {origin} }}
fleet = {{ pickup_s = 10, dropoff_s = 10, answer_s = 4000, offline_grace_s = 4000 }}
strategy = {{ name = "shelf" }}

[links.vda5050]
enabled = true
repeat_s = 0.5

[[links.vda5050.robots]]
match = "outside/*"
capacity = 1
parameters = {{ stationType = "floor", loadType = "EPAL" }}
"""


def start_outside_robot(site):
    modules = Path(sys.prefix) / "robot/node_modules"
    need(modules.is_dir(), "run .ci/install-robot")
    site.env["NODE_PATH"] = str(modules)
    script = Path(__file__).parent / "robot/run.js"
    return site.spawn(program("node", "nodejs"), script, f"mqtt://127.0.0.1:{site.port}", "guest")


@asynccontextmanager
async def simulated_fleet(site):
    config = load_config(Sources(file=site.config, environ={}))
    times = {"starts_at": config.clock.now(), "ends_at": config.clock.now() + 1e5}
    names = "bike", "two", "three"
    shifts = [Shift(vehicle=name, location=Location(x=0, y=0), **times) for name in names]
    bike, two, three = fleet_of(Day(orders=(), shifts=tuple(shifts)), config).values()
    clients = (
        VehicleClient(bike, config),
        RobotClient(two, config),
        RobotClient(three, config, "3.0.0"),
    )
    tasks = [asyncio.create_task(client.run()) for client in clients]
    try:
        yield clients
    finally:
        await cancel(*tasks)


def guest_state(heard):
    return heard.get(("guest", "state"), [{"agvPosition": {"x": 0}}])[-1]


def actions_sent(heard, serial, action_type):
    orders = heard[serial, "order"]
    nodes = (node for order in orders for node in order["nodes"] if node["released"])
    return {
        a["actionId"] for node in nodes for a in node["actions"] if a["actionType"] == action_type
    }


async def hand_out(site, client, **vehicles):
    """With the zone paused, so that each order goes to the vehicle named."""
    await client.send("control", type="pause", request="pause")
    await client.expect("control/reply", request="pause", ok=True)
    for order, (vehicle, x) in vehicles.items():
        await eventually(lambda name=vehicle: name in site.stored().vehicles, vehicle)
        await client.place(order, x=x)
        await client.expect(f"orders/{order}/status")
        await client.send("control", type="assign", order=order, vehicle=vehicle)


async def test_it_delivers_and_obeys_a_cancellation_in_a_mixed_fleet(each_site, valid):
    site = each_site
    site.configure(CONFIG.format(origin=time.time()))
    async with site.running() as client, overhearing(site, valid) as heard:
        start_outside_robot(site)
        async with simulated_fleet(site) as (_, leaver, _):
            fleet = {
                "A": ("guest", 100),
                "B": ("bike", 100),
                "C": ("two", 100),
                "D": ("three", 100),
            }
            await hand_out(site, client, **fleet)
            for order, (vehicle, _) in fleet.items():
                await client.expect(f"orders/{order}/status", status="delivered", vehicle=vehicle)
            await eventually(lambda: guest_state(heard)["loads"] == [])
            leaver.leave()
            await eventually(lambda: site.stored().vehicles["two"].status == "off_duty")

            await hand_out(site, client, E=("guest", 10_000))
            await client.expect("orders/E/status", status="picked_up")
            await eventually(lambda: guest_state(heard)["agvPosition"]["x"] > 150)
            await client.send("orders", type="cancelled", id="E")
            await client.expect("vehicles/guest/trip", lambda t: "'return'" in str(t["stops"]))
            await eventually(lambda: not client.latest("vehicles/guest/trip")["stops"])
            await eventually(lambda: guest_state(heard)["loads"] == [])

    assert guest_state(heard)["agvPosition"]["x"] == 0
    actions = [action for state in heard["guest", "state"] for action in state["actionStates"]]
    assert ("cancelOrder", "FINISHED") in {(a["actionType"], a["actionStatus"]) for a in actions}
    assert not client.heard.keys() & {"alerts", "rejected"}


async def test_it_delivers_once_though_the_daemon_is_killed_on_the_way(mosquitto_site, valid):
    site = mosquitto_site
    site.configure(CONFIG.format(origin=time.time()))
    async with site.running() as client, overhearing(site, valid) as heard:
        robot = start_outside_robot(site)
        await client.place("A", x=300)
        await eventually(lambda: guest_state(heard)["agvPosition"]["x"] > 0)
        site.daemon.kill()
        await site.ended()
        await eventually(lambda: guest_state(heard)["loads"] == [])
        await site.start()
        await client.expect("orders/A/status", status="delivered", vehicle="guest")
        await client.place("B", x=50)
        await client.expect("orders/B/status", status="delivered", vehicle="guest")
        robot.kill()
        await eventually(lambda: site.stored().vehicles["guest"].status == "offline")

    assert len(actions_sent(heard, "guest", "pick")) == 2
    assert len(actions_sent(heard, "guest", "drop")) == 2
    assert not client.heard.keys() & {"alerts", "rejected"}

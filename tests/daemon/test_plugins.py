"""Reloading, and plugins that misbehave, on a running daemon."""

import signal

import pytest

from tests.support.commands import dispatch, install_plugin
from tests.support.probe import eventually

TRIAL = """
import asyncio, pathlib, threading, time
import attrs
from dispatch.api import *

class Strategy:
    def __init__(self, plan):
        self.plan = plan

def overload(snapshot):
    orders = snapshot.waiting
    return Plan(trips={id: deliver(orders) for id in snapshot.vehicles if orders})

class Slow:
    def prepare(self):
        while not pathlib.Path(__file__).with_name("prepared").exists():
            time.sleep(0.01)

    def plan(self, snapshot):
        return Plan(held={order.id: Reason("mine", "held") for order in snapshot.waiting})

@hookimpl
def dispatch_strategies():
    yield Factory("slow", NoOptions, lambda _: Slow())
    yield Factory("raises", NoOptions, lambda _: Strategy(lambda s: 1 / 0))
    yield Factory("hangs", NoOptions, lambda _: Strategy(lambda s: threading.Event().wait()))
    yield Factory("overloads", NoOptions, lambda _: Strategy(overload))

@attrs.frozen
class FileOptions:
    folder: pathlib.Path

@attrs.frozen
class FileLink:
    options: FileOptions

    async def run(self, port):
        folder = self.options.folder
        while not (folder / "go").exists():
            await asyncio.sleep(0.01)
        port.mark_ready()
        order = OrderPlaced(at=port.now(), id="by-link", location=Location(x=5, y=5))
        await port.submit(attrs.evolve(order, id=17))
        await port.submit(order, (folder / "stored").touch)
        while True:
            for notice in await port.notices():
                (folder / f"told {type(notice).__name__}").touch()

@hookimpl
def dispatch_links():
    yield Factory("files", FileOptions, FileLink)

class Numpy(Travel):
    def seconds(self, origin, destination, profile=None):
        import numpy
        return numpy.abs(origin.x - destination.x)

    metres = seconds

@hookimpl
def dispatch_travel_models():
    yield Factory("numpy", NoOptions, lambda _: Numpy())

@hookimpl
def dispatch_observe(event):
    (pathlib.Path(__file__).parent / f"saw {type(event).__name__}").touch()
"""


@pytest.fixture
def site(site):
    site.env |= install_plugin(site.folder, TRIAL)
    return site


def bundle_of(probe, vehicle):
    return probe.latest(f"vehicles/{vehicle}/trip")["stops"][0]["orders"]


@pytest.mark.parametrize("by_signal", [False, True])
async def test_a_reload_changes_the_strategy_and_keeps_the_trips(site, by_signal):
    site.configure('strategy.name = "fifo"')
    async with site.running() as probe:
        for id in "ABC":
            await probe.place(id)
        await probe.online("ana")
        first = await probe.expect("vehicles/ana/trip")
        assert bundle_of(probe, "ana") == ["A"]
        await probe.report("ana", type="completed", stop=first["stops"][0]["stop"])
        trip = await probe.expect("vehicles/ana/trip", revision=2)

        site.configure('strategy.name = "shelf"\nlog.level = "debug"')
        if by_signal:
            site.daemon.send_signal(signal.SIGHUP)
        else:
            await probe.send("control", type="reload", request="r1")
        reply = await probe.expect("control/reply", ok=True)
        assert "'shelf'; changes to log wait for a restart" in reply["text"]
        await probe.online("ben")
        await probe.expect("vehicles/ben/trip")
        assert (bundle_of(probe, "ben"), probe.latest("vehicles/ana/trip")) == (["B", "C"], trip)


async def test_a_bad_new_config_leaves_the_old_one_running(site):
    async with site.running() as probe:
        await probe.place("A")
        await probe.expect("orders/A/status")
        good = site.config.read_text()
        for text, words in [
            (good + 'strategy.name = "shelv"\nfleet.capacity = 0', ["'shelf'", "fleet.capacity"]),
            (good.replace("central", "other"), ["'central' has open orders"]),
            (good.replace("x = 0, y = 0", "lat = 0, lon = 0"), ["off the map"]),
            ("[", ["not valid TOML"]),
        ]:
            site.config.write_text(text)
            await probe.send("control", type="reload", request=words[0])
            reply = await probe.expect("control/reply", request=words[0], ok=False)
            assert all(each in reply["text"] for each in words)
        await probe.online("ana")
        await probe.expect("orders/A/status", status="assigned")


@pytest.mark.parametrize(
    ("name", "code"),
    [("raises", "strategy_failed"), ("hangs", "strategy_overran"), ("overloads", "invalid_plan")],
)
async def test_the_fallback_plans_and_an_alert_names_the_plugin(site, name, code):
    site.configure(f'strategy.name = "{name}"\nplanning.time_limit_s = 0.5')
    async with site.running() as probe:
        for id in "AB":
            await probe.place(id)
            await probe.expect(f"orders/{id}/status")
        await probe.online("ana", capacity=1)
        await probe.expect("orders/A/status", status="assigned")
        await probe.expect("alerts", code=code, strategy=name)
    site.daemon.terminate()
    assert await site.ended() == 0


async def test_the_zone_is_online_only_once_a_plugins_link_is(site):
    site.configure('links.files = { enabled = true, folder = "." }')
    site.launch()
    await eventually(lambda: site.logged("embedded broker started"))
    async with site.probe() as probe:

        async def is_heard():
            await probe.place("A")
            return "A" in site.stored().orders

        while not await is_heard():
            assert site.daemon.poll() is None
        await probe.expect("orders/A/status")
        assert not probe.latest("state")
        (site.folder / "go").touch()
        await probe.expect("state", state="online")
        await probe.expect("orders/by-link/status", status="accepted")
        await probe.expect("rejected", field="id", code="invalid")
    assert set(site.stored().orders) == {"A", "by-link"}
    for name in ("stored", "told Order", "saw OrderPlaced"):
        await eventually((site.folder / name).exists, name)


async def test_a_travel_model_may_answer_in_numpy_numbers(site):
    site.configure('travel.model = "numpy"')
    async with site.running() as probe:
        await probe.online("ana")
        await probe.place("A")
        await probe.expect("orders/A/status", status="assigned")
    assert site.stored().orders["A"].eta


async def test_the_fallback_plans_with_no_alert_until_a_strategy_has_prepared(site):
    site.configure('strategy.name = "slow"\nplanning.time_limit_s = 0.5')
    async with site.running() as probe:
        await probe.online("ana", capacity=1)
        await probe.place("A")
        await probe.expect("orders/A/status", status="assigned")
        await probe.place("B")
        await probe.expect("orders/B/status")
        (site.folder / "prepared").touch()
        await probe.expect("orders/B/status", reason={"code": "mine", "text": "held"})
    assert not site.logged("alert")


async def test_orders_go_out_while_the_search_first_compiles_and_a_stop_is_still_clean(site):
    site.env["NUMBA_CACHE_DIR"] = str(site.folder / "empty cache")
    site.configure("planning.time_limit_s = 1")
    async with site.running() as probe:
        await probe.online("ana")
        await probe.place("A")
        await probe.expect("orders/A/status", status="assigned")
    site.daemon.terminate()
    assert await site.ended() == 0
    story = dispatch("explain", "A", "--config", site.config).stdout
    assert "planned by shelf, as strategy 'lookahead' was still preparing" in story

"""A leader and its standby, as real processes on PostgreSQL and a real broker."""

import asyncio
import signal
from contextlib import asynccontextmanager

import aiohttp
import pytest

from benchmarks.postgres import PASSWORD
from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.web.shadow import Shadows
from tests.store.stores import stored, use
from tests.support.probe import eventually
from tests.support.site import Site

pytestmark = pytest.mark.long


@asynccontextmanager
async def standby_of(leader):
    """In a folder of its own, as if on another machine."""
    (leader.folder / "standby").mkdir()
    async with Site(leader.folder / "standby", "none") as standby:
        standby.config.write_text(leader.config.read_text())
        standby.launch()
        await eventually(lambda: standby.logged("standing by"), "the standby", 60)
        yield standby


async def status_of(url, method="GET", **options):
    async with aiohttp.request(method, url, **options) as response:
        return response.status


def assert_no_conflict(probe, state):
    carriers = {}
    for vehicle in state.trips:
        trips = probe.heard[f"vehicles/{vehicle}/trip"]
        epochs = [trip["epoch"] for trip in trips]
        assert epochs == sorted(epochs)
        told = {}
        for trip in trips:
            asked = [(stop["stop"], stop["orders"]) for stop in trip["stops"]]
            assert told.setdefault(trip["revision"], asked) == asked
            for order in (order for _, orders in asked for order in orders):
                assert carriers.setdefault(order, vehicle) == state.orders[order].vehicle


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGSTOP, signal.SIGTERM])
async def test_a_standby_replaces_its_leader_in_mid_stream(mosquitto_site, postgres, blow):
    leader, orders = mosquitto_site, [f"o{number}" for number in range(120)]
    use(leader, postgres.new_database())
    async with leader.running() as probe, standby_of(leader) as standby:
        waiting_at = standby.logged("standing by")[0]["url"]
        assert [await status_of(waiting_at + path) for path in ("healthz", "readyz")] == [200, 503]
        await probe.online("ana")
        await probe.place("first")
        before = await probe.expect("vehicles/ana/trip")
        await probe.online("ben")
        await asyncio.gather(*(probe.place(id) for id in orders[:80]))
        leader.daemon.send_signal(blow)
        await asyncio.gather(*(probe.place(id) for id in orders[80:]))

        await eventually(lambda: standby.logged("online"), "the takeover")
        await probe.expect("vehicles/ana/trip", lambda trip: trip["epoch"] > before["epoch"])
        if blow == signal.SIGSTOP:
            leader.daemon.send_signal(signal.SIGCONT)
            await eventually(lambda: leader.logged("standing by"), "the old leader to step down")
            assert len(leader.logged("online")) == 1
        await probe.online("cy")
        await probe.expect("vehicles/cy/trip")
        for id in orders:
            await probe.expect(f"orders/{id}/status")
        await eventually(lambda: probe.latest("state")["state"] == "online")
        assert await status_of(f"{standby.url}readyz") == 200
        state = stored(leader)
        assert (state.orders.keys(), state.header.orders) == ({"first", *orders}, len(orders) + 1)
        assert_no_conflict(probe, state)


async def test_links_and_replays_work_on_the_successor(mosquitto_site, postgres):
    leader = mosquitto_site
    use(leader, postgres.new_database())
    async with leader.running() as probe, standby_of(leader) as standby:
        await probe.online("ana")
        await probe.place("A")
        await probe.expect("orders/A/status", status="assigned")
        async with aiohttp.request("GET", f"{leader.url}api/v1/orders/A/link") as response:
            token = (await response.json())["url"].partition("#")[2]
        leader.daemon.terminate()
        await eventually(lambda: standby.logged("online"), "the takeover")
        headers = {"Authorization": f"Bearer {token}"}
        assert await status_of(f"{standby.url}track/status", headers=headers) == 200
    shadows = Shadows()
    shadows.start(load_config(Sources(file=leader.config)), "shelf", is_configured=True)
    await eventually(lambda: not shadows.replays(0)[0].is_pending, "a replay", 600)
    assert shadows.replays(0)[0].failure is None


async def test_orders_wait_while_postgres_is_dead_and_service_resumes(site, postgres):
    use(site, postgres.new_database())
    async with site.running() as probe:
        await probe.place("A")
        await probe.expect("orders/A/status")
        postgres.kill()
        try:
            await probe.place("B")
            (down, *_) = await eventually(lambda: site.logged("standing by"))
            assert "cannot open the journal postgresql://127.0.0.1" in down["cause"]
            assert site.logged("no longer leading")
            assert not probe.latest("orders/B/status")
        finally:
            await asyncio.to_thread(postgres.start)
        await probe.expect("orders/B/status", status="accepted")
    assert stored(site).header.orders == 2
    assert PASSWORD not in (site.folder / "daemon.log").read_text()

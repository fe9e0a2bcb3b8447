"""Kills, outages and shutdowns, with real processes."""

import asyncio
import os
import signal
import sqlite3
import subprocess
from contextlib import closing, suppress

import aiomqtt
import pytest

from tests.support.commands import dispatch
from tests.support.probe import eventually
from tests.support.site import is_listening

ORDERS = [f"o{number}" for number in range(900)]
VEHICLES = [f"v{number}" for number in range(8)]


def group_is_gone(leader):
    table = subprocess.check_output(["ps", "-A", "-o", "pgid=,stat="], text=True).splitlines()
    return not [row for row in map(str.split, table) if row[0] == str(leader) and "Z" not in row[1]]


class Stream:
    """Sends each order until the broker has it, and never again: the rest is the daemon's duty."""

    def __init__(self, site):
        self.site = site
        self.unsent = list(ORDERS)
        self.trips = []

    async def run(self, kill_at=None):
        with suppress(aiomqtt.MqttError):
            async with self.site.probe() as probe:
                try:
                    await self._send(probe, kill_at)
                finally:
                    for vehicle in VEHICLES:
                        heard = probe.heard.get(f"vehicles/{vehicle}/trip", ())
                        self.trips += [(vehicle, trip) for trip in heard]

    async def _send(self, probe, kill_at):
        while self.unsent:
            burst = self.unsent[:50]
            sent = len(ORDERS) - len(self.unsent)
            await probe.online(VEHICLES[sent // 50 % len(VEHICLES)])
            await asyncio.gather(*(probe.place(id, 1000, sent) for id in burst))
            del self.unsent[:50]
            if sent == kill_at:
                await probe.expect(f"orders/{burst[0]}/status")
                await asyncio.gather(*(probe.place(id) for id in self.unsent[:100]))
                del self.unsent[:100]
                self.site.daemon.kill()
                return


async def test_sigkill_in_mid_stream_loses_no_order_and_doubles_no_trip(each_site):
    each_site.configure('strategy.name = "shelf"')  # It never moves an order once given.
    stream = Stream(each_site)
    for kill_at in (50, 300, 550):
        await each_site.start()
        await stream.run(kill_at)
        assert await each_site.ended() == -signal.SIGKILL
    await each_site.start()
    await stream.run()

    assert not stream.unsent
    await eventually(lambda: len(each_site.stored().orders) == len(ORDERS), "every order")
    topics = {f"orders/{id}/status" for id in ORDERS}
    assert await each_site.retains(lambda probe: topics <= probe.heard.keys())
    state = each_site.stored()
    assert (sorted(state.orders), state.header.orders) == (sorted(ORDERS), len(ORDERS))

    revisions, carriers = {}, {}
    for vehicle, trip in stream.trips:
        assert revisions.setdefault((vehicle, trip["revision"]), trip) == trip
        assert trip["trip"] == state.trips[vehicle].id
        assert trip["revision"] <= state.trips[vehicle].revision
        for order in trip["stops"][0]["orders"]:
            assert carriers.setdefault(order, vehicle) == state.orders[order].vehicle == vehicle
    assert len(carriers) >= len(VEHICLES)


async def test_nothing_is_acknowledged_or_told_before_it_is_stored(each_site):
    async with each_site.running() as probe:
        with closing(sqlite3.connect(each_site.folder / "dispatch.db")) as intruder:
            intruder.execute("BEGIN IMMEDIATE")
            await probe.place("A")
            (complaint, *_) = await eventually(lambda: each_site.logged("nothing is acknowledged"))
            assert "locked" in complaint["cause"]
            assert not probe.latest("orders/A/status")
            each_site.daemon.kill()
            await each_site.ended()
    assert not each_site.stored().orders
    await each_site.start()
    assert await each_site.retains(
        lambda p: p.latest("orders/A/status").get("status") == "accepted"
    )


async def test_service_resumes_when_the_journal_is_writable_again(site):
    async with site.running() as probe:
        with closing(sqlite3.connect(site.folder / "dispatch.db")) as intruder:
            intruder.execute("BEGIN IMMEDIATE")
            await probe.place("A")
            await eventually(lambda: site.logged("nothing is acknowledged"))
        await probe.expect("orders/A/status", status="accepted")


async def test_a_broker_that_comes_back_empty_is_told_everything_again(mosquitto_site):
    site = mosquitto_site
    async with site.running() as probe:
        await probe.online("ana")
        await probe.place("A")
        trip = await probe.expect("vehicles/ana/trip")
    site.mosquitto.kill()
    await eventually(lambda: site.logged("no broker"))
    (site.folder / "mosquitto.db").unlink(missing_ok=True)
    await site.start_mosquitto()
    async with site.probe() as probe:
        await probe.expect("vehicles/ana/trip", **trip)
        await probe.expect("orders/A/status", status="assigned")
        await probe.expect("state", state="online")
        await probe.place("B")
        await probe.expect("orders/B/status")


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGINT, signal.SIGKILL])
async def test_the_zone_goes_offline_and_orders_queue_for_it(mosquitto_site, ending):
    async with mosquitto_site.running() as probe:
        await probe.expect("state", state="online")
        mosquitto_site.daemon.send_signal(ending)
        assert await mosquitto_site.ended() == (-ending if ending == signal.SIGKILL else 0)
        await probe.expect("state", state="offline")
        await probe.place("A")
        await mosquitto_site.start()
        await probe.expect("orders/A/status", status="accepted")


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
async def test_the_embedded_broker_does_not_outlive_the_daemon(site, ending):
    await site.start()
    (started,) = site.logged("embedded broker started")
    assert not group_is_gone(started["pid"])
    site.daemon.send_signal(ending)
    await eventually(lambda: group_is_gone(started["pid"]))
    assert not is_listening(site.port)
    # Its orderly shutdown can drop queued orders.
    assert "Shutdown" not in (site.folder / "dispatch.db.broker/nats.log").read_text()


async def test_an_embedded_broker_that_dies_is_started_again(site):
    await site.start()
    (started,) = site.logged("embedded broker started")
    os.kill(started["pid"], signal.SIGKILL)
    await eventually(lambda: len(site.logged("online")) == 2 and group_is_gone(started["pid"]))
    async with site.probe() as probe:
        await probe.place("A")
        await probe.expect("orders/A/status")


@pytest.mark.long
async def test_a_second_daemon_says_what_is_in_its_way(site):
    await site.start()
    assert "another daemon" in dispatch("run", "--config", site.config, code=1).stderr
    other_store = "--set", "store.url=sqlite:///other.db"
    assert "mqtt.url" in dispatch("run", "--config", site.config, *other_store, code=1).stderr

"""Several daemons on one broker, and one daemon on several."""

import asyncio
import json
import subprocess
from contextlib import suppress

import aiomqtt
import pytest

from dispatch.daemon.broker import free_port, server_path
from tests.support.probe import eventually
from tests.support.site import Site, is_listening

pytestmark = pytest.mark.long


def beside(site, name, urls, zone="main"):
    (site.folder / name).mkdir()
    other = Site(site.folder / name, "elsewhere")
    other.configure(f'zone = "{zone}"\nstrategy.name = "fifo"\nmqtt.url = {json.dumps(urls)}')
    return other


async def test_a_second_daemon_with_another_journal_refuses_and_takes_no_order(each_site):
    site = each_site
    async with (
        site.running() as client,
        beside(site, "b", f"mqtt://127.0.0.1:{site.port}") as rival,
    ):
        rival.launch()
        assert await rival.ended() == 1
        assert (
            "another daemon is dispatching zone 'main'" in (rival.folder / "daemon.log").read_text()
        )
        await client.place("A")
        await client.expect("orders/A/status", status="accepted")
    assert not site.logged("no broker")


def start_node(site, number, mqtt_port, routes):
    settings = {
        "server_name": f"n{number}",
        "listen": "127.0.0.1:-1",
        "jetstream": {"store_dir": f"n{number}"},
        "mqtt": {"listen": f"127.0.0.1:{mqtt_port}", "ack_wait": "1s", "max_ack_pending": 200},
        "cluster": {
            "name": "test",
            "listen": f"127.0.0.1:{routes[number]}",
            "routes": [f"nats://127.0.0.1:{port}" for port in routes],
        },
    }
    (site.folder / f"n{number}.conf").write_text(json.dumps(settings))
    command = server_path(), "--config", f"n{number}.conf"
    return site.spawn(*command, cwd=site.folder, stderr=subprocess.DEVNULL)


async def place_until_answered(port, zone, orders):
    """As the contract asks of a till, and through a cluster that may be electing a leader."""
    root, left = f"dispatch/v1/{zone}/orders", set(orders)
    while left:
        with suppress(aiomqtt.MqttError, TimeoutError):
            async with asyncio.timeout(5), aiomqtt.Client("127.0.0.1", port) as client:
                await client.subscribe(f"{root}/+/status")
                for id in left:
                    order = {"type": "placed", "id": id, "location": {"x": 9, "y": 9}}
                    await client.publish(root, json.dumps(order), qos=1)
                async for message in client.messages:
                    left.discard(json.loads(message.payload)["id"])
                    if not left:
                        break
        await asyncio.sleep(0.2 if left else 0)


async def test_two_zones_on_three_nodes_lose_no_order_when_their_node_is_killed(site):
    ports, routes = ([free_port() for _ in range(3)] for _ in range(2))
    nodes = [start_node(site, number, port, routes) for number, port in enumerate(ports)]
    await eventually(lambda: all(map(is_listening, ports)))
    urls = [f"mqtt://127.0.0.1:{port}" for port in ports]
    async with beside(site, "a", urls) as main, beside(site, "b", urls, "north") as north:
        for daemon in (main, north):
            daemon.launch()
        async with asyncio.timeout(240):
            await eventually(lambda: main.logged("online") and north.logged("online"), seconds=120)
            for zone in ("main", "north"):
                await place_until_answered(ports[2], zone, [f"{zone}-{n}" for n in range(20)])
            nodes[0].kill()
            for zone in ("main", "north"):
                await place_until_answered(ports[2], zone, [f"{zone}-{n}" for n in range(20, 40)])
        assert sorted(main.stored().orders) == sorted(f"main-{n}" for n in range(40))
        assert len(north.logged("order accepted")) == 40

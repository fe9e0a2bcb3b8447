"""The web server's place in a real daemon."""

import asyncio
import socket

import aiohttp
import pytest

from tests.support.commands import dispatch
from tests.web.shop import SECRET, SHELF, Client

pytestmark = pytest.mark.long


async def readiness(client, status):
    async with asyncio.timeout(60):
        while (await client.call("GET", "/readyz")).status != status:  # noqa: ASYNC110
            await asyncio.sleep(0.05)


async def test_with_its_broker_gone_the_daemon_is_not_ready_but_takes_orders(mosquitto_site):
    site = mosquitto_site
    site.configure(SHELF)
    await site.start()
    async with aiohttp.ClientSession() as session:
        till = Client(session, site.url)
        await readiness(till, 200)
        site.mosquitto.kill()
        await readiness(till, 503)
        await till.place("A")
        async with till.board() as board:
            await board.until(lambda: "broker" in "".join(board["facts"]["troubles"]))
            await site.start_mosquitto()
            await readiness(till, 200)
            async with site.probe() as mqtt:
                await mqtt.expect("orders/A/status", status="accepted")
            site.daemon.terminate()
            assert await site.ended() == 0
    assert "Traceback" not in (site.folder / "daemon.log").read_text()


async def test_a_port_that_is_taken_is_a_clear_error(site):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        site.web_listen = f"127.0.0.1:{taken.getsockname()[1]}"
        site.configure(SHELF)
        assert "set web.listen" in dispatch("run", "--config", site.config, code=1).stderr


def test_check_asks_for_the_secret_and_never_shows_it():
    exposed = "check", "--set", "web.listen=0.0.0.0:8080"
    assert "web.secret" in dispatch(*exposed, code=2).stderr
    checked = dispatch(*exposed, env={"DISPATCH_WEB__SECRET": SECRET})
    assert SECRET not in checked.stdout + checked.stderr

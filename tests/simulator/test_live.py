import json
import subprocess
import time

import pytest

from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.model.events import OrderPlaced
from dispatch.tasks import first_of
from dispatch.testing import point
from dispatch_sim.days.day import Day
from dispatch_sim.live.till import Till
from tests.support.commands import DISPATCH, dispatch
from tests.support.probe import eventually


def statuses(site):
    return [order.status for order in site.stored().orders.values()]


@pytest.mark.long
def test_the_demo_tells_each_delivery_and_touches_nothing_of_a_real_zone(tmp_path):
    (tmp_path / "real.toml").write_text('mqtt.url = "mqtt://127.0.0.1:1"')
    fast = "--orders", 8, "--set", "clock.speed=6000"
    story = dispatch("demo", "--config", "real.toml", *fast, cwd=tmp_path).stdout
    assert story.count(" delivered ") == 8
    assert "Delivered    8 of 8 orders" in story
    assert [path.name for path in tmp_path.iterdir()] == ["real.toml"]


@pytest.mark.long
async def test_a_moving_fleet_delivers_each_order_once_though_the_daemon_is_killed(each_site):
    site = each_site
    site.configure(f"clock = {{ speed = 2000, origin = {time.time()} }}")
    await site.start()
    # However long a restart takes on this clock, the shifts must outlast it.
    script = (
        "\novertime_s = 1e6\ndemand = { orders = 60, over_s = 14400 }\nvehicles = [{ count = 6 }]"
    )
    (site.folder / "day.toml").write_text(site.config.read_text() + script)
    command = *DISPATCH, "fleet", site.folder / "day.toml"
    fleet = site.spawn(*command, "--solution", site.folder, "--json", stdout=subprocess.PIPE)
    for delivered in (5, 20):
        await eventually(lambda n=delivered: site.stored().header.orders > n)
        site.daemon.kill()
        await site.ended()
        await site.start()
    await eventually(lambda: statuses(site) == ["delivered"] * 60, "the deliveries", 200)
    assert await site.ended(fleet) == 0

    assert json.loads(fleet.communicate()[0])["delivered"] == 60
    assert len((site.folder / "solution_info_orders.txt").read_text().splitlines()) == 1 + 60


async def test_a_till_that_reconnects_learns_of_an_ending_that_the_broker_did_not_replay(site):
    async with site.running() as client:
        heard = []
        till = Till(load_config(Sources(file=site.config)), heard.append)
        order = OrderPlaced(at=time.time(), id="A", location=point(500, 0))
        till.open(Day(orders=(order,), shifts=()))
        await first_of(till.run(), eventually(lambda: heard))

        await client.send("orders", type="cancelled", id="A")
        await client.expect("orders/A/status", status="cancelled")
        await client.send("orders/A/status", b"", retain=True)
        await first_of(till.run(), eventually(till.all_finished.is_set, "the ending"))
    assert heard[-1].status == "cancelled"

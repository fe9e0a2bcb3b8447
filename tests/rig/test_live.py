import asyncio
import subprocess
import sys
from contextlib import asynccontextmanager

import pytest

from dispatch.client import Location
from dispatch.tasks import cancel
from tests.docs.test_docs import blocks
from tests.rig.vehicles import Forgetful, Gullible, Hasty, Sound
from tests.support.commands import DISPATCH

pytestmark = pytest.mark.long

MIXED = """
strategy.name = "shelf"
overtime_s = 120
travel.speed_kmh = 1000
fleet = { pickup_s = 0.1, dropoff_s = 0.1 }
demand = { orders = 25, over_s = 3, within_m = 200 }
vehicles = [{ count = 20 }]
external = [{ id = "robot" }]
orders = [{ id = "ours", location = { x = 9, y = 0 }, vehicle = "robot" }]
faults = [{ kind = "double", chance = 0.5 }, { kind = "decline", vehicle = "sim-1" }]
"""


@asynccontextmanager
async def on_the_road(site, **kinds):
    url = f"mqtt://127.0.0.1:{site.port}"
    vehicles = [kind(id, Location(x=0, y=0), url=url) for id, kind in kinds.items()]
    tasks = [asyncio.create_task(vehicle.run()) for vehicle in vehicles]
    try:
        yield
    finally:
        await cancel(*tasks)


async def verdict(site, *arguments):
    run = site.spawn(*DISPATCH, "test", site.config, *arguments, stdout=subprocess.PIPE, text=True)
    return await site.ended(run), run.communicate()[0]


async def test_a_real_vehicle_works_among_twenty_simulated_ones_in_run_after_run(mosquitto_site):
    site = mosquitto_site
    site.configure(MIXED)
    async with on_the_road(site, robot=Sound):
        for _ in range(2):
            code, text = await verdict(site, "--record", site.folder / "run.db")
            assert code == 0, text
            assert "26 orders and 21 vehicles, through a broker" in text
            assert "pass  robot delivers at least 1" in text


async def test_a_vehicle_that_never_comes_is_a_failure(site):
    site.configure(MIXED)
    code, text = await verdict(site, "--set", "external.0.wait_s=0.2")
    assert code == 1
    assert "FAIL  robot comes online: it was not heard within 0.2 s" in text


async def test_a_zone_that_is_being_dispatched_is_left_alone(mosquitto_site):
    await mosquitto_site.start()
    assert await verdict(mosquitto_site, "--live") == (1, "")


async def test_conformance_passes_sound_vehicles_and_names_the_fault_of_broken_ones(site):
    kinds = {"sound": Sound, "forgetful": Forgetful, "gullible": Gullible, "hasty": Hasty}
    site.configure(
        "conformance.patience_s = 10\nvehicles = [{}]\nsimulation.position_s = 1\n"
        "fleet = { pickup_s = 0.2, dropoff_s = 0.2 }"
    )
    async with on_the_road(site, **kinds):
        code, text = await verdict(site, *(f"--vehicle={id}" for id in kinds))
    failed = [line[8:].split(":")[0] for line in text.splitlines() if line.startswith("  FAIL")]
    assert (code, failed) == (
        1,
        [
            "forgetful repeats `completed` until the stop leaves the trip, and no longer",
            "gullible ignores a revision older than one that it has seen",
            "hasty serves no stop before its `not_before`",
        ],
    ), text
    assert text.count("  pass  sim ") == text.count("  pass  sound ") == 12


def test_another_project_gets_the_fixtures_and_the_how_to_runs(tmp_path):
    (tmp_path / "test_mine.py").write_text("\n".join(blocks("docs/testing-vehicles.md", "python")))
    command = sys.executable, "-m", "pytest", "-q"
    assert (
        "2 passed" in subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    )

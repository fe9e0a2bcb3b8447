import asyncio

import pytest

from dispatch.client import Location, StopError
from dispatch.tasks import cancel
from tests.rig.vehicles import Sound
from tests.support.probe import eventually

KITCHEN, HOME = Location(x=0, y=0), Location(x=50, y=0)


@pytest.fixture
def dispatch_settings():
    return {"strategy": {"name": "shelf"}, "kitchens": [{"id": "central", "x": 0, "y": 0}]}


class Unlucky(Sound):
    """Never finds the way to `lost`, and nobody opens to `out`."""

    is_driving = False

    async def go_to(self, stop):
        self.is_driving = stop.kind == "dropoff" and stop.orders == ("lost",)
        try:
            await asyncio.sleep(3600 if self.is_driving else 0)
        finally:
            self.is_driving = False

    async def serve(self, stop):
        if stop.kind == "dropoff" and stop.orders == ("out",):
            raise StopError("nobody home")


async def test_a_vehicle_fails_stops_turns_when_told_and_signs_off(dispatch_daemon):
    daemon = dispatch_daemon
    vehicle = Unlucky("ana", KITCHEN, url=daemon.url)
    working = asyncio.create_task(vehicle.run())
    try:
        daemon.place("out", HOME)
        failed = await asyncio.to_thread(daemon.wait_for, "out", "failed")
        assert failed.reason.text == "nobody home"

        daemon.place("lost", HOME)
        await eventually(lambda: vehicle.is_driving and daemon.order("lost").picked_up_at)
        daemon.cancel("lost")
        await eventually(lambda: not daemon.trip("ana").stops)
        assert (vehicle.is_driving, vehicle.location) == (False, KITCHEN)

        vehicle.leave()
        await asyncio.wait_for(working, 30)
        daemon.place("late", HOME)
        await eventually(lambda: getattr(daemon.order("late").reason, "code", "") == "no_vehicle")
    finally:
        await cancel(working)

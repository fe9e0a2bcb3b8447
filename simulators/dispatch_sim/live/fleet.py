"""A whole day against a real broker."""

import asyncio
import math
from collections.abc import Callable, Collection, Coroutine, Sequence
from typing import Any, Protocol

from attrs import frozen

from dispatch.config.load import Config
from dispatch.errors import RunError
from dispatch.tasks import all_of, cancel, first_of
from dispatch.wire.outbound import StatusPayload
from dispatch_sim.days.day import Day
from dispatch_sim.fleet import fleet_of
from dispatch_sim.live.till import Till
from dispatch_sim.live.vda5050.client import RobotClient
from dispatch_sim.live.vehicle import VehicleClient
from dispatch_sim.vehicle import SimVehicle

_DAEMON_WAIT_S = 30.0
_LEAD_WALL_S = 0.5
_FAREWELL_WALL_S = 3.0


@frozen
class LiveResult:
    day: Day
    """As it was run: moved to start when the daemon was found."""
    vehicles: Sequence[SimVehicle]


OnStatus = Callable[[StatusPayload, Day, int], None]
"""Called with each status, the day as it is run, and how many orders have finished."""


class Client(Protocol):
    vehicle: SimVehicle

    async def run(self) -> None: ...

    def leave(self) -> None: ...


def client_for(vehicle: SimVehicle, config: Config) -> Client:
    speaks_vda5050 = vehicle.shift.protocol == "vda5050"
    return RobotClient(vehicle, config) if speaks_vda5050 else VehicleClient(vehicle, config)


async def run_live(
    day: Day, config: Config, on_status: OnStatus, external: Collection[str] = ()
) -> LiveResult:
    """Run until every order has finished, or every shift has. Others drive the `external` ids."""
    till: Till = Till(config, lambda status: on_status(status, day, len(till.finished)))
    tilling = asyncio.create_task(till.run())
    try:
        await _await_daemon(till, config)
        day = day.starting_at(math.ceil(config.clock.now() + _LEAD_WALL_S * config.clock.speed))
        clients = [
            client_for(v, config) for v in fleet_of(day, config).values() if v.id not in external
        ]
        closes_at = max((s.ends_at for s in day.shifts if s.vehicle in external), default=0)
        till.open(day)
        await _work(clients, config.clock.wait(asyncio.Event(), closes_at), till, tilling)
    finally:
        await cancel(tilling)
    return LiveResult(day, [client.vehicle for client in clients])


async def _await_daemon(till: Till, config: Config) -> None:
    try:
        async with asyncio.timeout(_DAEMON_WAIT_S):
            await till.daemon_online.wait()
    except TimeoutError:
        zone = config.settings.zone
        raise RunError(
            f"no daemon for zone {zone!r} is online at {config.broker}; "
            "start `dispatch run` with the same config"
        ) from None


async def _work(
    clients: Sequence[Client],
    closing: Coroutine[Any, Any, None],
    till: Till,
    tilling: "asyncio.Task[None]",
) -> None:
    working = asyncio.create_task(all_of(client.run() for client in clients))
    shifts_over = all_of([_outcome(working), closing])
    try:
        await first_of(till.all_finished.wait(), shifts_over, _outcome(tilling))
    finally:
        # Sign off, or the daemon would go on giving orders to vehicles that are gone.
        for client in clients:
            client.leave()
        await asyncio.wait([working], timeout=_FAREWELL_WALL_S)
        await cancel(working)


async def _outcome(task: "asyncio.Task[None]") -> None:
    await asyncio.shield(task)

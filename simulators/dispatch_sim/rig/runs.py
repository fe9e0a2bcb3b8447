"""Playing a scenario's evening into a recording, in virtual time or through a broker."""

import asyncio
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from dispatch.config.load import Config
from dispatch.store.journal import open_journal
from dispatch_sim.days.day import Day
from dispatch_sim.preparation import wait_for_strategies
from dispatch_sim.progress import tell
from dispatch_sim.rig import recording
from dispatch_sim.rig.recording import Complaint, Notes
from dispatch_sim.rig.scenario import External, Scenario
from dispatch_sim.virtual import VirtualRun

OnProgress = Callable[[int], None]


def play_virtually(
    scenario: Scenario, day: Day, config: Config, path: Path, on_progress: OnProgress
) -> Notes:
    run = VirtualRun(day, config, records=True)
    run.run(on_progress)
    with open_journal(path, config.settings.zone) as journal:
        journal.append(run.outcomes)
    timed = zip(run.complaints, run.complained_at, strict=True)
    said = [each for notice, at in timed for each in Complaint.all_in([notice], at)]
    stand_ins = ", with stand-ins for the external vehicles" if scenario.external else ""
    return _notes(scenario, day, config, f"in virtual time{stand_ins}", said)


async def play_live(
    scenario: Scenario, day: Day, config: Config, path: Path, on_progress: OnProgress
) -> Notes:
    from dispatch.daemon.service import running
    from dispatch.tasks import first_of
    from dispatch_sim.live.fleet import run_live
    from dispatch_sim.rig.broker import refuse_a_zone_in_use

    await refuse_a_zone_in_use(config)
    wait_for_strategies(config)
    recording.begin(path, config.settings.zone, config.clock.now())
    said: list[Complaint] = []
    played = [day.starting_at(config.clock.now())]

    async def play(is_known: Callable[[str], bool]) -> None:
        if await _all_come(scenario.external, is_known):
            said.clear()  # The broker may have kept messages from before this run.
            external = {each.id for each in scenario.external}
            result = await run_live(day, config, lambda *told: on_progress(told[2]), external)
            played.append(result.day)

    async with running(config) as daemon:
        tell(f"broker {config.broker}, zone {config.settings.zone!r}, board {daemon.board_url}")
        desk = daemon.desk
        desk.listeners.append(lambda told: said.extend(Complaint.all_in(told, desk.clock.now())))
        await first_of(play(desk.zone.state.vehicles.__contains__), daemon.failure())
    return _notes(scenario, played[-1], config, "through a broker", said)


async def _all_come(external: Sequence[External], is_known: Callable[[str], bool]) -> bool:
    since = time.monotonic()
    for each in external:
        tell(f"waiting up to {each.wait_s:g} s for vehicle {each.id!r}")
    while missing := [each for each in external if not is_known(each.id)]:
        if time.monotonic() - since > min(each.wait_s for each in missing):
            return False
        await asyncio.sleep(0.05)
    return True


def _notes(
    scenario: Scenario, day: Day, config: Config, manner: str, said: Sequence[Complaint]
) -> Notes:
    return Notes(
        name=scenario.name,
        manner=manner,
        starts_at=day.starts_at,
        capacity=config.rules.fleet.capacity,
        orders=tuple(order.id for order in day.orders),
        expect=scenario.expect,
        external=scenario.external,
        complaints=tuple(said),
    )

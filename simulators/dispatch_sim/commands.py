"""`dispatch simulate`, `dispatch fleet` and `dispatch demo`."""

import asyncio
import tempfile
import time
from collections.abc import Collection
from pathlib import Path

from dispatch.cli.options import ConfigOption, JsonOption, SetOption, StrategyOption
from dispatch.config.load import Config
from dispatch.config.sources import Sources
from dispatch.errors import InputError
from dispatch.logs import configure_logs
from dispatch.store.journal import open_journal
from dispatch_sim.days.day import Day
from dispatch_sim.days.load import TOWN, DaySize, load_day
from dispatch_sim.days.reading import Reading
from dispatch_sim.options import (
    InputArgument,
    NewJournalOption,
    OrdersOption,
    PrintConfigOption,
    SeedOption,
    SolutionOption,
    VehiclesOption,
    reads_files,
)
from dispatch_sim.preparation import wait_for_strategies
from dispatch_sim.progress import progress, warn
from dispatch_sim.solution import prepare_folder, write_solution
from dispatch_sim.summary import render, render_json, summarise
from dispatch_sim.vehicle import SimVehicle
from dispatch_sim.virtual import VirtualRun

_DEMO_SPEED = 240


@reads_files
def simulate(
    source: InputArgument,
    config: ConfigOption = None,
    strategy: StrategyOption = None,
    sets: SetOption = None,
    seed: SeedOption = 0,
    orders: OrdersOption = None,
    vehicles: VehiclesOption = None,
    as_json: JsonOption = False,
    solution: SolutionOption = None,
    journal: NewJournalOption = None,
    *,
    reading: Reading,
) -> None:
    """Run a day in virtual time, and report its waits."""
    sources = Sources(file=config, strategy=strategy, assignments=sets or ())
    size = DaySize(orders=orders, vehicles=vehicles)
    day, loaded = load_day(source, sources, seed, size, reading)
    warn(day.warnings)
    if solution:
        prepare_folder(solution)
    if journal and journal.exists():
        raise InputError(
            f"--journal {journal}: it exists, and a simulation never adds to a journal"
        )
    run = VirtualRun(day, loaded, records=journal is not None)
    with progress(len(day.orders)) as report:
        run.run(report)
    warn(run.warnings())
    if journal:
        with open_journal(journal, loaded.settings.zone) as store:
            store.append(run.outcomes)
    _finish(day, run.vehicles.values(), loaded, loaded.strategy.name, as_json, solution)


@reads_files
def fleet(
    source: InputArgument = TOWN,
    config: ConfigOption = None,
    sets: SetOption = None,
    seed: SeedOption = 0,
    orders: OrdersOption = None,
    vehicles: VehiclesOption = None,
    as_json: JsonOption = False,
    solution: SolutionOption = None,
    print_config: PrintConfigOption = False,
    *,
    reading: Reading,
) -> None:
    """Play a day's vehicles and orders against a running daemon, as real MQTT clients."""
    from dispatch_sim.live.fleet import run_live
    from dispatch_sim.live.shared_config import shared_config

    sources = Sources(file=config, assignments=sets or ())
    size = DaySize(orders=orders, vehicles=vehicles)
    day, loaded = load_day(source, sources, seed, size, reading)
    warn(day.warnings)
    if print_config:
        print(shared_config(loaded), end="")
        return
    if solution:
        prepare_folder(solution)
    configure_logs(loaded.settings.log.level, loaded.settings.log.format)
    with progress(len(day.orders)) as report:
        result = asyncio.run(run_live(day, loaded, lambda _status, _day, done: report(done)))
    _finish(result.day, result.vehicles, loaded, None, as_json, solution)


def demo(
    config: ConfigOption = None,
    strategy: StrategyOption = None,
    sets: SetOption = None,
    seed: SeedOption = 0,
    orders: OrdersOption = None,
    vehicles: VehiclesOption = None,
) -> None:
    """Watch a made-up town's day go through a real broker and the daemon, on a fast clock."""
    from dispatch.daemon.broker import free_port
    from dispatch_sim.live.demo import run_demo

    with tempfile.TemporaryDirectory(prefix="dispatch-demo-") as folder:
        sources = Sources(
            defaults={"broker": {"listen": f"127.0.0.1:{free_port()}"}},
            file=config,
            imposed={"clock": {"speed": _DEMO_SPEED, "origin": time.time()}},
            strategy=strategy,
            assignments=sets or (),
            # Whatever the config says, made-up orders must not reach a real broker or journal.
            final={"mqtt": {}, "store": {"url": f"sqlite:///{folder}/demo.db"}, "links": {}},
        )
        day, loaded = load_day(TOWN, sources, seed, DaySize(orders=orders, vehicles=vehicles))
        configure_logs("warning", loaded.settings.log.format)
        wait_for_strategies(loaded)
        result = asyncio.run(run_demo(day, loaded))
    print()
    _finish(result.day, result.vehicles, loaded, loaded.strategy.name)


def _finish(
    day: Day,
    vehicles: Collection[SimVehicle],
    config: Config,
    strategy: str | None,
    as_json: bool = False,
    solution: Path | None = None,
) -> None:
    summary = summarise(day, vehicles, config.rules, strategy)
    print(render_json(summary) if as_json else render(summary))
    if solution:
        write_solution(solution, day, vehicles)

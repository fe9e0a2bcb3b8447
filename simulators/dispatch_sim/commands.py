"""`dispatch simulate`, `dispatch fleet` and `dispatch demo`."""

import asyncio
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Annotated

import msgspec
import typer

from dispatch.cli.options import ConfigOption, JsonOption, SetOption, StrategyOption
from dispatch.config.load import Config
from dispatch.config.sources import Sources
from dispatch.logs import configure_logs, printable
from dispatch.model.notices import Alert, Rejection
from dispatch_sim.days.day import Day
from dispatch_sim.days.load import TOWN, TownSize, load_day
from dispatch_sim.progress import progress
from dispatch_sim.solution import prepare_folder, write_solution
from dispatch_sim.summary import render, summarise
from dispatch_sim.vehicle import SimVehicle
from dispatch_sim.virtual import VirtualRun

InputArgument = Annotated[
    str,
    typer.Argument(metavar="INPUT", help=f"A Grubhub day's folder, or `{TOWN}` to make one up."),
]
SeedOption = Annotated[int, typer.Option(metavar="N", help="Decides the generated town.")]
OrdersOption = Annotated[int | None, typer.Option(min=1, metavar="N", help="The town's orders.")]
VehiclesOption = Annotated[int | None, typer.Option(min=1, metavar="N", help="The town's fleet.")]
SolutionOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Write the files for Grubhub's evaluator here.")
]
PrintConfigOption = Annotated[
    bool, typer.Option("--print-config", help="Print the config that the daemon needs, and stop.")
]

_DEMO_SPEED = 1200
_MOST_COMPLAINTS = 10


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
) -> None:
    """Run a day in virtual time, and report its waits."""
    sources = Sources(file=config, strategy=strategy, assignments=sets or ())
    day, loaded = load_day(source, sources, seed, TownSize(orders=orders, vehicles=vehicles))
    if solution:
        prepare_folder(solution)
    run = VirtualRun(day, loaded)
    with progress(len(day.orders)) as report:
        run.run(report)
    _warn_of(run.complaints)
    _finish(day, run.vehicles.values(), loaded, loaded.strategy.name, as_json, solution)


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
) -> None:
    """Play a day's vehicles and orders against a running daemon, as real MQTT clients."""
    from dispatch_sim.live.fleet import run_live
    from dispatch_sim.live.shared_config import shared_config

    sources = Sources(file=config, assignments=sets or ())
    day, loaded = load_day(source, sources, seed, TownSize(orders=orders, vehicles=vehicles))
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
        day, loaded = load_day(TOWN, sources, seed, TownSize(orders=orders, vehicles=vehicles))
        configure_logs("warning", loaded.settings.log.format)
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
    print(msgspec.json.encode(summary).decode() if as_json else render(summary))
    if solution:
        write_solution(solution, day, vehicles)


def _warn_of(complaints: Iterable[Alert | Rejection]) -> None:
    counts = Counter(
        f"{each.id} was refused: {each.text}" if isinstance(each, Rejection) else each.text
        for each in complaints
    )
    for text, count in counts.most_common(_MOST_COMPLAINTS):
        times = f" ({count} times)" if count > 1 else ""
        print(f"warning: {printable(text)}{times}", file=sys.stderr)
    if len(counts) > _MOST_COMPLAINTS:
        print(f"warning: and {len(counts) - _MOST_COMPLAINTS} more", file=sys.stderr)

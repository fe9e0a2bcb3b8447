"""`dispatch test`."""

import asyncio
import tempfile
from pathlib import Path
from typing import Annotated

import typer
from attrs import evolve

from dispatch.cli.options import SetOption, StrategyOption
from dispatch.config.load import Config
from dispatch.config.sources import Sources, Table
from dispatch.errors import InputError
from dispatch.logs import configure_logs
from dispatch_sim.days.day import Day
from dispatch_sim.days.load import load_scenario
from dispatch_sim.days.replay import is_journal
from dispatch_sim.options import SeedOption
from dispatch_sim.progress import progress, warn
from dispatch_sim.rig import recording
from dispatch_sim.rig.judge import judge
from dispatch_sim.rig.runs import play_live, play_virtually
from dispatch_sim.rig.scenario import External, Scenario, read_scenario
from dispatch_sim.rig.timeline import timeline
from dispatch_sim.rig.verdict import Verdict

CONFORMANCE = "conformance"
# The simulated vehicle is examined at its kitchen, where it need not take minutes over a stop.
_BUILT_IN: Table = {
    "name": CONFORMANCE,
    "conformance": {},
    "fleet": {"pickup_s": 0.2, "dropoff_s": 0.2},
    "simulation": {"position_s": 1},
}

_Source = Annotated[
    str,
    typer.Argument(metavar="SCENARIO", help=f"A scenario file, a recording, or `{CONFORMANCE}`."),
]
_Live = Annotated[
    bool | None,
    typer.Option(
        "--live/--virtual", help="Through a broker? By default, if a vehicle is external."
    ),
]
_Vehicle = Annotated[
    list[str] | None, typer.Option(metavar="ID", help="One more external vehicle. Repeatable.")
]
_Junit = Annotated[Path | None, typer.Option(metavar="FILE", help="Write JUnit XML here.")]
_Record = Annotated[Path | None, typer.Option(metavar="FILE", help="Keep the recording here.")]


def run_scenario(
    source: _Source,
    live: _Live = None,
    vehicle: _Vehicle = None,
    strategy: StrategyOption = None,
    sets: SetOption = None,
    seed: SeedOption = 0,
    junit: _Junit = None,
    record: _Record = None,
) -> None:
    """Run a scenario, or replay its recording, and say whether it passed."""
    if junit:
        _write(junit, b"")  # Better to learn of a bad path now than after a long evening.
    if is_journal(Path(source)):
        if live is not None or vehicle or strategy or sets or seed or record:
            raise InputError(f"{source} is a recording, which replays as it is, with --junit alone")
        print(*timeline(Path(source)), "", sep="\n")
        verdict = judge(Path(source))
    else:
        sources = Sources(strategy=strategy, assignments=sets or ())
        with tempfile.TemporaryDirectory(prefix="dispatch-test-") as folder:
            journal = Path(folder, "run.db")
            scenario, day, config = _load(source, sources, seed, vehicle or [], journal)
            verdict = _run(scenario, day, config, live, record)
    print(verdict.text())
    if junit:
        _write(junit, verdict.junit())
    if verdict.failures:
        raise typer.Exit(1)


def _load(
    source: str, sources: Sources, seed: int, external: list[str], journal: Path
) -> tuple[Scenario, Day, Config]:
    # Whatever the config says, a test must reach neither a real journal nor a real daemon's queue.
    final = {"store": {"url": f"sqlite:///{journal}"}}
    defaults = {"web": {"listen": "127.0.0.1:0"}, "planning": {"seed": seed}}
    sources = evolve(sources, defaults=defaults, final=final)
    if source == CONFORMANCE:
        sources = evolve(sources, defaults=defaults | _BUILT_IN)
    else:
        sources = evolve(sources, file=Path(source))
    scenario, sources = read_scenario(sources)
    scenario = evolve(scenario, external=(*scenario.external, *(External(id=v) for v in external)))
    day, config = load_scenario(scenario, sources, seed)
    mqtt = evolve(config.settings.mqtt, client_id=f"dispatch-test-{config.settings.zone}")
    return scenario, day, evolve(config, settings=evolve(config.settings, mqtt=mqtt))


def _run(
    scenario: Scenario, day: Day, config: Config, live: bool | None, record: Path | None
) -> Verdict:
    configure_logs("warning", config.settings.log.format)
    warn(day.warnings)
    if scenario.conformance is not None:
        from dispatch_sim.rig.conformance.session import examine

        if live is False or record:
            raise InputError("a conformance test is live, and makes no recording")
        return asyncio.run(examine(scenario, scenario.conformance, day, config))
    if record:
        recording.check_replaceable(record)
    path = config.store_path
    with progress(len(day.orders)) as report:
        if bool(scenario.external) if live is None else live:
            notes = asyncio.run(play_live(scenario, day, config, path, report))
        else:
            notes = play_virtually(scenario, day, config, path, report)
    recording.save_notes(path, notes)
    if record:
        recording.copy(path, record)
    return judge(path)


def _write(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None

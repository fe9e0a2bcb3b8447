"""The command itself."""

from pathlib import Path
from typing import Annotated

import typer

from dispatch.cli.options import ConfigOption, JsonOption, SetOption
from dispatch.cli.tables import print_table
from dispatch.errors import InputError
from dispatch_sim.days.load import DaySize
from dispatch_sim.days.reading import Reading
from dispatch_sim.options import OrdersOption, SeedOption, VehiclesOption, reads_files
from dispatch_sim.progress import progress, warn

Inputs = Annotated[list[str], typer.Argument(metavar="INPUT...", help="As for `simulate`.")]
Strategies = Annotated[
    list[str] | None,
    typer.Option("--strategy", metavar="NAME", help="May be repeated, or a list with commas."),
]
Seeds = Annotated[int, typer.Option(min=1, metavar="N", help="How many seeds, from --seed on.")]
Sweep = Annotated[
    str | None,
    typer.Option(metavar="KEY=VALUES", help="Such as vehicles=3..6 or fleet.capacity=2,4."),
]
CsvOption = Annotated[bool, typer.Option("--csv", help="Print CSV.")]
Html = Annotated[Path | None, typer.Option(metavar="FILE", help="Also write a report here.")]
Jobs = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Runs at once [default: cores].")
]


@reads_files
def compare(
    inputs: Inputs,
    strategies: Strategies = None,
    sweep: Sweep = None,
    seeds: Seeds = 1,
    seed: SeedOption = 0,
    config: ConfigOption = None,
    sets: SetOption = None,
    orders: OrdersOption = None,
    vehicles: VehiclesOption = None,
    as_json: JsonOption = False,
    as_csv: CsvOption = False,
    html: Html = None,
    jobs: Jobs = None,
    *,
    reading: Reading,
) -> None:
    """Run several strategies, or several values of a setting, on the same days."""
    from dispatch_sim.compare import figures, report
    from dispatch_sim.compare.cases import Comparison
    from dispatch_sim.compare.runs import check_cases, run_cases

    if as_json and as_csv:
        raise InputError("choose one of --json and --csv")
    cases = Comparison(
        inputs=inputs,
        strategies=strategies or (),
        seeds=range(seed, seed + seeds),
        sweep=sweep,
        config=config,
        assignments=sets or (),
        size=DaySize(orders=orders, vehicles=vehicles),
        reading=reading,
    ).cases()
    if html:
        _write(html, "", "a")  # Fail before the runs rather than after them.
    warn(check_cases(cases))
    with progress(len(cases), "runs") as on_done:
        results = run_cases(cases, jobs, on_done)
    for result in results:
        warn(f"{result.case.source}, {result.case.label}: {text}" for text in result.warnings)
    if as_json or as_csv:
        print(figures.as_json(results) if as_json else figures.as_csv(results), end="")
    else:
        print_table(figures.averages(results))
    if html:
        _write(html, report.as_html(results), "w")


def _write(path: Path, text: str, mode: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open(mode, encoding="utf-8", errors="replace") as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"--html {path}: {error.strerror}") from None

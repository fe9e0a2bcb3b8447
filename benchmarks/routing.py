"""The static routers against published optima, and `speed-batch` beside the usual strategies."""

import csv
import io
import json
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import redirect_stdout
from pathlib import Path
from statistics import fmean
from typing import Any

import typer
import vrplib

from benchmarks.suites import Row
from dispatch_sim.plan.command import plan

SHORTEST_TOURS = {
    "berlin52": 7542,
    "st70": 675,
    "eil76": 538,
    "kroA100": 21282,
    "kroD100": 21294,
    "lin105": 14379,
    "pr107": 44303,
}


def optimal_tours(data: Path) -> dict[Path, float]:
    return {data / f"tsplib/{name}.tsp": length for name, length in SHORTEST_TOURS.items()}


def best_routings(data: Path, family: str) -> dict[Path, float]:
    files = sorted((data / "cvrplib").glob(f"{family}-*.vrp"))
    return {file: vrplib.read_solution(file.with_suffix(".sol"))["cost"] for file in files}


def best_latencies(data: Path) -> dict[Path, float]:
    with (data / "published/mlp_silva2012_table1_circuit.csv").open(newline="") as file:
        best = {row["instance"]: float(row["best_known"]) for row in csv.DictReader(file)}
    return {file: best[file.stem] for file in optimal_tours(data)}


def routing(data: Path, _workers: int) -> Iterator[Row]:
    """One at a time. The time covers reading, routing and the lower bound, but not start-up."""
    yield "Files", "Method", "Mean gap", "Worst gap", "Bound over best", "Most CPU, s"
    sets = {
        "TSPLIB": (optimal_tours(data), "tsp"),
        "CVRPLIB A": (best_routings(data, "A"), "cvrp"),
        "CVRPLIB X": (best_routings(data, "X"), "cvrp"),
    }
    for name, (best, method) in sets.items():
        for options in (f"{method} --effort 0", method, "pyvrp"):
            yield name, options, *_gaps(best, options)
    yield "TSPLIB", "min-latency", *_gaps(best_latencies(data), "min-latency --count-return")


def _gaps(best: Mapping[Path, float], options: str) -> Row:
    runs = {file: _run(plan, str(file), "--method", *options.split()) for file in best}
    gaps = [report["cost"] / best[file] - 1 for file, (report, _) in runs.items()]
    bound = fmean(report["lower_bound"] / best[file] for file, (report, _) in runs.items())
    cpu_s = max(seconds for _, seconds in runs.values())
    return f"{fmean(gaps):.2%}", f"{max(gaps):.2%}", f"{bound:.0%}", f"{cpu_s:.1f}"


def _run(command: Callable[..., None], *arguments: str) -> tuple[Any, float]:
    """What the command prints, and its CPU time."""
    app = typer.Typer()
    app.command()(command)
    started = time.process_time()
    with redirect_stdout(io.StringIO()) as output:
        app([*arguments, "--json"], standalone_mode=False)
    return json.loads(output.getvalue()), time.process_time() - started

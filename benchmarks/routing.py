"""The static routers against published optima, and `speed-batch` beside the usual strategies."""

import csv
import json
import resource
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

import vrplib

from benchmarks.suites import Row

SHORTEST_TOURS = {
    "berlin52": 7542,
    "st70": 675,
    "eil76": 538,
    "kroA100": 21282,
    "kroD100": 21294,
    "lin105": 14379,
    "pr107": 44303,
}
_SHOWCASE = Path(__file__).parents[1] / "config/speed-batch.toml"
_PEERS = ("shelf", "lookahead")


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
    """One at a time. The time is the whole command's, from start-up to the lower bound."""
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


def speed_batch(data: Path, _workers: int) -> Iterator[Row]:
    yield "Days", "Strategy", "Mean wait", "Worst wait", "Driving per order", "Undelivered"
    days = [[str(day)] for day in sorted((data / "kitchens").iterdir()) if day.is_dir()]
    for strategy in ("speed-batch", "speed-batch --set strategy.worst_wait_s=1800", *_PEERS):
        yield "Own-fleet", strategy, *_waits(days, f"--strategy {strategy} --set fleet.capacity=4")
    for vehicles in (3, 1):
        for strategy in ("speed-batch", *_PEERS):
            options = f"--strategy {strategy} --orders 400 --vehicles {vehicles}"
            row = _waits([["town", "--config", str(_SHOWCASE)]], options)
            yield f"Canteen, fleet of {vehicles}", strategy, *row


def _waits(days: Sequence[Sequence[str]], options: str) -> Row:
    runs = [_dispatch("simulate", *day, *options.split())[0] for day in days]
    return (
        *(f"{fmean(run['wait_min'][key] for run in runs):.1f}" for key in ("mean", "worst")),
        f"{fmean(run['driving_min_per_order'] for run in runs):.1f}",
        str(sum(run["orders"] - run["delivered"] for run in runs)),
    )


def _gaps(best: Mapping[Path, float], options: str) -> Row:
    runs = {file: _dispatch("plan", str(file), "--method", *options.split()) for file in best}
    gaps = [plan["cost"] / best[file] - 1 for file, (plan, _) in runs.items()]
    bound = fmean(plan["lower_bound"] / best[file] for file, (plan, _) in runs.items())
    cpu_s = max(seconds for _, seconds in runs.values())
    return f"{fmean(gaps):.2%}", f"{max(gaps):.2%}", f"{bound:.0%}", f"{cpu_s:.1f}"


def _dispatch(*arguments: str) -> tuple[Any, float]:
    """What the command printed, and its CPU time."""
    before_s = _children_cpu_s()
    output = subprocess.check_output([sys.executable, "-m", "dispatch", *arguments, "--json"])
    return json.loads(output), _children_cpu_s() - before_s


def _children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime

"""The static routers against published optima, and `speed-batch` beside the usual strategies."""

import csv
import json
import resource
import subprocess
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from statistics import fmean
from typing import Any

import vrplib

from benchmarks.measure import Job, measure_all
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


def speed_batch(data: Path, workers: int) -> Iterator[Row]:
    yield "Day", "Strategy", "Mean wait", "Worst wait", "Driving per order"
    days = sorted(path for path in (data / "kitchens").iterdir() if path.is_dir())
    policies = {
        "speed-batch": ("speed-batch", ()),
        "speed-batch, F of 30 minutes": ("speed-batch", ("strategy.worst_wait_s=1800",)),
        **{peer: (peer, ()) for peer in _PEERS},
    }
    for label, policy in policies.items():
        runs = measure_all([Job(day, *policy, capacity=4) for day in days], workers)
        figures = zip(
            *((run.waits.mean, run.waits.worst, run.driving) for run in runs), strict=True
        )
        yield "Own-fleet days", label, *(f"{fmean(column):.1f}" for column in figures)
    for vehicles in (3, 1):
        for strategy in ("speed-batch", *_PEERS):
            options = f"--orders 400 --vehicles {vehicles} --strategy {strategy}".split()
            day, _ = _dispatch("simulate", "town", "--config", str(_SHOWCASE), *options)
            row = day["wait_min"]["mean"], day["wait_min"]["worst"], day["driving_min_per_order"]
            yield f"Canteen, fleet of {vehicles}", strategy, *(f"{each:.1f}" for each in row)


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

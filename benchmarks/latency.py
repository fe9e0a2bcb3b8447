"""`min-latency` and `relay`: quality and speed on static batches."""

import csv
import random
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import fmean

import numpy as np
import vrplib

from benchmarks.stopwatch import timed
from benchmarks.suites import Row
from dispatch_strategies.min_latency.problem import Floats, Problem
from dispatch_strategies.min_latency.solve import plan_min_latency
from dispatch_strategies.relay.schedule import least_delay, plan_relay
from dispatch_strategies.routers.tours.spanning import spanning_tree

_SEEDS = range(10)
_FLEETS = {"30 orders, one kitchen": (30, [0, 0, 0]), "12 orders, three": (12, [0, 0, 1, 2])}
_PARCELS, _DROPOFF_S, _HANDOVER_S = 1000, 120, 5


def silva(data: Path, _workers: int) -> Iterator[Row]:
    """In the table's convention: distances are rounded, and the way back counts."""
    with (data / "published/mlp_silva2012_table1_circuit.csv").open(newline="") as table:
        best = {row["instance"]: float(row["best_known"]) for row in csv.DictReader(table)}
    yield "Over Silva's table", "Seed 0", "Mean of 10 seeds", "Worst seed", "Bound", "Slowest, s"
    for file in sorted((data / "tsplib").glob("*.tsp")):
        problem = Problem(
            np.floor(vrplib.read_instance(file)["edge_weight"] + 0.5), count_return=True
        )
        runs = [timed(partial(plan_min_latency, problem, seed=seed)) for seed in _SEEDS]
        costs = [plan.cost for plan, _ in runs]
        figures = costs[0], fmean(costs), max(costs), runs[0][0].lower_bound
        gaps = (f"{figure / best[file.stem] - 1:+.2%}" for figure in figures)
        yield file.stem, *gaps, f"{max(seconds for _, seconds in runs):.2f}"


def min_latency_speed(_data: Path, _workers: int) -> Iterator[Row]:
    """Ten random batches of each size, with weights, service times and allowed kitchens."""
    yield "Batch", "Method", "Guarantee", "Worst cost over bound", "Slowest, s"
    for label, (orders, starts) in _FLEETS.items():
        problems = [_batch(random.Random(seed), orders, starts) for seed in _SEEDS]
        for method, solve in {
            "the paper's alone": partial(plan_min_latency, effort=0),
            "the paper's, then search": partial(plan_min_latency),
            "search alone": partial(plan_min_latency, guaranteed_up_to=0),
        }.items():
            plans, seconds = zip(*(timed(partial(solve, each)) for each in problems), strict=True)
            ratios = [plan.guarantee for plan in plans]
            guarantee = f"{max(ratios):.3f}" if all(ratios) else "none"
            worst = max(plan.cost / plan.lower_bound for plan in plans)
            yield label, method, guarantee, f"{worst:.2f}", f"{max(seconds):.2f}"


def relay_speed(_data: Path, _workers: int) -> Iterator[Row]:
    """At the tightest deadline, beside the schedule that meets it with a vehicle a parcel."""
    times = _town(random.Random(0), 1 + _PARCELS)
    stops = {"dropoff": _DROPOFF_S, "handover": _HANDOVER_S}
    deadline, spanning = least_delay(times, **stops), times[*spanning_tree(times).T].sum()
    yield f"{_PARCELS} parcels", "Delay over least", "Length over MST", "Vehicles", "Time, s"
    yield "a vehicle a parcel", "1.00", f"{times[0].sum() / spanning:.2f}", str(_PARCELS), ""
    for epsilon in (0.05, 0.1, 0.25, 0.5):
        relay, seconds = timed(
            partial(plan_relay, times, deadline=deadline, epsilon=epsilon, **stops)
        )
        ratios = f"{relay.delay / deadline:.2f}", f"{relay.length / spanning:.2f}"
        yield f"relay, ε = {epsilon}", *ratios, str(relay.vehicles), f"{seconds:.3f}"


def _batch(rng: random.Random, orders: int, starts: list[int]) -> Problem:
    kitchens = range(max(starts) + 1)
    nodes = range(len(kitchens), len(kitchens) + orders)
    return Problem(
        _town(rng, nodes.stop),
        starts,
        weights={node: rng.choice((1, 1, 3)) for node in nodes},
        service={node: rng.uniform(0, _DROPOFF_S) for node in nodes},
        allowed={node: rng.sample(kitchens, rng.randint(1, len(kitchens))) for node in nodes},
    )


def _town(rng: random.Random, places: int) -> Floats:
    """Seconds between places in a square that takes 20 minutes to cross."""
    points = np.array([complex(rng.uniform(0, 1200), rng.uniform(0, 1200)) for _ in range(places)])
    times: Floats = np.abs(points[:, None] - points)
    return times

"""One policy on one day, in a process of its own so that its memory can be told."""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from attrs import define, evolve, field, frozen

from benchmarks.memory import peak_memory_mb
from benchmarks.peers import ResolvingPeer
from dispatch.api import Plan, Snapshot, Strategy
from dispatch.config.sources import Sources
from dispatch.core.planning import NamedStrategy, prepare
from dispatch.model.waits import Waits
from dispatch_sim.days.load import DaySize, load_day
from dispatch_sim.solution import write_solution
from dispatch_sim.summary import summarise
from dispatch_sim.virtual import VirtualRun

PEERS = ("pyvrp", "vroom")
_ROUNDING_MIN = 0.001


@frozen
class Job:
    day: Path
    policy: str
    settings: tuple[str, ...] = ()
    capacity: int | None = None


@frozen(kw_only=True)
class Measurement:
    waits: Waits
    undelivered: int
    driving: float
    p99_ms: float
    run_s: float
    memory_mb: float


@define
class _Timed:
    """Times the rounds in which there is something to decide."""

    strategy: Strategy
    seconds: list[float] = field(factory=list)

    def plan(self, snapshot: Snapshot) -> Plan:
        started = time.perf_counter()
        plan = self.strategy.plan(snapshot)
        seconds = time.perf_counter() - started
        is_peer = isinstance(self.strategy, ResolvingPeer)
        if ResolvingPeer.must_decide(snapshot) if is_peer else snapshot.waiting:
            self.seconds.append(seconds)
        return plan


def measure_all(jobs: Sequence[Job], workers: int) -> list[Measurement]:
    with ProcessPoolExecutor(workers, max_tasks_per_child=1) as pool:
        return list(pool.map(measure, jobs))


def measure(job: Job) -> Measurement:
    """The run's time is the processor's, with reading the day and loading the compiled search."""
    started = time.process_time()
    capacity = [f"fleet.capacity={job.capacity}"] if job.capacity else []
    name = "shelf" if job.policy in PEERS else job.policy
    sources = Sources(strategy=name, assignments=[*job.settings, *capacity], environ={})
    day, config = load_day(str(job.day), sources, 0, DaySize())
    prepare(config.strategy)
    timed = _Timed(_peer(job.policy) if job.policy in PEERS else config.strategy.strategy)
    run = VirtualRun(day, evolve(config, strategy=NamedStrategy(job.policy, timed)))
    run.run()
    run_s = time.process_time() - started

    summary = summarise(day, run.vehicles.values(), config.rules)
    # A slow policy's queue is a result, and no fault.
    faults = [each for each in run.complaints if each.code != "overloaded"]
    if faults or summary.wait_min is None or summary.driving_min_per_order is None:
        raise RuntimeError(f"{job} did not run cleanly: {faults[:1]}")
    with tempfile.TemporaryDirectory() as folder:
        write_solution(Path(folder), day, run.vehicles.values())
        _ask_referee(job, folder, summary.wait_min)
    print(f"{job.day.name} {job.policy} {summary.wait_min}", file=sys.stderr)
    return Measurement(
        waits=summary.wait_min,
        undelivered=len(summary.undelivered),
        driving=summary.driving_min_per_order,
        p99_ms=1000 * sorted(timed.seconds)[math.ceil(0.99 * len(timed.seconds)) - 1],
        run_s=run_s,
        memory_mb=peak_memory_mb(),
    )


def _peer(name: str) -> ResolvingPeer:
    from benchmarks import solvers

    return ResolvingPeer(solvers.solve_with_pyvrp if name == "pyvrp" else solvers.solve_with_vroom)


def _ask_referee(job: Job, solution: str, waits: Waits) -> None:
    if referee := os.environ.get("DISPATCH_REFEREE"):
        limit = ["--capacity", str(job.capacity)] if job.capacity else []
        command = [sys.executable, referee, str(job.day), solution, *limit]
        verdict = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
        gaps = verdict["mean"] - waits.mean, verdict["max"] - waits.worst
        if verdict["faults"] or max(map(abs, gaps)) > _ROUNDING_MIN:
            raise RuntimeError(f"the referee disputes {job}: {verdict}")

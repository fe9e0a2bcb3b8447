"""The benchmarks. Each yields a heading and then the rows of one table."""

import csv
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean

from benchmarks.measure import PEERS, Job, Measurement, measure_all
from benchmarks.tiling import tile

Row = Sequence[str]

_MEAN = ("strategy.objective=mean",)
_CITY_POLICIES = {
    "lookahead": ("lookahead", ()),
    "lookahead, mean": ("lookahead", _MEAN),
    "shelf": ("shelf", ()),
}
_LARGEST_CITY = "7o100t100s1p100"
_COPIES = 10


def own_fleet(data: Path, workers: int) -> Iterator[Row]:
    days = sorted(path for path in (data / "kitchens").iterdir() if path.is_dir())
    policies = {
        **{peer: (peer, ()) for peer in PEERS},
        **_CITY_POLICIES,
        "lookahead, not anticipating": ("lookahead", ("strategy.anticipate=false",)),
    }
    results = {
        label: measure_all([Job(day, *policy, capacity=4) for day in days], workers)
        for label, policy in policies.items()
    }
    seeds = [(f"planning.seed={seed}",) for seed in range(1, 5)]
    jobs = [Job(day, "lookahead", seed, capacity=4) for day in days for seed in seeds]
    results["lookahead, seeds 1 to 4"] = measure_all(jobs, workers)
    yield "Own-fleet days", *_WAIT_HEADINGS, "p99 to decide, ms", "PyVRP's p99 over this"
    peer_ms = fmean(each.p99_ms for each in results["pyvrp"])
    for label, runs in results.items():
        p99_ms = fmean(each.p99_ms for each in runs)
        yield label, *_waits(runs), f"{p99_ms:.1f}", f"{peer_ms / p99_ms:.0f}"
    for peer in PEERS:
        rows = [
            r for r in _table(data / "kitchens/baselines.csv") if r["policy"] == f"{peer}-promise"
        ]
        means = (_mean(rows, key) for key in ("mean_wait", "max_wait", "driving_per_order"))
        yield f"{peer}, independent baseline", *means, "0", "", ""


def reyes(data: Path, workers: int) -> Iterator[Row]:
    published = _table(data / "published/mdrp_reyes2018_table4.csv")
    yield "Reyes's sixteen days", *_WAIT_HEADINGS
    yield from _cities([data / "grubhub" / row["instance"] for row in published], workers)
    yield "published, online", _mean(published, "online_ctd_mean"), "", "", ""
    yield "published, in hindsight", _mean(published, "exact_ctd_mean"), "", "", ""


def busy_city(data: Path, workers: int) -> Iterator[Row]:
    name = "5o100t100s1p100"
    yield name, *_WAIT_HEADINGS
    yield from _cities([data / "grubhub" / name], workers)
    published = _table(data / "published/mdrp_reyes2018_table12.csv")
    row = next(row for row in published if row["instance"] == name)
    yield "published, online", row["ctd_mean"], "", "", f"{row['pct_undelivered']}%"


def scale(data: Path, _workers: int) -> Iterator[Row]:
    """One at a time, since these runs are compared by the clock."""
    day = data / "grubhub" / _LARGEST_CITY
    with tempfile.TemporaryDirectory() as folder:
        tile(day, _COPIES, Path(folder))
        jobs = [Job(day, "shelf"), Job(day, "lookahead"), Job(Path(folder), "lookahead")]
        shelf, once, tiled = measure_all(jobs, 1)
    yield _LARGEST_CITY, *_WAIT_HEADINGS, "Run, s", "p99 round, ms", "Memory, MB"
    for label, run in {
        "shelf": shelf,
        "lookahead": once,
        f"lookahead, {_COPIES} cities": tiled,
    }.items():
        yield label, *_waits([run]), f"{run.run_s:.1f}", f"{run.p99_ms:.0f}", f"{run.memory_mb:.0f}"
    ratios = (getattr(tiled, key) / getattr(once, key) for key in ("run_s", "p99_ms", "memory_mb"))
    yield f"{_COPIES} cities over one", "", "", "", "", *(f"{ratio:.1f}" for ratio in ratios)


_WAIT_HEADINGS = ("Mean wait", "Worst wait", "Driving per order", "Undelivered")


def _cities(days: Sequence[Path], workers: int) -> Iterator[Row]:
    for label, policy in _CITY_POLICIES.items():
        yield label, *_waits(measure_all([Job(day, *policy) for day in days], workers))


def _waits(runs: Sequence[Measurement]) -> Row:
    return (
        f"{fmean(run.waits.mean for run in runs):.2f}",
        f"{fmean(run.waits.worst for run in runs):.1f}",
        f"{fmean(run.driving for run in runs):.2f}",
        str(sum(run.undelivered for run in runs)),
    )


def _table(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def _mean(rows: Sequence[dict[str, str]], column: str) -> str:
    return f"{fmean(float(row[column]) for row in rows):.2f}"

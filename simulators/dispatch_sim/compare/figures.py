"""A comparison's figures: each run's for programs, and averages for people."""

import csv
import io
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

import msgspec

from dispatch.text import inert
from dispatch_sim.compare.runs import Result

ALL_INPUTS = "(all)"
HEADINGS = {
    "undelivered": "undelivered",
    "mean_wait_min": "mean wait",
    "p90_wait_min": "p90 wait",
    "worst_wait_min": "worst wait",
    "floor_mean_min": "mean floor",
    "driving_min_per_order": "driving",
    "mean_bundle": "bundle",
}


def record(result: Result) -> dict[str, str | float | None]:
    case, summary = result.case, result.summary
    waits, floors = summary.wait_min, summary.floor_min
    return {
        "input": case.source,
        "strategy": case.strategy,
        "setting": case.setting,
        "seed": case.seed,
        "orders": summary.orders,
        "undelivered": len(summary.undelivered),
        "mean_wait_min": waits.mean if waits else None,
        "p90_wait_min": waits.p90 if waits else None,
        "worst_wait_min": waits.worst if waits else None,
        "floor_mean_min": floors.mean if floors else None,
        "driving_min_per_order": summary.driving_min_per_order,
        "mean_bundle": summary.mean_bundle,
    }


def as_json(results: Sequence[Result]) -> str:
    return msgspec.json.encode([record(result) for result in results]).decode() + "\n"


def as_csv(results: Sequence[Result]) -> str:
    text = io.StringIO()
    records = [record(result) for result in results]
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(records[0])
    writer.writerows(map(_inert, each.values()) for each in records)
    return text.getvalue()


def averages(results: Sequence[Result]) -> list[list[str]]:
    """A heading, a row for each input and strategy over its seeds, then rows over all inputs."""
    groups: dict[tuple[str, str], list[Result]] = defaultdict(list)
    for result in results:
        groups[result.case.source, result.case.label].append(result)
    if len({result.case.source for result in results}) > 1:
        for result in results:
            groups[ALL_INPUTS, result.case.label].append(result)
    rows = [[*key, *(_mean(runs, column) for column in HEADINGS)] for key, runs in groups.items()]
    return [["input", "strategy", *HEADINGS.values()], *rows]


def _mean(results: Sequence[Result], column: str) -> str:
    values = [float(value) for each in results if (value := record(each)[column]) is not None]
    if not values:
        return "-"
    if column == "undelivered":
        return f"{fmean(values):.4g}"
    return f"{fmean(values):.2f}" if column == "mean_bundle" else f"{fmean(values):.1f}"


def _inert(cell: str | float | None) -> str | float | None:
    return inert(cell) if isinstance(cell, str) else cell

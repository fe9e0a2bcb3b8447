"""Every strategy on the same days, and each paper's on the config that shows it at its best."""

import json
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from benchmarks.suites import Row

_ROOT = Path(__file__).parents[1]
_PAPERS = ("tree-fdp", "speed-batch", "sd", "range-tours", "min-latency", "relay")
_HEADINGS = ("Mean wait", "Worst wait", "Driving per order", "Undelivered")


def own_fleet(data: Path, _workers: int) -> Iterator[Row]:
    days = [str(day.absolute()) for day in sorted((data / "kitchens").iterdir()) if day.is_dir()]
    yield "Own-fleet days", *_HEADINGS
    for name in ("lookahead", "shelf", "fifo", *_PAPERS):
        runs = [["simulate", day, "--set=fleet.capacity=4", f"--strategy={name}"] for day in days]
        yield f"`{name}`", *_averages(runs)


def showcases(_data: Path, _workers: int) -> Iterator[Row]:
    """Each config gives its command in a comment. The two others choose the nearest kitchen."""
    yield "Config", "Strategy", *_HEADINGS
    for name in _PAPERS:
        config = f"config/{name}.toml"
        (command,) = re.findall("^# Try: dispatch (.*)", (_ROOT / config).read_text(), re.MULTILINE)
        yield config, f"`{name}`", *_averages([shlex.split(command)])
        for peer in ("shelf", "lookahead"):
            changed = f"{command} --strategy={peer} --set=kitchen_choice.name=nearest"
            yield "", f"`{peer}`", *_averages([shlex.split(changed)])


def _averages(runs: list[list[str]]) -> Row:
    days = [json.loads(_output_of(run)) for run in runs]
    waits = (fmean(day["wait_min"][key] for day in days) for key in ("mean", "worst"))
    figures = (*waits, fmean(day["driving_min_per_order"] for day in days))
    return *(f"{each:.1f}" for each in figures), str(sum(len(day["undelivered"]) for day in days))


def _output_of(arguments: list[str]) -> bytes:
    command = [sys.executable, "-m", "dispatch", *arguments, "--json"]
    return subprocess.run(command, cwd=_ROOT, capture_output=True, check=True).stdout

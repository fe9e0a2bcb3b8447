"""From a file to printed routes, and perhaps a drawing."""

from collections.abc import Sequence
from pathlib import Path

import msgspec

from dispatch.config.sources import Sources
from dispatch.errors import InputError
from dispatch_sim.days.reading import Reading
from dispatch_sim.plan.batch import Batch
from dispatch_sim.plan.drawing import draw
from dispatch_sim.plan.methods import solve
from dispatch_sim.plan.orders import read_order_batches
from dispatch_sim.plan.report import render, report_of, summary
from dispatch_sim.plan.request import Method, Request
from dispatch_sim.plan.tsplib.reader import is_tsplib, read_tsplib


def read_batches(
    file: Path, sources: Sources, reading: Reading, capacity: int | None
) -> list[Batch]:
    if reading.roster:
        raise InputError("--roster is for a day; a static batch has no shifts")
    if not is_tsplib(file):
        return read_order_batches(file, sources, reading, capacity)
    if sources.file or sources.assignments or reading != Reading():
        raise InputError(
            f"{file} brings its own rules; a config and reading options are for orders"
        )
    return [read_tsplib(file, capacity)]


def run(
    file: Path, batches: Sequence[Batch], request: Request, as_json: bool, svg: Path | None
) -> None:
    if svg:
        _check_drawing(svg, file, batches)
    usual = Method.TSP if batches[0].problem.capacity is None else Method.CVRP
    method = request.method or usual
    solved = [(batch, solve(batch, method, request)) for batch in batches]
    report = report_of(method, solved)
    print(msgspec.json.encode(report).decode() if as_json else render(report))
    if svg:
        try:
            svg.write_text(draw(solved, f"{file.name}: {summary(report)}"), encoding="utf-8")
        except OSError as error:
            raise InputError(f"--svg {svg}: {error.strerror}") from None


def _check_drawing(svg: Path, file: Path, batches: Sequence[Batch]) -> None:
    """Fail before the search rather than after it."""
    if not all(batch.points for batch in batches):
        raise InputError(f"--svg: {file} has places with no coordinates to draw them at")
    if svg.suffix.lower() != ".svg":
        raise InputError(f"--svg {svg}: give a name that ends in .svg")
    if not svg.parent.is_dir():
        raise InputError(f"--svg {svg}: there is no folder {svg.parent}")

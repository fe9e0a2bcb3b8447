"""The command's face. It is kept light, since every command imports it."""

from pathlib import Path
from typing import Annotated

import typer

from dispatch.cli.options import ConfigOption, JsonOption, SetOption
from dispatch.config.sources import Sources
from dispatch_sim.days.reading import Reading
from dispatch_sim.options import reads_files
from dispatch_sim.plan.request import Method, Request

_File = Annotated[
    Path, typer.Argument(metavar="FILE", help="A TSPLIB or CVRPLIB file, or an order file.")
]
_Method = Annotated[
    Method | None,
    typer.Option(case_sensitive=False, help="By default cvrp, or tsp if there is no capacity."),
]
_Capacity = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="In place of the file's or the config's.")
]
_Vehicles = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="min-latency: how many a kitchen has.")
]
_CountReturn = Annotated[
    bool, typer.Option("--count-return", help="min-latency: count the way back as one more wait.")
]
_Range = Annotated[
    float | None,
    typer.Option("--range", metavar="LENGTH", help="range-tours: in metres, or the file's unit."),
]
_Effort = Annotated[
    float | None, typer.Option(max=1000, metavar="X", help="Scales the polishing; 0 for none.")
]
_Seed = Annotated[int, typer.Option(min=0, metavar="N", help="Decides the search.")]
_Svg = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the routes here.")]


@reads_files
def plan(
    file: _File,
    method: _Method = None,
    capacity: _Capacity = None,
    vehicles: _Vehicles = None,
    count_return: _CountReturn = False,
    longest: _Range = None,
    effort: _Effort = None,
    seed: _Seed = 0,
    as_json: JsonOption = False,
    svg: _Svg = None,
    config: ConfigOption = None,
    sets: SetOption = None,
    *,
    reading: Reading,
) -> None:
    """Route one static batch, and report its cost, a lower bound and the guarantee."""
    from dispatch_sim.plan.run import read_batches, run

    request = Request(
        method=method,
        vehicles=vehicles,
        count_return=count_return,
        longest=longest,
        effort=effort,
        seed=seed,
    )
    batches = read_batches(file, Sources(file=config, assignments=sets or ()), reading, capacity)
    run(file, batches, request, as_json, svg)

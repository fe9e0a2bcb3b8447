"""The options of the simulator's commands."""

from pathlib import Path
from typing import Annotated

import typer

from dispatch_sim.days.load import TOWN

InputArgument = Annotated[
    str,
    typer.Argument(metavar="INPUT", help=f"A Grubhub day's folder, or `{TOWN}` to make one up."),
]
SeedOption = Annotated[int, typer.Option(metavar="N", help="Decides the town and the search.")]
OrdersOption = Annotated[int | None, typer.Option(min=1, metavar="N", help="The town's orders.")]
VehiclesOption = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="The size of the fleet.")
]
SolutionOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Write the files for Grubhub's evaluator here.")
]
PrintConfigOption = Annotated[
    bool, typer.Option("--print-config", help="Print the config that the daemon needs, and stop.")
]
NewJournalOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Store the day here, for `dispatch explain`.")
]

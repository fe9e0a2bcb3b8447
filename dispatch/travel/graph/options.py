"""The keys of the `graph` model."""

from pathlib import Path

from attrs import frozen

from dispatch.model.quantities import Metres
from dispatch.travel.pace import Pace
from dispatch.travel.way import SNAP_M


@frozen(kw_only=True)
class GraphOptions(Pace):
    file: Path
    nodes: Path | None = None
    snap_m: Metres = SNAP_M
    cache: Path | None = None

"""What one routing server has told us, and asking it for the rest."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import product

import numpy as np

from dispatch.api import Location
from dispatch.travel.osrm.client import Client, TooBigError
from dispatch.travel.osrm.errands import Errands
from dispatch.travel.osrm.options import OsrmOptions
from dispatch.travel.recent import Recent
from dispatch.travel.table import COST, Cells, Table, gaps, same_places
from dispatch.travel.way import Way, off_street

# A server answers 10,000 cells at once, unless it was started with another limit.
_SIDE = 100
_PLACES_AROUND = 40
_PLACES_KEPT, _WAYS_KEPT = 16_384, 512


class Server:
    """Its figures are NaN until they have come, and infinite where there is no way."""

    def __init__(self, url: str, options: OsrmOptions) -> None:
        self._client, self._snap_m = Client(url, options.timeout_s), options.snap_m
        self._errands = Errands(self._client.probe, options.retry_s)
        self._table, self._side = Table(), _SIDE
        self._ways: Recent[tuple[Location, Location], Way] = Recent(_WAYS_KEPT)
        self._away_m: Recent[Location, float] = Recent(_PLACES_KEPT)
        self._verdicts: Recent[Location, str] = Recent(_PLACES_KEPT)

    def failure(self) -> str | None:
        return self._errands.failure()

    def cell(self, origin: Location, end: Location, measure: int) -> float:
        known = self._table.cell(origin, end, measure)
        if not math.isnan(known):
            return known
        self._errands.ask((origin, end), partial(self._fetch_around, origin, end))
        return self._table.cell(origin, end, measure)

    def cells(self, origins: Sequence[Location], ends: Sequence[Location]) -> Cells:
        known, block = self._table.read(origins, ends), (tuple(origins), tuple(ends))
        if not np.isnan(known).any():
            return known
        fetched = self._errands.ask(block, partial(self._fetched, *block))
        return known if fetched is None else fetched

    def way(self, origin: Location, end: Location) -> Way | None:
        if self._ways.get((origin, end)) is None:
            self._errands.ask(("way", origin, end), partial(self._fetch_way, origin, end))
        return self._ways.get((origin, end))

    def objection(self, place: Location, kitchens: Sequence[Location]) -> str | None:
        if self._verdicts.get(place) is None:
            self._errands.ask(place, partial(self._judge, place, kitchens))
        return self._verdicts.get(place) or None

    def _fetch_around(self, origin: Location, end: Location) -> None:
        """Questions come one at a time, so ask also what the next are likely to be."""
        if math.isnan(self._table.cell(origin, end, COST)):
            ends = [*dict.fromkeys([end, *self._table.recent_ends(_PLACES_AROUND)])]
            self._fetched([*dict.fromkeys([origin, *ends])], ends)

    def _fetched(self, origins: Sequence[Location], ends: Sequence[Location]) -> Cells:
        cells = self._table.read(origins, ends)
        for gap in gaps(origins, ends, cells):
            cells[gap.index] = self._ask_in_blocks(gap.origins, gap.ends)
        return cells

    def _ask_in_blocks(self, origins: Sequence[Location], ends: Sequence[Location]) -> Cells:
        cells, side = np.empty((len(origins), len(ends), 2)), self._side
        for top, left in product(range(0, len(origins), side), range(0, len(ends), side)):
            rows, columns = slice(top, top + side), slice(left, left + side)
            cells[rows, columns] = self._ask(origins[rows], ends[columns])
        return cells

    def _ask(self, origins: Sequence[Location], ends: Sequence[Location]) -> Cells:
        try:
            cells, away_m = self._client.table(origins, ends)
        except TooBigError:
            if (longest := max(len(origins), len(ends))) == 1:
                raise
            self._side = min(self._side, longest // 2)
            return self._ask_in_blocks(origins, ends)
        cells[same_places(origins, ends)] = 0
        for place, metres in away_m.items():
            self._away_m.put(place, metres)
        self._table.write(origins, ends, cells)
        return cells

    def _fetch_way(self, origin: Location, end: Location) -> None:
        self._ways.put((origin, end), Way.through([origin, *self._client.route(origin, end), end]))

    def _judge(self, place: Location, kitchens: Sequence[Location]) -> None:
        """A `null` does not say which end is cut off. We trust the kitchens."""
        kitchens = kitchens or [place]
        there, back = self._fetched(kitchens, [place]), self._fetched([place], kitchens)
        verdict = off_street(self._away_m.get(place) or 0, self._snap_m)
        if not np.isfinite(there[:, 0, COST] + back[0, :, COST]).any():
            verdict = "the routing server knows no way there from a kitchen and back"
        self._verdicts.put(place, verdict or "")

"""One network, asked about by location, with its answers remembered."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from dispatch.api import Location
from dispatch.travel.network.network import Network
from dispatch.travel.network.router import Router
from dispatch.travel.network.snapping import Snapper, Spot
from dispatch.travel.table import Cells, Table, gaps, same_places
from dispatch.travel.way import Way

_SPOTS_KEPT = 16_384
_WAYS_KEPT = 512
# An idle vehicle can be left at a node that a newly loaded map lacks. It counts as far away.
_OFF_THE_MAP = Spot(0, 0, away_m=10_000.0)


class Roads:
    def __init__(self, network: Network, form: str | None, names: Sequence[str] = ()) -> None:
        """`form` is that of the nodes' points, if they have any, and `names` are their names."""
        self.form = form
        self.nodes = [Location(node=name) for name in names]
        self._numbers: Mapping[str | None, int] = {name: n for n, name in enumerate(names)}
        self._snapper = Snapper(network, on_globe=form == "lat and lon")
        if not len(self._snapper.segments):
            self.form = None
        self._router, self._table = Router(network), Table()
        self.spot = lru_cache(_SPOTS_KEPT)(self._spot)
        self.way = lru_cache(_WAYS_KEPT)(self._way)

    def cell(self, origin: Location, end: Location, measure: int) -> float:
        known = self._table.cell(origin, end, measure)
        return self._measure([origin], [end]).item(measure) if math.isnan(known) else known

    def cells(self, origins: Sequence[Location], ends: Sequence[Location]) -> Cells:
        cells = self._table.read(origins, ends)
        for gap in gaps(origins, ends, cells):
            cells[gap.index] = self._measure(gap.origins, gap.ends)
        return cells

    def knows(self, place: Location) -> bool:
        return place.node in self._numbers or place.form == self.form

    def point(self, node: str) -> Location | None:
        numbers = [self._numbers[node]] if node in self._numbers else []
        return next(iter(self._snapper.located(numbers)), None)

    def lines(self) -> Iterator[list[Location]]:
        """Every street once, with its segments strung together to keep the lines few."""
        neighbours: dict[int, list[int]] = {}
        for a, b in self._snapper.segments.tolist():
            neighbours.setdefault(a, []).append(b)
            neighbours.setdefault(b, []).append(a)
        for start in sorted(neighbours, key=lambda node: len(neighbours[node]) % 2 == 0):
            while neighbours[start]:
                line = [start]
                while onwards := neighbours[line[-1]]:
                    line.append(onwards.pop())
                    neighbours[line[-1]].remove(line[-2])
                yield self._snapper.located(line)

    def _measure(self, origins: Sequence[Location], ends: Sequence[Location]) -> Cells:
        cells = self._router.measure([*map(self.spot, origins)], [*map(self.spot, ends)])
        cells[same_places(origins, ends)] = 0
        self._table.write(origins, ends, cells)
        return cells

    def _spot(self, place: Location) -> Spot:
        if not self.knows(place):
            return _OFF_THE_MAP
        if (number := self._numbers.get(place.node)) is not None:
            return Spot(number, number)
        return self._snapper.snap(place)

    def _way(self, origin: Location, end: Location) -> Way:
        if origin == end:
            return Way.of([origin], [])
        if origin.form != end.form or not (self.knows(origin) and self.knows(end)):
            return Way.of([origin, end], [_OFF_THE_MAP.away_m])
        start, finish = self.spot(origin), self.spot(end)
        nodes = self._router.nodes(start, finish)
        if start.point is None or finish.point is None:
            return Way.of([self.nodes[node] for node in nodes], self._router.legs_m(nodes))
        return Way.through([origin, start.point, *self._snapper.located(nodes), finish.point, end])

"""Remembering the ways between the places most recently asked about."""

import math
import threading
from collections import OrderedDict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from dispatch.api import Location

Cells: TypeAlias = NDArray[np.float64]
"""Indexed by origin, then end, then measure. NaN stands for what is not known."""

COST, METRES = 0, 1
"""The measures of a way: what its router minimises, and its length."""

_MOST_PLACES = 2048
_FIRST_PLACES = 64


class Table:
    """Origins and ends are forgotten apart, so a stream of positions leaves the ends alone."""

    def __init__(self, most_places: int = _MOST_PLACES) -> None:
        self._most = most_places
        self._lock = threading.Lock()
        self._slots: tuple[OrderedDict[Location, int], ...] = (OrderedDict(), OrderedDict())
        self._cells: Cells = np.full((_FIRST_PLACES, _FIRST_PLACES, 2), np.nan)

    def cell(self, origin: Location, end: Location, measure: int) -> float:
        rows, columns = self._slots
        with self._lock:
            row, column = rows.get(origin), columns.get(end)
            if row is None or column is None:
                return math.nan
            rows.move_to_end(origin)
            columns.move_to_end(end)
            return self._cells.item(row, column, measure)

    def read(self, origins: Sequence[Location], ends: Sequence[Location]) -> Cells:
        with self._lock:
            rows, columns = self._find(0, origins), self._find(1, ends)
            cells: Cells = self._cells[np.ix_(rows, columns)]
        cells[rows < 0] = cells[:, columns < 0] = np.nan
        return cells

    def write(self, origins: Sequence[Location], ends: Sequence[Location], cells: Cells) -> None:
        kept = slice(self._most)
        with self._lock:
            rows = [self._claim(0, origin) for origin in origins[kept]]
            columns = [self._claim(1, end) for end in ends[kept]]
            self._cells[np.ix_(rows, columns)] = cells[kept, kept]

    def recent_ends(self, count: int) -> list[Location]:
        with self._lock:
            return list(islice(reversed(self._slots[1]), count))

    def _find(self, axis: int, places: Sequence[Location]) -> NDArray[np.intp]:
        slots = self._slots[axis]
        found = [slots.get(place, -1) for place in places]
        for place, slot in zip(places, found, strict=True):
            if slot >= 0:
                slots.move_to_end(place)
        return np.array(found, np.intp)

    def _claim(self, axis: int, place: Location) -> int:
        slots = self._slots[axis]
        if place in slots:
            slots.move_to_end(place)
        elif len(slots) < self._most:
            slots[place] = len(slots)
            if len(slots) > self._cells.shape[axis]:
                blank = np.full_like(self._cells, np.nan)
                self._cells = np.concatenate([self._cells, blank], axis)
        else:
            _, slots[place] = slots.popitem(last=False)
            self._cells.swapaxes(0, axis)[slots[place]] = np.nan
        return slots[place]


@frozen
class Gap:
    """Some of a block's rows and columns, and the places that they stand for."""

    index: Any
    origins: Sequence[Location]
    ends: Sequence[Location]


def gaps(origins: Sequence[Location], ends: Sequence[Location], cells: Cells) -> Iterator[Gap]:
    """Cover the unknown cells with two rectangles: the new rows, then the others' new columns."""
    unknown = np.isnan(cells[..., COST])
    is_new = unknown.sum(axis=1) * 2 > len(ends)
    for chosen in (is_new, ~is_new & unknown.any(axis=1)):
        if rows := np.flatnonzero(chosen).tolist():
            columns = np.flatnonzero(unknown[rows].any(axis=0)).tolist()
            yield Gap(np.ix_(rows, columns), [origins[r] for r in rows], [ends[c] for c in columns])


def same_places(origins: Sequence[Location], ends: Sequence[Location]) -> NDArray[np.bool_]:
    """Which cells lead from a place to itself."""
    numbers = {place: number for number, place in enumerate(origins)}
    rows, columns = ([numbers.get(place, -1) for place in side] for side in (origins, ends))
    return np.equal.outer(rows, columns)

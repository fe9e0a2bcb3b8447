"""Arcs as records, for building a network, and as sparse rows, for searching one."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

ARC = np.dtype(
    [
        ("tail", "i4"),
        ("head", "i4"),
        ("cost", "f8"),  # The metres of ordinary road that take as long.
        ("metres", "f8"),
        ("via", "i4"),  # The node that a shortcut passes over, or ROAD.
        ("has_doors", "?"),  # Whether a place may join the network here.
    ],
    align=True,
)
ROAD = -1
SPARE_ARCS = 2
QUANTUM_M = 2.0**-28
"""Multiples of this add up exactly, so a way's length does not depend on the order of the sum."""


class Rows(NamedTuple):
    """Arcs grouped by tail. A spare node comes last, whose arcs a search may set."""

    starts: Array
    heads: Array
    costs: Array
    metres: Array
    vias: Array

    @classmethod
    def of(cls, size: int, arcs: Array) -> "Rows":
        order = np.argsort(keys(arcs))
        counts = np.append(np.bincount(arcs["tail"], minlength=size), SPARE_ARCS)
        columns = (arcs[name][order] for name in ("head", "cost", "metres", "via"))
        starts = np.append(0, counts.cumsum()).astype(np.int32)
        return cls(starts, *(np.pad(column, (0, SPARE_ARCS)) for column in columns))

    def find(self, tail: int, head: int) -> int | None:
        """The arc's position, if there is one."""
        start, end = self.starts[tail : tail + 2].tolist()
        position: int = start + int(self.heads[start:end].searchsorted(head))
        return position if position < end and self.heads[position] == head else None


def roads_of(tails: Any, heads: Any, costs: Any, metres: Any, has_doors: Any = True) -> Array:
    roads = np.zeros(len(tails), ARC)
    roads["tail"], roads["head"], roads["via"], roads["has_doors"] = tails, heads, ROAD, has_doors
    roads["cost"], roads["metres"] = exact(np.asarray(costs)), exact(np.asarray(metres))
    return roads


def exact(metres: Any) -> Any:
    return np.rint(metres / QUANTUM_M) * QUANTUM_M


def key(tails: Array, heads: Array) -> Array:
    """Numbers that sort as the pairs do."""
    return np.asarray(tails.astype(np.int64) << 32 | heads)


def keys(arcs: Array) -> Array:
    return key(arcs["tail"], arcs["head"])


def turned_round(arcs: Array) -> Array:
    backwards = arcs.copy()
    backwards["tail"], backwards["head"] = arcs["head"], arcs["tail"]
    return backwards


def segments(roads: Array) -> Array:
    """Each pair of neighbours once, whichever ways it may be driven."""
    tails, heads = roads["tail"], roads["head"]
    pairs = np.sort(key(np.minimum(tails, heads), np.maximum(tails, heads)))
    pairs = pairs[np.diff(pairs, prepend=-1) > 0]
    return np.column_stack(np.divmod(pairs, 1 << 32))

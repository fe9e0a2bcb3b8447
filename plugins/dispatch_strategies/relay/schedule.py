"""The bicriteria algorithm. Node 0 is the kitchen, and each other node has one parcel.

All times share one unit. The paper's is the time to hand over one parcel, so its δ is
`dropoff / handover` and its Δ is `deadline / handover`. The bounds need times that are symmetric
and obey the triangle inequality.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike, NDArray

from dispatch_strategies.routers.tours.spanning import spanning_tree

KITCHEN = 0
Times: TypeAlias = NDArray[np.float64]
Run: TypeAlias = tuple[int, ...]
"""Parcels that one vehicle delivers, in sequence."""


@frozen(kw_only=True)
class Relay:
    """Schedule S2. Each group leaves the kitchen on one carrier, the farthest group first.

    The carrier hands each run to a new vehicle at the run's first parcel, and keeps the last.
    """

    groups: tuple[tuple[Run, ...], ...]
    longest_run: int
    """The most parcels that one vehicle may deliver (m)."""
    delay: float
    """When the last parcel is delivered: at most (1 + 4ε) times the deadline."""
    length: float
    """The time driven: at most (4 + 2/ε) times that of a minimum spanning tree."""

    @property
    def vehicles(self) -> int:
        return sum(map(len, self.groups))


def least_delay(times: ArrayLike, *, dropoff: float, handover: float) -> float:
    """The soonest that any schedule could be done: a vehicle a parcel, the farthest first."""
    farthest_first = np.sort(_checked(times, dropoff, handover)[KITCHEN, 1:])[::-1]
    count = len(farthest_first)
    handovers = np.minimum(np.arange(1, count + 1), count - 1)
    return float((farthest_first + dropoff + handover * handovers).max(initial=0))


def plan_relay(
    times: ArrayLike, *, deadline: float, dropoff: float, handover: float, epsilon: float
) -> Relay:
    """Raises ValueError, with the least possible delay, if no schedule can meet the deadline."""
    if not (0 < epsilon < math.inf and 0 < deadline < math.inf):
        raise ValueError("epsilon and the deadline must be finite and above zero")
    if deadline < (least := least_delay(times, dropoff=dropoff, handover=handover)):
        raise ValueError(f"no schedule meets a deadline of {deadline:g}: the least is {least:g}")
    times, slack = np.asarray(times, dtype=np.float64), epsilon * deadline
    longest_run = _most(slack, dropoff, len(times))
    paths = _paths(_walk(times), times, slack, _most(slack, handover, len(times)))
    paths.sort(key=lambda path: -times[KITCHEN, path].max())
    groups = tuple(_runs(path, longest_run) for path in paths)
    return Relay(
        groups=groups,
        longest_run=longest_run,
        delay=max(_finishes(groups, times, dropoff, handover), default=0.0),
        length=sum(_length(path, times) for runs in groups for path in _driven(runs)),
    )


def _checked(times: ArrayLike, dropoff: float, handover: float) -> Times:
    matrix = np.asarray(times, dtype=np.float64)
    if matrix.ndim != 2 or not 0 < matrix.shape[0] == matrix.shape[1]:
        raise ValueError("times must be a square matrix, with the kitchen first")
    if not (np.isfinite(matrix) & (matrix >= 0)).all():
        raise ValueError("times must be finite and not negative")
    if not 0 <= handover <= dropoff < math.inf:
        raise ValueError("a handover must take from zero to as long as a drop-off")
    return matrix


def _most(slack: float, each: float, limit: int) -> int:
    """How many parcels may share something, if all but one of them add `each` to its delay."""
    return 1 + math.floor(slack / each) if slack < each * limit else limit


def _walk(times: Times) -> list[int]:
    """The parcels round a minimum spanning tree, with the way to the farthest left until last."""
    parents = {child: parent for parent, child in spanning_tree(times).tolist()}
    spine = [int(times[KITCHEN].argmax())]
    while spine[-1] != KITCHEN:
        spine.append(parents[spine[-1]])
    children: list[list[int]] = [[] for _ in times]
    for child in sorted(parents, key=set(spine).__contains__, reverse=True):
        children[parents[child]].append(child)
    walk, stack = [], [KITCHEN]
    while stack:
        walk.append(node := stack.pop())
        stack += children[node]
    return walk[1:]


def _paths(walk: Sequence[int], times: Times, longest: float, most: int) -> list[list[int]]:
    """Cut the walk into maximal paths, each within a length and a number of parcels."""
    paths, length = [[parcel] for parcel in walk[:1]], 0.0
    for previous, parcel in pairwise(walk):
        length += times[previous, parcel]
        if length > longest or len(paths[-1]) == most:
            paths.append([])
            length = 0.0
        paths[-1].append(parcel)
    return paths


def _runs(path: Sequence[int], longest: int) -> tuple[Run, ...]:
    return tuple(tuple(path[start : start + longest]) for start in range(0, len(path), longest))


def _finishes(
    groups: Sequence[Sequence[Run]], times: Times, dropoff: float, handover: float
) -> Iterator[float]:
    """When each run is done. Where a load divides, the smaller part changes vehicle."""
    at_kitchen, leaves_at = len(times) - 1, 0.0
    for runs in groups:
        aboard = sum(map(len, runs))
        at_kitchen -= aboard
        leaves_at += handover * min(aboard, at_kitchen)
        now, place = leaves_at, KITCHEN
        for run in runs:
            aboard -= len(run)
            now += float(times[place, run[0]]) + handover * min(len(run), aboard)
            place = run[0]
            yield now + _length(run, times) + dropoff * len(run)


def _driven(runs: Sequence[Run]) -> list[Run]:
    return [(KITCHEN, *(run[0] for run in runs)), *runs]


def _length(path: Sequence[int], times: Times) -> float:
    return float(sum(times[leg] for leg in pairwise(path)))

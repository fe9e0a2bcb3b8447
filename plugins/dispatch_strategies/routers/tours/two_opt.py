"""Uncrossing a tour."""

import numpy as np

from dispatch_strategies.routers.tours.problem import Matrix, Tour

_MOST_SWEEPS = 20
_CRUMB = 1e-9


def two_opt(costs: Matrix, tour: Tour) -> Tour:
    """Reverse stretches while that shortens the tour, allowing for one-way costs."""
    path = np.array([0, *tour, 0])
    for _ in range(_MOST_SWEEPS):
        reversals = 0
        for first in range(1, len(tour)):
            rest = path[first:]
            forth, back = costs[rest[:-1], rest[1:]], costs[rest[1:], rest[:-1]]
            # Entry i is for reversing from rest[0] to rest[i + 1].
            before = costs[path[first - 1], rest[0]] + forth[1:] + forth[:-1].cumsum()
            after = costs[path[first - 1], rest[1:-1]] + costs[rest[0], rest[2:]]
            best = int((gains := before - after - back[:-1].cumsum()).argmax())
            if gains[best] > _CRUMB * before[best]:
                rest[: best + 2] = rest[best + 1 :: -1].copy()
                reversals += 1
        if not reversals:
            break
    return list(path[1:-1].tolist())

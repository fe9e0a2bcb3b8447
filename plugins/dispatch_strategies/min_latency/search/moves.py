"""The best reversal or relocation of a stretch of stops, each priced in constant time."""

import math

import numpy as np

from dispatch_strategies.min_latency.problem import Floats, Mask, Nodes
from dispatch_strategies.min_latency.search.tour import Exchange, Tour

_LONGEST_RELOCATED = 3
# The stretches beside a gap, as offsets from it: those that follow it, then those that end at it.
_BESIDE = [(1, n) for n in range(1, _LONGEST_RELOCATED + 1)]
_BESIDE += [(1 - last, 0) for _, last in _BESIDE]
_HEADS, _TAILS = np.array(_BESIDE + [(b, a) for a, b in _BESIDE if a != b]).T
"""The stop that would be served first, and the one that would be served last."""
_NO_MOVE = (math.inf, Exchange(range(0), range(0)))


def best_move(tour: Tour, gaps: Nodes) -> tuple[float, Exchange]:
    """The change in cost, and the move, that is best among those that cut one of these gaps."""
    sums = _Sums(tour)
    moves = _best_reversal(tour, sums, gaps), _best_relocation(tour, sums, gaps)
    return min(moves, key=lambda priced: priced[0])


class _Sums:
    """Running totals along the tour, from which any stretch's are a difference."""

    def __init__(self, tour: Tour) -> None:
        legs_back = tour.board.legs[tour.path[1:], tour.path[:-1]]
        self.time_back = np.concatenate(([0], legs_back.cumsum()))
        self.weight = tour.weights.cumsum()
        self.cost = (tour.weights * tour.waits).cumsum()
        self.cost_back = (tour.weights * self.time_back).cumsum()


def _best_reversal(tour: Tour, sums: _Sums, gaps: Nodes) -> tuple[float, Exchange]:
    rows, others = (tour.trip[gaps, None] == tour.trip[:-1]).nonzero()
    before, last = np.minimum(gaps[rows], others), np.maximum(gaps[rows], others)
    first, after, legs, path = before + 1, last + 1, tour.board.legs, tour.path
    # Once reversed, a stop is reached at `origin` less its own `time_back`.
    origin = tour.waits[before] + legs[path[before], path[last]] + sums.time_back[last]
    delay = origin - sums.time_back[first] + legs[path[first], path[after]] - tour.waits[after]
    costs = sums.cost + sums.cost_back
    changes = origin * (sums.weight[last] - sums.weight[before]) - costs[last] + costs[before]
    changes += delay * tour.weight_after[last]
    changes[last <= first] = math.inf
    best = changes.argmin()
    stretch = range(first[best], after[best])
    return changes[best], Exchange(stretch, range(stretch.stop, stretch.stop), turns=True)


def _best_relocation(tour: Tour, sums: _Sums, gaps: Nodes) -> tuple[float, Exchange]:
    ends = len(tour.path) - 1
    heads, tails = ((gaps[:, None] + at).ravel().clip(0, ends) for at in (_HEADS, _TAILS))
    is_whole = tour.is_stop[heads] & tour.is_stop[tails] & (tour.trip[heads] == tour.trip[tails])
    if not is_whole.any():
        return _NO_MOVE
    heads, tails = heads[is_whole], tails[is_whole]
    changes = _relocation_changes(tour, sums, heads, tails)
    row, gap = divmod(int(changes.argmin()), ends)
    first, last = sorted((heads[row], tails[row]))
    stretch, target = range(first, last + 1), range(gap + 1, gap + 1)
    early, late = (target, stretch) if gap < first else (stretch, target)
    return changes[row, gap], Exchange(early, late, turns=heads[row] > tails[row])


def _relocation_changes(tour: Tour, sums: _Sums, heads: Nodes, tails: Nodes) -> Floats:
    """By stretch and by the gap that it would move to."""
    legs, path, waits, back = tour.board.legs, tour.path, tour.waits, sums.time_back
    before, last = np.minimum(heads, tails) - 1, np.maximum(heads, tails)
    weight, cost = sums.weight[last] - sums.weight[before], sums.cost[last] - sums.cost[before]
    turns = heads > tails
    span = np.where(turns, back[heads] - back[tails], waits[tails] - waits[heads])
    cost_turned = weight * back[heads] - sums.cost_back[last] + sums.cost_back[before]
    cost_within = np.where(turns, cost_turned, cost - weight * waits[heads])
    saved = waits[last + 1] - waits[before] - legs[path[before], path[last + 1]]

    way_in = legs.T[path[heads]].take(path[:-1], axis=1)
    detour = way_in + legs[path[tails]].take(path[1:], axis=1) + span[:, None] - tour.legs
    gaps = np.arange(len(path) - 1)
    is_earlier, is_later = gaps < before[:, None], gaps > last[:, None]
    # On its own vehicle a stretch is not held up by its own detour, or gains from its own leaving.
    own_gain = np.where(is_earlier, detour, saved[:, None])
    own_gain *= tour.vehicle[last, None] == tour.vehicle[:-1]

    changes: Floats = weight[:, None] * (waits[:-1] + way_in - own_gain)
    changes += detour * tour.weight_after[:-1]
    changes += (cost_within - cost - saved * tour.weight_after[last])[:, None]
    is_open = (is_earlier | is_later) & ~tour.is_end[:-1]
    if tour.board.is_constrained:
        is_open &= _would_fit(tour, before, last)
    return np.where(is_open, changes, math.inf)


def _would_fit(tour: Tour, before: Nodes, last: Nodes) -> Mask:
    sizes = tour.board.sizes[tour.path].cumsum()
    has_room = (sizes[last] - sizes[before])[:, None] <= tour.room()[:-1]
    stops = np.where(tour.is_stop, tour.path, tour.board.problem.starts[0])
    refusals = (~tour.board.problem.may_serve[stops]).cumsum(axis=0)
    is_permitted: Mask = (refusals[last] == refusals[before])[:, tour.vehicle[:-1]]
    is_permitted &= has_room | (tour.trip[last, None] == tour.trip[:-1])
    return is_permitted

"""Iterated local search from several starts, of which the worse half is dropped at each stage.

Where a route first turns decides much of its cost, and no small move mends a wrong turn. So
breadth pays early and depth late.
"""

import random

import numpy as np

from dispatch_strategies.min_latency.problem import Mask, Problem, Trips
from dispatch_strategies.min_latency.search.greedy import greedy_trips
from dispatch_strategies.min_latency.search.moves import best_move
from dispatch_strategies.min_latency.search.tour import Board, Exchange, Tour

_GAPS_PER_LOOK = 12
_LOOKS_PER_CUSTOMER = 50
_MOST_LOOKS = 3400
_MOST_STARTS = 20
_KICK_SHARE = 5
"""A kick moves at most one stop in this many."""
_TOLERANCE = 1e-9


def search(problem: Problem, start: Trips | None, rng: random.Random, effort: float) -> Trips:
    """The best trips found, which cost no more than `start`. Work is counted, so runs repeat."""
    size, board = len(problem.customers), Board(problem)
    looks = effort * min(_LOOKS_PER_CUSTOMER * size, size**3, _MOST_LOOKS)
    starts = [] if start is None else [start]
    # A first descent takes under one look a customer, and these may use half of all the looks.
    count = max(1, min(_MOST_STARTS, int(looks / (2 * size))))
    starts += [greedy_trips(problem, rng) for _ in range(count - len(starts))]

    searcher = _Searcher(rng)
    awake = np.ones(len(board.legs), np.bool_)
    tours = [searcher.descend(board.lay_out(trips), awake.copy(), looks) for trips in starts]
    for stages_left in range(count.bit_length(), 0, -1):
        share = (looks - searcher.looks) / stages_left / len(tours)
        tours = sorted((searcher.iterate(tour, share) for tour in tours), key=lambda t: t.cost)
        tours = tours[: max(1, len(tours) // 2)]
    return tours[0].trips()


class _Searcher:
    def __init__(self, rng: random.Random) -> None:
        self.looks = 0
        """How many times moves have been priced."""
        self._rng = rng

    def iterate(self, best: Tour, looks: float) -> Tour:
        until = self.looks + looks
        while self.looks < until:
            self.looks += 1
            kick = self._kick(best)
            if (tour := best.after(kick)).is_feasible():
                awake = np.zeros(len(best.board.legs), np.bool_)
                awake[best.cut_by(kick)] = True
                best = min(best, self.descend(tour, awake, looks, best.cost), key=lambda t: t.cost)
        return best

    def descend(self, tour: Tour, awake: Mask, looks: float, known: float = -1) -> Tour:
        """Make the best move at the gaps between awake nodes, until none helps.

        Most kicks are simply undone, so it also stops on reaching a `known` optimum's cost.
        """
        until = self.looks + looks
        while self.looks < until and tour.cost != known:
            is_awake = awake[tour.path] & ~tour.is_end
            gaps = (is_awake[:-1] & awake[tour.path[1:]]).nonzero()[0][:_GAPS_PER_LOOK]
            if not len(gaps):
                break
            self.looks += 1
            change, move = best_move(tour, gaps)
            if change < -_TOLERANCE * tour.cost:
                awake[tour.cut_by(move)] = True
                tour = tour.after(move)
            else:
                awake[tour.path[gaps]] = False
        return tour

    def _kick(self, tour: Tour) -> Exchange:
        """Two stretches trade places: a double bridge in one trip, a cross-exchange in two."""
        stops, rng = tour.is_stop.nonzero()[0].tolist(), self._rng
        early, late = sorted(rng.choice(stops) for _ in range(2))
        longest = max(3, len(stops) // _KICK_SHARE)

        def stretch(first: int, limit: int) -> range:
            trip_ends = int(tour.trip.searchsorted(tour.trip[first], side="right"))
            return range(first, min(first + rng.randint(1, longest), trip_ends, limit))

        return Exchange(stretch(early, late), stretch(late, len(tour.path)), rng.random() < 0.5)

"""Shortening tours by ruin and recreate, after Christiaens and Vanden Berghe's string removals.

It is plain Python on purpose: compiling it would take longer than most batches take to route.
"""

import math
import random
from collections.abc import Sequence

import numpy as np
from attrs import define

from dispatch_strategies.routers.tours.problem import Problem, Tour
from dispatch_strategies.routers.tours.two_opt import two_opt

_NEIGHBOURS = 40
"""A ruin spreads over this many."""
_GAPS_BESIDE = 8
"""A stop is tried beside this many of its neighbours."""
_LONGEST_STRING = 10
_MOST_STRINGS = 3
_BLINK = 0.02
_HOT, _COLD = 0.5, 0.02
"""The first and last temperature, as shares of the mean leg."""
_LOOSE = -1


def polish(problem: Problem, tours: Sequence[Tour], iterations: int, seed: int = 0) -> list[Tour]:
    """Tours that are no longer in all than those given. The same arguments give the same."""
    if not (iterations and tours):
        return list(tours)
    search = _Search(problem, random.Random(seed))
    best = current = _Draft.of(problem, [two_opt(problem.costs, tour) for tour in tours])
    mean_leg = best.length / len(problem.costs)
    for iteration in range(iterations):
        temperature = mean_leg * _HOT * (_COLD / _HOT) ** (iteration / iterations)
        trial = search.neighbour_of(current)
        if trial.length < current.length + temperature * search.rng.expovariate(1):
            current = trial
        if current.length < best.length:
            best = current
    polished = [two_opt(problem.costs, path[1:-1]) for path in best.paths if len(path) > 2]
    return min(list(tours), polished, key=problem.length)


@define
class _Draft:
    """Each path has the kitchen at both ends. Copies share paths, so replace one to change it."""

    paths: list[list[int]]
    loads: list[int]
    path_of: list[int]
    length: float

    @classmethod
    def of(cls, problem: Problem, tours: Sequence[Tour]) -> "_Draft":
        path_of = {stop: number for number, tour in enumerate(tours) for stop in tour}
        return cls(
            paths=[[0, *tour, 0] for tour in tours],
            loads=[problem.load(tour) for tour in tours],
            path_of=[path_of.get(place, _LOOSE) for place in range(len(problem.costs))],
            length=problem.length(tours),
        )

    def copy(self) -> "_Draft":
        return _Draft(self.paths.copy(), self.loads.copy(), self.path_of.copy(), self.length)


class _Search:
    def __init__(self, problem: Problem, rng: random.Random) -> None:
        self.rng = rng
        self._problem = problem
        self._room = problem.room
        # A view gives plain floats as fast as a list, in a quarter of the memory.
        self._costs = [row.data.cast("B").cast("d") for row in problem.costs]
        self._near: list[list[int]] = [
            (1 + np.argsort(row[1:], kind="stable")[:_NEIGHBOURS]).tolist() for row in problem.costs
        ]

    def neighbour_of(self, draft: _Draft) -> _Draft:
        draft = draft.copy()
        for stop in self._in_some_sequence(self._ruin(draft)):
            self._insert(draft, stop)
        return draft

    def _ruin(self, draft: _Draft) -> list[int]:
        """Take out a few strings of stops that lie near one another."""
        loose: list[int] = []
        strings = self.rng.randint(1, _MOST_STRINGS)
        ruined = {_LOOSE}
        for stop in self._near[self.rng.choice(self._problem.stops)]:
            if strings and draft.path_of[stop] not in ruined:
                if self._problem.capacity is not None:
                    ruined.add(draft.path_of[stop])
                loose += self._remove_string(draft, stop)
                strings -= 1
        return loose

    def _remove_string(self, draft: _Draft, stop: int) -> list[int]:
        number = draft.path_of[stop]
        path, costs = draft.paths[number], self._costs
        count = self.rng.randint(1, min(len(path) - 2, _LONGEST_STRING))
        start = path.index(stop) - self.rng.randrange(count)
        start = min(max(start, 1), len(path) - 1 - count)
        end = start + count
        draft.length += costs[path[start - 1]][path[end]] - costs[path[end - 1]][path[end]]
        for index in range(start, end):
            draft.length -= costs[path[index - 1]][path[index]]
            draft.loads[number] -= self._problem.sizes[path[index]]
            draft.path_of[path[index]] = _LOOSE
        draft.paths[number] = path[:start] + path[end:]
        return path[start:end]

    def _in_some_sequence(self, stops: list[int]) -> list[int]:
        """At random, the largest first or the farthest first."""
        self.rng.shuffle(stops)
        key = self.rng.choice((None, self._problem.sizes, self._costs[0]))
        return stops if key is None else sorted(stops, key=key.__getitem__, reverse=True)

    def _insert(self, draft: _Draft, stop: int) -> None:
        costs, onward = self._costs, self._costs[stop]
        least, best = math.inf, (0, 0)
        for number, index in self._gaps(draft, stop):
            path = draft.paths[number]
            before, after = costs[path[index - 1]], path[index]
            added = before[stop] + onward[after] - before[after]
            if added < least and (least == math.inf or self.rng.random() > _BLINK):
                least, best = added, (number, index)
        number, index = best
        path = draft.paths[number]
        draft.paths[number] = [*path[:index], stop, *path[index:]]
        draft.loads[number] += self._problem.sizes[stop]
        draft.path_of[stop] = number
        draft.length += least

    def _gaps(self, draft: _Draft, stop: int) -> list[tuple[int, int]]:
        """Paths with room and indices in them: beside the kitchen, or beside a neighbour."""
        if self._problem.capacity is not None and [0, 0] not in draft.paths:
            draft.paths.append([0, 0])
            draft.loads.append(0)
        paths, loads, path_of = draft.paths, draft.loads, draft.path_of
        fullest = self._room - self._problem.sizes[stop]
        gaps: list[tuple[int, int]] = []
        for other in self._near[stop]:
            if (number := path_of[other]) != _LOOSE and loads[number] <= fullest:
                index = paths[number].index(other)
                gaps += (number, index), (number, index + 1)
                if len(gaps) == 2 * _GAPS_BESIDE:
                    break
        for number, load in enumerate(loads):
            if load <= fullest:
                gaps += (number, 1), (number, len(paths[number]) - 1)
        return gaps

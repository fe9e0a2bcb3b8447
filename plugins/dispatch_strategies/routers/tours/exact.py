"""The shortest routing, by dynamic programming over sets of stops. Bit s - 1 stands for stop s."""

from collections.abc import Iterator
from typing import TypeAlias

from dispatch_strategies.routers.tours import LARGEST_EXACT
from dispatch_strategies.routers.tours.problem import Problem, Routing, Tour

_Path: TypeAlias = tuple[float, Tour]


def exact(problem: Problem) -> Routing:
    if len(problem.stops) > LARGEST_EXACT:
        raise ValueError(f"exact takes at most {LARGEST_EXACT} stops, not {len(problem.stops)}")
    tours = _shortest_tours(problem)
    everything = 2 ** len(problem.stops) - 1
    if problem.capacity is None and everything:
        return Routing([tours[everything][1]], "exact", 1.0)
    return Routing([tours[part][1] for part in _cheapest_cover(tours, everything)], "exact", 1.0)


def _shortest_tours(problem: Problem) -> dict[int, _Path]:
    """Held and Karp's recursion, for each set of stops that fits one vehicle."""
    costs, room = problem.costs.tolist(), problem.room
    paths: dict[int, dict[int, _Path]] = {0: {0: (0.0, [])}}
    """By set and last place, the shortest path from the kitchen."""

    def extended(visited: int, place: int) -> _Path:
        ends = paths[visited].items()
        return min((length + costs[last][place], stops) for last, (length, stops) in ends)

    for chosen in range(1, 2 ** len(problem.stops)):
        members = [stop for stop in problem.stops if chosen >> (stop - 1) & 1]
        if problem.load(members) <= room:
            ways = ((last, *extended(chosen ^ 1 << (last - 1), last)) for last in members)
            paths[chosen] = {last: (length, [*stops, last]) for last, length, stops in ways}
    return {chosen: extended(chosen, 0) for chosen in paths if chosen}


def _cheapest_cover(tours: dict[int, _Path], everything: int) -> list[int]:
    covers: list[tuple[float, list[int]]] = [(0.0, [])]
    for chosen in range(1, everything + 1):
        parts = (part for part in _parts_with_lowest(chosen) if part in tours)
        length, part = min((tours[part][0] + covers[chosen ^ part][0], part) for part in parts)
        covers.append((length, [part, *covers[chosen ^ part][1]]))
    return covers[everything][1]


def _parts_with_lowest(chosen: int) -> Iterator[int]:
    """Some tour must hold the lowest stop, so only those subsets need be tried."""
    lowest = chosen & -chosen
    others = subset = chosen ^ lowest
    while subset:
        yield subset | lowest
        subset = (subset - 1) & others
    yield lowest

"""Saving tours that the components kept apart. It goes by the real distances, and adds no tour."""

from collections.abc import Sequence
from itertools import pairwise, permutations

from dispatch_strategies.trees.layout import KITCHEN
from dispatch_strategies.trees.limits import Limits


def merged(tours: Sequence[Sequence[int]], limits: Limits) -> list[list[int]]:
    """Join whole tours where they fit, and then share out any whose stops all fit elsewhere."""
    kept = _joined(tours, limits)
    for key in sorted(kept, key=lambda key: (len(kept[key]), limits.layout.length(kept[key]))):
        others = {other: tour for other, tour in kept.items() if other != key}
        kept = _shared_out(kept[key], others, limits) or kept
    return list(kept.values())


def _joined(tours: Sequence[Sequence[int]], limits: Limits) -> dict[int, list[int]]:
    """Tours by their first stop. Ends are joined in the order of the driving that this saves."""
    distances = limits.layout.distances
    by_first = {tour[0]: list(tour) for tour in tours}
    by_last = {tour[-1]: tour for tour in by_first.values()}

    def added(link: tuple[int, int]) -> float:
        last, first = link
        return distances[last][first] - distances[last][KITCHEN] - distances[KITCHEN][first]

    for last, first in sorted(((a[-1], b[0]) for a, b in permutations(tours, 2)), key=added):
        head, tail = by_last.get(last), by_first.get(first)
        if head and tail and head is not tail and limits.allow(both := head + tail):
            del by_last[last], by_first[first]
            by_first[both[0]] = by_last[both[-1]] = both
    return by_first


def _shared_out(
    stops: Sequence[int], tours: dict[int, list[int]], limits: Limits
) -> dict[int, list[int]] | None:
    """The tours with each stop put where it adds least, or None if one fits nowhere."""
    for stop in sorted(stops, key=lambda stop: -limits.layout.length([stop])):
        offers = sorted((*_insertion(stop, tour, limits), key) for key, tour in tours.items())
        fitting = next(((key, tour) for _, tour, key in offers if limits.allow(tour)), None)
        if fitting is None:
            return None
        tours = tours | dict([fitting])
    return tours


def _insertion(stop: int, tour: list[int], limits: Limits) -> tuple[float, list[int]]:
    distances = limits.layout.distances
    legs = enumerate(pairwise((KITCHEN, *tour, KITCHEN)))
    detour, index = min(
        (distances[a][stop] + distances[stop][b] - distances[a][b], index) for index, (a, b) in legs
    )
    return detour, [*tour[:index], stop, *tour[index:]]

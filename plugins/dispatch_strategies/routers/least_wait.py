"""The sequence of drop-offs with the least total wait."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise, permutations

from dispatch.api import Order, Route, Snapshot

LARGEST_EXACT = 6
"""Up to this many stops every sequence is tried. More are inserted one by one where best."""


class LeastWaitRouter:
    def route(self, batch: Sequence[Order], capacity: int, snapshot: Snapshot) -> list[Route]:
        return [least_wait_sequence(load, snapshot) for load in loads_in_turn(batch, capacity)]


def loads_in_turn(orders: Iterable[Order], capacity: int) -> list[list[Order]]:
    """Fill one vehicle after another, keeping the orders' sequence."""
    loads: list[list[Order]] = []
    room = 0
    for order in orders:
        if order.size > room:
            loads.append([])
            room = capacity
        loads[-1].append(order)
        room -= order.size
    return loads


def least_wait_sequence(orders: Sequence[Order], snapshot: Snapshot) -> list[Order]:
    places = [snapshot.kitchens[orders[0].kitchen].location, *(o.location for o in orders)]
    seconds = [[snapshot.travel.seconds(a, b) for b in places] for a in places]

    def total_wait(stops: Sequence[int]) -> float:
        # Service times add the same to every sequence.
        return sum(accumulate(seconds[a][b] for a, b in pairwise((0, *stops))))

    best = min(permutations(range(1, min(len(orders), LARGEST_EXACT) + 1)), key=total_wait)
    for stop in range(LARGEST_EXACT + 1, len(orders) + 1):
        insertions = ((*best[:index], stop, *best[index:]) for index in range(len(best) + 1))
        best = min(insertions, key=total_wait)
    return [orders[stop - 1] for stop in best]

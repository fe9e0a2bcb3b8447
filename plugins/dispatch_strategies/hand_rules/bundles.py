"""Which other bags go along with the oldest."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from dispatch.api import Order, Snapshot

Gather: TypeAlias = Callable[[Sequence[Order], Sequence[Order], int, Snapshot], list[Order]]
"""From a bundle, the other ready orders of its kitchen and a capacity, to those that join it."""


def alone(
    bundle: Sequence[Order], ready: Sequence[Order], capacity: int, snapshot: Snapshot
) -> list[Order]:
    return []


def on_the_way(
    bundle: Sequence[Order], ready: Sequence[Order], capacity: int, snapshot: Snapshot
) -> list[Order]:
    """Add the order nearest to any stop so far, while it is no nearer to the kitchen than that."""
    seconds = snapshot.travel.seconds
    kitchen = snapshot.kitchens[bundle[0].kitchen].location
    room = capacity - sum(order.size for order in bundle)
    gaps = {
        order.id: min(seconds(stop.location, order.location) for stop in bundle)
        for order in ready
        if order.size <= room
    }
    joining = []
    while gaps:
        nearest = snapshot.orders[min(gaps, key=gaps.__getitem__)]
        if gaps.pop(nearest.id) > seconds(kitchen, nearest.location):
            break
        joining.append(nearest)
        room -= nearest.size
        gaps = {
            other: min(gap, seconds(nearest.location, snapshot.orders[other].location))
            for other, gap in gaps.items()
            if snapshot.orders[other].size <= room
        }
    return joining

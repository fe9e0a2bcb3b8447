"""How few tours could do."""

import math

from dispatch_strategies.trees.limits import Limits
from dispatch_strategies.trees.skeleton import skeleton_of

# A quotient that is whole but for a floating-point crumb must not be rounded up.
_CRUMB = 1e-9


def fewest_possible(limits: Limits) -> int:
    layout = limits.layout
    shares = [sum(limits.sizes) / limits.capacity, _loners(limits)]
    if 0 < limits.longest < math.inf:
        shares.append(_by_subtree(limits) if layout.is_true else _by_driving(limits))
    return math.ceil(max(shares) - _CRUMB)


def _loners(limits: Limits) -> int:
    """A number of stops of which no two can share a tour."""
    layout = limits.layout
    loners: list[int] = []
    for stop in sorted(layout.stops, key=lambda stop: -layout.length([stop])):
        if not any(limits.allow([stop, each]) or limits.allow([each, stop]) for each in loners):
            loners.append(stop)
    return len(loners)


def _by_driving(limits: Limits) -> float:
    return limits.layout.least_driving() / limits.longest


def _by_subtree(limits: Limits) -> float:
    """What lies below a node must be covered with the range that is left on getting there."""
    bones = skeleton_of(limits.layout.tree, limits.layout.nodes).tree
    spare = (limits.longest / 2 - depth for depth in bones.depths)
    below = zip(bones.spans_below(), spare, strict=True)
    return max((span / left for span, left in below if left > _CRUMB), default=0)

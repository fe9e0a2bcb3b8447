"""One bundle whose orders are all there at the start."""

import heapq
import math
from collections.abc import Sequence

from attrs import frozen

from dispatch_strategies.tree_fdp.groups import groups_of
from dispatch_strategies.trees.layout import Layout
from dispatch_strategies.trees.limits import Limits
from dispatch_strategies.trees.skeleton import skeleton_of
from dispatch_strategies.trees.tree import Tree

_HALVINGS = 50


@frozen
class BundlePlan:
    tours: list[list[int]]
    """The places of each, in the sequence in which the first vehicle back takes them."""
    finish: float
    """When the last vehicle is back."""
    lower_bound: float
    guarantee: str | None


def plan_bundle(
    layout: Layout,
    vehicles: int = 1,
    *,
    sizes: Sequence[int] | None = None,
    capacity: int | None = None,
) -> BundlePlan:
    """Lemma 14's groups, served first in, first out, for the least F that Claim 11 allows."""
    if vehicles < 1:
        raise ValueError(f"there must be a vehicle, not {vehicles}")
    limits = Limits.checked(layout, sizes, capacity)
    bones = skeleton_of(layout.tree, layout.nodes[1:]).tree
    soonest = _soonest_finish(bones, vehicles)
    groups = groups_of(layout.tree, layout.nodes[1:], soonest / 2 or 1.0, vehicles)
    tours = [tour for group in groups for tour in limits.cut([stop + 1 for stop in group])]
    back_at = [0.0] * min(vehicles, len(tours) + 1)
    for tour in tours:
        heapq.heapreplace(back_at, back_at[0] + layout.length(tour))
    if not layout.is_true:
        furthest = max(layout.length([stop]) for stop in layout.stops)
        soonest = max(furthest, layout.least_driving() / vehicles)
    is_faithful = layout.is_true and len(tours) == len(groups)
    return BundlePlan(tours, max(back_at), soonest, _guarantee(vehicles) if is_faithful else None)


def _guarantee(vehicles: int) -> str:
    """The fleet's share of the driving is at most 2F, and the last trip takes at most 16F."""
    if vehicles == 1:
        return "the finish is the soonest possible"
    return f"the finish is within {1 + 8 * (vehicles - 1) / vehicles:.3g} times the soonest"


def _soonest_finish(bones: Tree, vehicles: int) -> float:
    """Trips that are back by time T span T/2 at most, and the fleet drives kT at most."""
    below = bones.spans_below()

    def is_too_soon(finish: float) -> bool:
        trips = (math.ceil((bones.depths[n] + below[n]) * 2 / finish) for n in bones.downwards)
        driving = 2 * sum(n * length for n, length in zip(trips, bones.lengths[1:], strict=True))
        return driving > vehicles * finish

    early, late = 2 * max(bones.depths), 2 * sum(bones.lengths)
    for _ in range(_HALVINGS if early else 0):
        middle = (early + late) / 2
        early, late = (middle, late) if is_too_soon(middle) else (early, middle)
    return early

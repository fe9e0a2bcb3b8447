"""The fewest tours for one batch, with what can be proved of them."""

import math
from collections.abc import Sequence

from attrs import frozen

from dispatch_strategies.range_tours.bounds import fewest_possible
from dispatch_strategies.range_tours.components import DEFAULT_GAMMA, cover
from dispatch_strategies.range_tours.merging import merged
from dispatch_strategies.trees.layout import Layout
from dispatch_strategies.trees.limits import Limits


@frozen
class TourPlan:
    tours: list[list[int]]
    """The places of each, in the sequence visited."""
    lower_bound: int

    @property
    def guarantee(self) -> str | None:
        """The paper's 1.691 + ε is never claimed, as it needs a Γ in the thousands."""
        return "no plan has fewer tours" if len(self.tours) == self.lower_bound else None


def plan_tours(
    layout: Layout,
    longest: float = math.inf,
    *,
    sizes: Sequence[int] | None = None,
    capacity: int | None = None,
    gamma: int = DEFAULT_GAMMA,
) -> TourPlan:
    """The paper's tours, merged where they fit. None is over `longest` by the real distances."""
    limits = Limits.checked(layout, sizes, capacity, longest)
    covering = cover(
        layout.tree, layout.nodes[1:], longest, sizes=sizes, capacity=capacity, gamma=gamma
    )
    # A way back by one-way streets may be longer than the tree has it.
    tours = [piece for tour in covering.tours for piece in limits.cut([s + 1 for s in tour])]
    lower_bound = fewest_possible(limits)
    if covering.is_exact and layout.is_true:
        # The tree is cut into components only if Γ tours are too few.
        lower_bound = max(lower_bound, min(len(covering.tours), gamma + 1))
    return TourPlan(merged(tours, limits), lower_bound)

"""The configuration LP of section 4.1, on the geometric time points of section 7.

`x[kitchen, time, customer]` is how much of a customer that kitchen serves at that time, and a
column `z` is how many of its vehicles have by then driven one path. A kitchen's vehicles are alike,
so they share their variables. The paper prices columns approximately, to stay polynomial. Here
every set of customers is priced, which is exact and limits the size.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from attrs import frozen
from scipy import sparse
from scipy.optimize import OptimizeResult, linprog

from dispatch_strategies.min_latency.problem import Floats, Mask

_TOLERANCE = 1e-7
_COLUMNS_PER_ROUND = 3
"""For each kitchen and time."""


class Column(NamedTuple):
    kitchen: int
    point: int
    """The index of its time."""
    members: int
    """Its set of customers."""


@frozen(eq=False)
class Fractional:
    value: float
    times: Floats
    columns: dict[Column, float]


def solve_lp(
    lengths: Floats, members: Mask, vehicles: Sequence[int], weights: Floats, epsilon: float
) -> Fractional:
    """`lengths` has each kitchen's path through each set, or infinity if it may not serve them."""
    times = _time_points(lengths, epsilon)
    # The solver's tolerances are absolute, so it gets numbers of about one.
    unit = float(weights.mean() * times.mean()) or 1.0
    master = _Master(np.outer(times, weights) / unit, members, vehicles)
    fits = lengths[:, None, :] <= times[:, None]
    # By the last time one vehicle could serve all that its kitchen may, so this start is feasible.
    columns = [Column(k, len(times) - 1, int(f[-1].nonzero()[0][-1])) for k, f in enumerate(fits)]
    while True:
        result = master.solve(columns)
        known = set(columns)
        fresh = [column for column in master.price(result, fits) if column not in known]
        if not fresh:
            used = zip(columns, result.x[-len(columns) :].tolist(), strict=True)
            return Fractional(result.fun * unit, times, {c: z for c, z in used if z > 0})
        columns += fresh


def _time_points(lengths: Floats, epsilon: float) -> Floats:
    """Powers of 1 + ε times the shortest path, less those at which no new path becomes possible."""
    finite = lengths[:, 1:][np.isfinite(lengths[:, 1:])]
    unit = finite[finite > 0].min(initial=np.inf)
    powers = np.ceil(np.log(finite[finite > 0] / unit) / np.log1p(epsilon))
    # The nudge keeps a path that falls on a point from missing it by a rounding error.
    points = unit * (1 + epsilon) ** np.unique(powers) * (1 + 1e-12)
    return np.append([0.0] if finite.min() == 0 else [], points)


class _Master:
    """Rows are the paper's constraints (1), (2) and (3) in turn, each as an upper limit."""

    def __init__(self, costs: Floats, members: Mask, vehicles: Sequence[int]) -> None:
        self._shape = (kitchens := len(vehicles), *costs.shape)
        points, customers = costs.shape
        self._members = members.astype(np.float64)
        self._costs = np.tile(costs.ravel(), kitchens)
        each, so_far = sparse.eye(customers), sparse.kron(sparse.eye(kitchens), np.tri(points))
        self._x_part = sparse.vstack(
            [
                -sparse.kron(np.ones((1, kitchens * points)), each),
                sparse.coo_array((kitchens * points, len(self._costs))),
                sparse.kron(so_far, each),
            ]
        )
        self._limits = np.r_[-np.ones(customers), np.repeat(vehicles, points), 0 * self._costs]

    def solve(self, columns: Sequence[Column]) -> OptimizeResult:
        kitchens, points, customers = self._shape
        kitchen, point, members = np.array(columns).T
        slots = kitchen * points + point
        column, customer = self._members[members].nonzero()
        fleet = sparse.coo_array(
            (np.ones(len(slots)), (slots, np.arange(len(slots)))), (kitchens * points, len(slots))
        )
        visits = sparse.coo_array(
            (-np.ones(len(column)), (slots[column] * customers + customer, column)),
            (len(self._costs), len(slots)),
        )
        z_part = sparse.vstack([sparse.coo_array((customers, len(slots))), fleet, visits])
        costs = np.r_[self._costs, np.zeros(len(slots))]
        matrix: Any = sparse.hstack([self._x_part, z_part])  # The stubs know only dense ones.
        result: OptimizeResult = linprog(costs, matrix, self._limits)
        if not result.success:
            raise ArithmeticError(f"the LP could not be solved: {result.message}")
        return result

    def price(self, result: OptimizeResult, fits: Mask) -> list[Column]:
        """The paths whose rewards (θ) most exceed the price of a vehicle (β): constraint (5)."""
        kitchens, points, customers = self._shape
        prices, rewards = np.split(-result.ineqlin.marginals[customers:], [kitchens * points])
        gains = rewards.reshape(self._shape) @ self._members.T - prices.reshape(kitchens, points, 1)
        gains[~fits] = 0
        # Of paths that gain alike, the fullest is the likeliest to be of use again.
        fullness = _TOLERANCE * self._members.mean(axis=1)
        best = np.argsort(-gains - fullness, axis=2, kind="stable")[..., :_COLUMNS_PER_ROUND]
        return [
            Column(kitchen, point, int(members))
            for (kitchen, point, _), members in np.ndenumerate(best)
            if gains[kitchen, point, members] > _TOLERANCE
        ]

"""How well the vehicles cover the kitchens: the delay that the next order's pickup can expect."""

import numpy as np

from dispatch_strategies.lookahead.kernel.arrays import Array

_RIVALS = 6
_RIVAL_IS_TAKEN = 0.5
"""The chance that a nearer vehicle has other work by the time an order comes."""
_CHANCES = -np.diff(_RIVAL_IS_TAKEN ** np.arange(_RIVALS + 1), append=0)
"""That each rival in turn is the first one free, and last that none is."""


class Cover:
    """Each array has a column for each kitchen, and all but the `shares` of orders are delays.

    The rows of `by_vehicle` are from where each vehicle will be, and those of `by_kitchen` from
    each place to wait. `by_nobody` is the delay when all the rivals are taken.
    """

    def __init__(
        self, by_vehicle: Array, by_kitchen: Array, by_nobody: Array, shares: Array
    ) -> None:
        self._by_vehicle = np.vstack([by_vehicle, np.tile(by_nobody, (_RIVALS + 1, 1))])
        self._by_kitchen, self._by_nobody, self._shares = by_kitchen, by_nobody, shares
        self._rank()

    def most_gains(self, vehicle: int) -> Array:
        """A quick bound on `gains` for every kitchen: as if a second vehicle had come there."""
        as_last_resort = np.maximum(self._by_nobody - self._by_vehicle[vehicle], 0) @ self._shares
        return self._worth_of_one_more - _CHANCES[-1] * as_last_resort

    def gains(self, vehicle: int, targets: Array) -> Array:
        """The delay saved if the vehicle waited at each of these kitchens instead."""
        own, nearest = self._by_vehicle[vehicle], self._nearest
        rivals = np.where(nearest[:-1] < own, nearest[:-1], nearest[1:])
        worth = self._worth(np.vstack([own, self._by_kitchen[targets]]), rivals)
        return worth[1:] - worth[0]

    def move(self, vehicle: int, target: int) -> None:
        self._by_vehicle[vehicle] = self._by_kitchen[target]
        self._rank()

    def _rank(self) -> None:
        self._nearest = np.sort(self._by_vehicle, axis=0)[: _RIVALS + 1]
        self._worth_of_one_more = self._worth(self._by_kitchen, self._nearest[:-1])

    def _worth(self, options: Array, rivals: Array) -> Array:
        savings = np.vstack([rivals, self._by_nobody]) - options[:, None, :]
        return _CHANCES @ np.maximum(savings, 0, out=savings) @ self._shares

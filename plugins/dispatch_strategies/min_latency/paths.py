"""The shortest path from a kitchen through each set of customers, by dynamic programming."""

import numpy as np

from dispatch_strategies.min_latency.problem import Floats, Mask


class Paths:
    """A set is a number, with a bit for each customer."""

    def __init__(self, from_kitchen: Floats, between: Floats) -> None:
        bits = 1 << np.arange(len(between))
        self.members: Mask = np.arange(1 << len(between))[:, None] & bits > 0
        """By set and customer."""
        self._between = between
        self._ending_at = np.full(self.members.shape, np.inf)
        self._ending_at[bits, np.arange(len(bits))] = from_kitchen
        sizes = self.members.sum(axis=1)
        for size in range(2, len(bits) + 1):
            for last, bit in enumerate(bits):
                (sets,) = ((sizes == size) & self.members[:, last]).nonzero()
                self._ending_at[sets, last] = (self._ending_at[sets ^ bit] + between[:, last]).min(
                    1
                )
        self.lengths: Floats = self._ending_at.min(axis=1)
        self.lengths[0] = 0

    def through(self, members: int) -> list[int]:
        """The customers of a set, in the sequence of its shortest path."""
        backwards: list[int] = []
        while members:
            onward = self._between[:, backwards[-1]] if backwards else 0
            backwards.append(int((self._ending_at[members] + onward).argmin()))
            members ^= 1 << backwards[-1]
        return backwards[::-1]

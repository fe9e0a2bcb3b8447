"""One direction of a bad connection."""

import heapq
import math
from itertools import count
from typing import Generic, TypeVar

from dispatch_sim.faults.luck import Luck

T = TypeVar("T")


class Radio(Generic[T]):
    def __init__(self, luck: Luck) -> None:
        self._luck = luck
        self._numbers = count()
        self._on_the_air: list[tuple[float, int, T]] = []

    def send(self, message: T, now: float) -> None:
        for at in self._luck.arrivals(self.back_at(now)):
            self.deliver_at(message, at)

    def deliver_at(self, message: T, at: float) -> None:
        if at < math.inf:
            heapq.heappush(self._on_the_air, (at, next(self._numbers), message))

    def back_at(self, at: float) -> float:
        """The first moment from `at` on with a signal. Until then both ends keep what they send."""
        while spells := self._luck.during(at, "silence", "breakdown"):
            at = max(spell.ends_at for spell in spells)
        return at

    def next_at(self) -> float:
        return self._on_the_air[0][0] if self._on_the_air else math.inf

    def arrived(self, now: float) -> list[T]:
        messages = []
        while self.next_at() <= now:
            messages.append(heapq.heappop(self._on_the_air)[-1])
        return messages

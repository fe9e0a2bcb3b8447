"""When faults strike one vehicle, or the till."""

import math
import random
from collections import defaultdict
from collections.abc import Iterable, Iterator

from attrs import frozen

from dispatch_sim.faults.fault import Fault, Kind

# For these, `chance` is that of a whole spell; for the rest, of each message, leg or order.
_SPELLS: tuple[Kind, ...] = ("breakdown", "silence", "battery_drain")


@frozen
class Spell:
    fault: Fault
    starts_at: float
    ends_at: float


class Luck:
    def __init__(
        self, faults: Iterable[Fault], seed: str, starts_at: float, ends_at: float
    ) -> None:
        self.rng = random.Random(seed)
        self._spells: dict[Kind, list[Spell]] = defaultdict(list)
        for fault in faults:
            for at in self._onsets(fault, starts_at, ends_at):
                if fault.kind not in _SPELLS or self.rng.random() < fault.chance:
                    self._spells[fault.kind].append(
                        Spell(fault, at, at + (fault.for_s or math.inf))
                    )

    def spells(self, *kinds: Kind) -> list[Spell]:
        return [spell for kind in kinds for spell in self._spells[kind]]

    def during(self, at: float, *kinds: Kind) -> list[Spell]:
        return [spell for spell in self.spells(*kinds) if spell.starts_at <= at < spell.ends_at]

    def strikes(self, kind: Kind, at: float, order: str | None = None) -> Fault | None:
        """Throw the dice for one message, leg or order."""
        faults = (spell.fault for spell in self.during(at, kind))
        apt = (fault for fault in faults if fault.order in (None, order))
        return next((fault for fault in apt if self.rng.random() < fault.chance), None)

    def arrivals(self, sent_at: float) -> list[float]:
        """When a message arrives: never, once or twice."""
        if self.strikes("drop", sent_at):
            return []
        copies = 2 if self.strikes("double", sent_at) else 1
        return sorted(sent_at + self._delay_s(sent_at) for _ in range(copies))

    def _delay_s(self, at: float) -> float:
        delay, shuffle = self.strikes("delay", at), self.strikes("reorder", at)
        return (delay.amount if delay else 0) + (
            self.rng.uniform(0, shuffle.amount) if shuffle else 0
        )

    def _onsets(self, fault: Fault, starts_at: float, ends_at: float) -> Iterator[float]:
        at = starts_at + fault.at_s
        if fault.every_s is None:
            yield at
            return
        while (at := at + self.rng.expovariate(1 / fault.every_s)) < ends_at:
            yield at
            at += fault.for_s or 0

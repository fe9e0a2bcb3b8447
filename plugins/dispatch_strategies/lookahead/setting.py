"""What all the districts of one round share."""

import math

from attrs import frozen

from dispatch.api import Snapshot
from dispatch_strategies.lookahead.history import History
from dispatch_strategies.lookahead.options import LookaheadOptions


@frozen
class Setting:
    snapshot: Snapshot
    options: LookaheadOptions
    history: History

    def minutes(self, time: float | None) -> float:
        return math.inf if time is None else (time - self.snapshot.now) / 60

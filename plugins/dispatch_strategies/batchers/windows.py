"""Collect for a fixed time, then close the batch: the rule of Guo, Luo, Li and Zhang's Theorem 4.

Let F bound the best possible worst wait. The best schedule serves a window of length W with at
most W + 2F of driving a vehicle. So with W = 2F/ε, vehicles that are 1 + ε times as fast clear
each window before the next one closes.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Annotated

from attrs import frozen
from msgspec import Meta

from dispatch.api import Batching, JsonObject, Order, Reason, ReasonCode, Snapshot, deliver
from dispatch_strategies.pipeline.assumptions import common_caveats
from dispatch_strategies.pipeline.reach import last_shift_end, released_at

FIRST_GUESS_S = 300.0
"""Where the search for F starts: hardly any kitchen can promise less."""
WINDOWS_OF_WAIT = 4
"""While F is large enough, no order waits for more than this many windows."""

_COLLECTING = Reason(ReasonCode.BATCHING, "it leaves with the others once its window closes")


@frozen(kw_only=True)
class WindowOptions:
    epsilon: Annotated[float, Meta(ge=0.01, le=100)] = 0.5
    """ε, the fleet's spare speed as a share."""
    worst_wait_s: Annotated[float, Meta(ge=1, le=86_400)] | None = None
    """F. If it is left out it is found by doubling."""


def window_length(worst_wait: float, epsilon: float) -> float:
    return 2 * worst_wait / epsilon


def window_end(time: float, length: float) -> float:
    """Windows follow one another from time zero, and each holds its start but not its end."""
    return (math.floor(time / length) + 1) * length


@frozen
class WindowBatcher:
    options: WindowOptions

    def caveats(self, snapshot: Snapshot) -> Iterator[str]:
        yield from common_caveats(
            snapshot, one_kitchen=True, no_service_time=True, ready_at_once=True
        )
        if snapshot.max_aboard_s is not None:
            yield "the guarantee assumes whole routes, and orders.max_aboard_s splits them"
        if self.options.worst_wait_s is None:
            yield "the guarantee needs worst_wait_s: a guess that doubles and falls has no proof"

    def batch(
        self, orders: Sequence[Order], capacity: int, snapshot: Snapshot, memory: JsonObject
    ) -> Batching:
        length_s = self._length_s(snapshot, memory)
        # Nothing is held in the last window of the last shift, or it might find nobody.
        last_call_at = last_shift_end(snapshot) - length_s
        closed: dict[tuple[float, str], list[Order]] = defaultdict(list)
        closes_at = {}
        for order in orders:
            ends_at = window_end(released_at(order), length_s)
            leaves_at = min(ends_at, max(last_call_at, order.ready_at))
            if leaves_at <= snapshot.now:
                closed[ends_at, order.kitchen].append(order)
            else:
                closes_at[order.id] = leaves_at
        return Batching(
            [closed[key] for key in sorted(closed, key=lambda key: key[0])],
            {o: _COLLECTING for o in closes_at if snapshot.orders[o].ready_at <= snapshot.now},
            min(closes_at.values(), default=None),
            closed=True,
            closes_at=closes_at,
            longest_route_s=length_s if len(snapshot.vehicles) > 1 else None,
        )

    def _length_s(self, snapshot: Snapshot, memory: JsonObject) -> float:
        """A guess doubles when a wait disproves it, and starts afresh once the shelf is clear."""
        if self.options.worst_wait_s is not None:
            return window_length(self.options.worst_wait_s, self.options.epsilon)
        first_s = window_length(FIRST_GUESS_S, self.options.epsilon)
        doublings: int = memory.pop("doublings", 0)
        if (waited_s := _longest_on_shelf_s(snapshot)) is None:
            return first_s
        while waited_s > WINDOWS_OF_WAIT * math.ldexp(first_s, doublings):
            doublings += 1
        if doublings:
            memory["doublings"] = doublings
        return math.ldexp(first_s, doublings)


def _longest_on_shelf_s(snapshot: Snapshot) -> float | None:
    """An order that no vehicle could take says nothing about the guess."""
    ready = (order for order in snapshot.waiting if order.ready_at <= snapshot.now)
    for order in sorted(ready, key=released_at):
        if snapshot.anyone_can(deliver([order])):
            return snapshot.now - released_at(order)
    return None

"""The constants that the paper leaves out.

Take k equal vehicles at speed 1, and a schedule for them with no wait above F. A window has length
W = 2F/ε, and the router's tours are at most r times the shortest.

1. That schedule delivers a window's orders within W + F of its start, and no stop is over F from
   the kitchen. So tours for those orders alone need k(W + 2F) = kW(1 + ε), and ours r times that.
2. One vehicle at speed r(1 + ε) is thus back before the next window closes: no wait is above 2W.
3. For several, a tour is cut after each W of its length, at 2F or less a cut. That costs another
   factor of 1 + ε, and leaves no piece longer than W + 2F. At speed r(1 + ε)², a window brings at
   most kW of driving time, in pieces of at most W.
4. Take a piece, and the last moment before it starts at which a vehicle had nothing to do. The
   others then had at most W each to finish, and windows have since brought at most kW more than
   the fleet could do by the piece's own closing. So it ends within W + 2W(k - 1)/k of that.
"""

from attrs import frozen

from dispatch_strategies.batchers.windows import window_length


@frozen
class Guarantee:
    speed: float
    """How many times as fast the fleet must be as one that could keep every wait within F."""
    worst_wait: float


def guarantee(best_worst_wait: float, epsilon: float, ratio: float, vehicles: int) -> Guarantee:
    """`best_worst_wait` is F, and `ratio` is the router's."""
    speed = ratio * (1 + epsilon) ** min(vehicles, 2)
    return Guarantee(speed, window_length(best_worst_wait, epsilon) * (4 - 2 / vehicles))

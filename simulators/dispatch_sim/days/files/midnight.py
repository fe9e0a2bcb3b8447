"""Which of a column's bare times of day lie past midnight."""

from collections.abc import Sequence
from itertools import pairwise

from dispatch_sim.tables.moments import DAY_S

_DISORDER_S = 3 * 3600
"""How far a file that is in time order may step back, as one sorted by ready time does."""
_LULL_S = 6 * 3600
"""The longest pause across midnight within one evening."""


def days_by_sequence(clocks_s: Sequence[float]) -> list[int] | None:
    """The midnights before each time, if the times are in order."""
    days = [0] * min(len(clocks_s), 1)
    progress_s = 0.0
    for earlier, later in pairwise(clocks_s):
        step_s = later - earlier
        turns = (step_s <= _LULL_S - DAY_S) - (step_s >= DAY_S - _DISORDER_S)
        if step_s + turns * DAY_S < -_DISORDER_S or days[-1] + turns < 0:
            return None
        days.append(days[-1] + turns)
        progress_s += 0 if turns else step_s
    return days if progress_s >= 0 else None


def opening_s(clocks_s: Sequence[float]) -> float:
    """When a day of unordered times begins: after its longest pause, if that is at night."""
    times = sorted(clocks_s)
    pauses = {
        later: later - earlier
        for earlier, later in pairwise(times)
        if earlier < _LULL_S and times[0] + DAY_S - times[-1] <= _LULL_S
    }
    longest = max(pauses, key=pauses.__getitem__, default=None)
    is_night = longest is not None and pauses[longest] > times[0] + DAY_S - times[-1]
    return longest if longest is not None and is_night else 0.0

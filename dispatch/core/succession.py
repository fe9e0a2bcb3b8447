"""Taking a zone over from a daemon that may have said more than the journal holds.

What it said is unknown, so the new numbers come from the wall clock, which it cannot have outrun.
"""

from attrs import evolve

from dispatch.core.state import State

_START_OF_2026 = 1_767_225_600
_MOST_IDS_A_SECOND = 10_000


def epoch_at(wall_time: float) -> int:
    return max(int(wall_time) - _START_OF_2026, 1)


def succeed(state: State, wall_time: float) -> int:
    """Move every trip to a new epoch, and skip the ids that may have been given out."""
    header = state.header
    epoch = max(header.epoch + 1, epoch_at(wall_time))
    unused = epoch * _MOST_IDS_A_SECOND
    state.header = evolve(
        header, epoch=epoch, trips=max(header.trips, unused), stops=max(header.stops, unused)
    )
    for trip in list(state.trips.values()):
        state.trips.put(trip.vehicle, evolve(trip, epoch=epoch))
    return epoch

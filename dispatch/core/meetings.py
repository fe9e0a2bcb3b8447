"""Matching a plan's handovers in pairs, and timing each for when both vehicles can be there."""

from collections import deque
from collections.abc import Mapping, Sequence

from attrs import evolve

from dispatch.model.plans import Give, Step, Take
from dispatch.model.snapshot import Snapshot

Handover = Give | Take


class UnmetError(Exception):
    """A handover has no counterpart, or several wait for each other."""


def with_meeting_times(
    trips: Mapping[str, Sequence[Step]], snapshot: Snapshot
) -> dict[str, tuple[Step, ...]]:
    timed = {vehicle: list(steps) for vehicle, steps in trips.items()}
    ahead = {
        vehicle: deque((n, step) for n, step in enumerate(steps) if isinstance(step, Handover))
        for vehicle, steps in trips.items()
    }
    while next_up := {vehicle: queue[0][1] for vehicle, queue in ahead.items() if queue}:
        meeting = {vehicle: ahead[vehicle].popleft() for vehicle in _pair_in(next_up)}
        at = max(
            snapshot.timetable(snapshot.vehicles[vehicle], timed[vehicle][: n + 1])[-1].done_at
            for vehicle, (n, _) in meeting.items()
        )
        for vehicle, (n, step) in meeting.items():
            timed[vehicle][n] = evolve(step, not_before=at)
    return {vehicle: tuple(steps) for vehicle, steps in timed.items()}


def _pair_in(next_up: Mapping[str, Handover]) -> tuple[str, str]:
    """Two vehicles whose next handover is with each other."""
    for giver, give in next_up.items():
        if isinstance(give, Give) and _answers(next_up.get(give.to), give, giver):
            return giver, give.to
    raise UnmetError(f"no vehicle would meet {min(next_up)!r} at its next handover")


def _answers(take: Handover | None, give: Give, giver: str) -> bool:
    if not isinstance(take, Take):
        return False
    return (take.giver, take.location, {*take.orders}) == (giver, give.location, {*give.orders})

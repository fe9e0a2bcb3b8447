"""When a vehicle gets where. Plans, ETAs and simulated vehicles all keep this one timetable."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from attrs import frozen

from dispatch.model.places import Location
from dispatch.model.rules import FleetRules, Rules
from dispatch.model.trips import Stop, StopKind


@frozen
class Timing:
    """One stop's times. Bags change hands at `done_at`, half-way through the service."""

    arrives_at: float
    done_at: float
    leaves_at: float


def half_service_s(fleet: FleetRules, stop: Stop) -> float:
    if stop.kind is StopKind.MOVE:
        return 0.0
    if stop.partner is not None:
        return fleet.handover_s * len(stop.orders) / 2
    return (fleet.dropoff_s if stop.kind is StopKind.DROPOFF else fleet.pickup_s) / 2


def arrival(drive_s: float, free_at: float, told_at: float, now: float) -> float:
    """A vehicle leaves once it is free and told to. One that is overdue is taken to be close."""
    return max(max(free_at, told_at) + drive_s, now) if drive_s else free_at


def serve(fleet: FleetRules, stop: Stop, arrives_at: float, now: float) -> Timing:
    """Time a stop. A vehicle that was already standing there has done its parking."""
    if stop.kind is StopKind.MOVE:
        return Timing(arrives_at, max(arrives_at, now), arrives_at)
    half_s = half_service_s(fleet, stop)
    done_at = max(arrives_at + half_s, stop.not_before or now, now)
    return Timing(arrives_at, done_at, done_at + half_s)


def timetable(
    rules: Rules,
    stops: Iterable[Stop],
    *,
    location: Location,
    free_at: float,
    profile: str | None,
    now: float,
    heading_since: float | None = None,
) -> Iterator[Timing]:
    """Time each stop in turn, for a vehicle that sets out now or did so at `heading_since`."""
    sets_out_at = now if heading_since is None else heading_since
    for stop in stops:
        drive_s = rules.travel.seconds(location, stop.location, profile)
        timing = serve(rules.fleet, stop, arrival(drive_s, free_at, sets_out_at, now), now)
        yield timing
        location, free_at, sets_out_at = stop.location, timing.leaves_at, now


def length_m(rules: Rules, places: Iterable[Location], profile: str | None) -> float:
    return sum(rules.travel.metres(a, b, profile) for a, b in pairwise(places))

"""When each vehicle was on shift and on the road, in hours from the day's midnight."""

from collections.abc import Iterable, Mapping, Sequence

from attrs import frozen

from dispatch.model.trips import StopKind
from dispatch_sim.days.day import Day
from dispatch_sim.vehicle import Drive


@frozen
class Span:
    start_h: float
    end_h: float
    order: str | None = None
    """The order that a drive delivers, or None if it leads anywhere else."""


@frozen
class Timeline:
    vehicle: str
    shifts: tuple[Span, ...]
    drives: tuple[Span, ...]


def timelines(day: Day, drives: Mapping[str, Sequence[Drive]]) -> tuple[Timeline, ...]:
    shifts: dict[str, list[Span]] = {}
    for shift in day.shifts:
        shifts.setdefault(shift.vehicle, []).append(_span(day, shift.starts_at, shift.ends_at))
    return tuple(
        Timeline(vehicle, tuple(spans), _drive_spans(day, drives.get(vehicle, ())))
        for vehicle, spans in shifts.items()
    )


def _drive_spans(day: Day, drives: Iterable[Drive]) -> tuple[Span, ...]:
    return tuple(
        _span(day, drive.left_at, drive.arrives_at, _delivered_by(drive))
        for drive in drives
        if drive.arrives_at > drive.left_at
    )


def _delivered_by(drive: Drive) -> str | None:
    return next(iter(drive.stop.orders), None) if drive.stop.kind is StopKind.DROPOFF else None


def _span(day: Day, start: float, end: float, order: str | None = None) -> Span:
    return Span((start - day.midnight) / 3600, (end - day.midnight) / 3600, order)

"""From the rows of a roster to shifts."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta
from typing import Any

from attrs import frozen

from dispatch.config.load import Config
from dispatch.history.period import Calendar
from dispatch.model.events import OrderPlaced
from dispatch.model.places import Location
from dispatch.text import folded
from dispatch_sim.days.day import Shift, ready_time
from dispatch_sim.days.files.kitchens import named_kitchen
from dispatch_sim.days.files.places import UNITS_M, has_coordinates, served_location
from dispatch_sim.days.files.times import date_of, next_coming, timed
from dispatch_sim.days.names import same_name
from dispatch_sim.days.staffing import bases, closing_time
from dispatch_sim.tables.headings import names
from dispatch_sim.tables.moments import Moment
from dispatch_sim.tables.table import Row, Table

_MOST = 1_000_000
_USUAL_PROFILES = {
    "car": names("car van auto"),
    "bicycle": names("bicycle bike e-bike cycle"),
    "foot": names("foot walking walk walker on_foot"),
}


@frozen
class _Service:
    """A day's orders, with those of the small hours that follow."""

    day: date
    first_at: float
    last_at: float


def read_shifts(
    table: Table, orders: Sequence[OrderPlaced], config: Config, calendar: Calendar
) -> tuple[Shift, ...]:
    """The shifts on the days of these orders. One with no date is worked on each of them."""
    services = _services(orders, calendar)
    opens_at = calendar.period(services[0].day).starts_at
    closes_at = max(calendar.period(services[-1].day).ends_at, *map(ready_time, orders))
    open_until = closing_time(orders)
    profiles = _configured_profiles(config)
    shifts: list[tuple[Row, Shift]] = []
    for row, base in zip(table.rows, bases(orders, config.rules, len(table.rows)), strict=True):
        traits = _traits(row, base, profiles, config)
        spans = list(_spans(row, services, calendar, open_until))
        shifts += [
            (row, Shift(starts_at=start, ends_at=end, **traits))
            for start, end in spans
            if not row.is_bad and end > opens_at and start <= closes_at
        ]
    return tuple(_without_overlaps(shifts))


def _services(orders: Sequence[OrderPlaced], calendar: Calendar) -> list[_Service]:
    nights = calendar.by_evenings()
    services: dict[date, _Service] = {}
    for order in orders:
        evening = nights.day_of(order.at)
        day = evening if evening in services else calendar.day_of(order.at)
        first_at = services[day].first_at if day in services else order.at
        services[day] = _Service(day, first_at, order.at)
    return list(services.values())


def _traits(row: Row, base: Location, profiles: Collection[str], config: Config) -> dict[str, Any]:
    traits: dict[str, Any] = {"vehicle": row.id("vehicle"), "location": base}
    kitchens = config.rules.kitchens
    can_be_placed = has_coordinates(row) or config.rules.travel.has_addresses
    if row.has("address") and not can_be_placed:
        row.remark("with no map to find the address on, the courier starts at a kitchen")
    if can_be_placed and (location := served_location(row, config.rules)):
        traits["location"] = location
    elif len(kitchens) > 1 and (kitchen := named_kitchen(row, kitchens)):
        traits["location"] = kitchens[kitchen].location
    if row.has("capacity"):
        traits["capacity"] = row.whole("capacity", 1, _MOST)
    for field in filter(row.has, ("range_km", "range_m")):
        traits["range_m"] = row.amount(field, UNITS_M, field.removeprefix("range_"))
    if row.has("profile"):
        traits["profile"] = _profile(row.id("profile"), profiles)
    return traits


def _configured_profiles(config: Config) -> Collection[str]:
    travel = config.sources.read([]).get("travel")
    table = travel if isinstance(travel, dict) else {}
    return {*table.get("profiles", ()), *table.get("modes", ())}


def _profile(name: str, configured: Collection[str]) -> str:
    """The config's own name for it, or else one that a street map knows."""
    usual = next((each for each, words in _USUAL_PROFILES.items() if folded(name) in words), name)
    return same_name(name, configured) or usual


def _spans(
    row: Row, services: Sequence[_Service], calendar: Calendar, open_until: float
) -> Iterator[tuple[float, float]]:
    """A shift with no stated end lasts to the end of its day, or on the last to `open_until`."""
    if row.table.is_used("starts_at") and not (row.has("starts_at") or row.has("ends_at")):
        row.remark("no start and no end, so read as a day off")
        return
    zone = calendar.zone
    start = timed(row, "starts_at", zone) if row.has("starts_at") else None
    end = timed(row, "ends_at", zone) if row.has("ends_at") else None
    day = (start.day if start else None) or date_of(row, zone) or (end.day if end else None)
    if day is not None:
        is_last = day >= services[-1].day
        starts_at, ends_at = _span(start, end, day, Calendar(zone))
        if ends_at < starts_at:
            row.complain(f"{row.title('ends_at')} is before {row.title('starts_at')}")
        yield starts_at, max(ends_at, open_until) if is_last and end is None else ends_at
    elif end is None:
        first = services[0]
        yield _span(start, end, first.day, calendar)[0] if start else first.first_at, open_until
    else:
        for service in services:
            today = _span(start, end, service.day, calendar)
            tonight = _span(start, end, service.day + timedelta(1), calendar)
            is_night_shift = today[1] < service.first_at and tonight[0] <= service.last_at
            yield tonight if is_night_shift else today


def _span(
    start: Moment | None, end: Moment | None, day: date, calendar: Calendar
) -> tuple[float, float]:
    period = calendar.period(day)
    starts_at = next_coming(start, calendar.zone, period.starts_at) if start else period.starts_at
    return starts_at, next_coming(end, calendar.zone, starts_at) if end else period.ends_at


def _without_overlaps(shifts: Sequence[tuple[Row, Shift]]) -> Iterator[Shift]:
    latest: dict[str, tuple[Row, Shift]] = {}
    for row, shift in sorted(shifts, key=lambda pair: (pair[1].starts_at, pair[1].ends_at)):
        other_row, other = latest.get(shift.vehicle, (row, None))
        if other == shift:
            row.remark("the same shift as an earlier row, so counted once")
        elif other and shift.starts_at < other.ends_at:
            where = f"{other_row.table.unit} {other_row.line}"
            row.complain(f"this shift of {shift.vehicle!r} overlaps the one on {where}")
        else:
            latest[shift.vehicle] = row, shift
            yield shift

"""From the cells that tell when to epoch seconds."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, timedelta, tzinfo

from attrs import evolve

from dispatch.errors import InputError
from dispatch_sim.days.files.midnight import days_by_sequence, opening_s
from dispatch_sim.tables.moments import Moment
from dispatch_sim.tables.table import Row, Table

_EARLY_S = 3600
"""How long before its order a time of day may lie, and not be the next day's."""
_FURTHEST_DAYS = 90


def placing_times(
    table: Table, zone: tzinfo, undated: date, day_starts_s: float | None
) -> dict[Row, float]:
    """When each order was placed. One with no date is on the day `undated`, or its night."""
    field = "placed_at" if "placed_at" in table.titles else "date"
    moments = {row: moment for row in table.rows if (moment := timed(row, field, zone))}
    if len(moments) > 1 and field == "date" and not any(m.clock_s for m in moments.values()):
        raise InputError(
            f"{table.path}: {table.titles[field]} has no times of day; "
            "name the column that has, as in --column placed_at=HEADING"
        )
    bare: dict[date | None, list[Row]] = defaultdict(list)
    for row, moment in moments.items():
        if moment.day is None:
            bare[date_of(row, zone) if field != "date" else None].append(row)
    for day, rows in bare.items():
        clocks_s = [moments[row].clock_s or 0 for row in rows]
        turns = _midnights(clocks_s, day_starts_s, is_dated=day is not None)
        for row, days in zip(rows, turns, strict=True):
            moments[row] = evolve(moments[row], day=(day or undated) + timedelta(days))
            if days and day_starts_s is None:
                row.remark("read as past midnight" + "; --day-starts 00:00 says not" * (not day))
    times, previous = {}, 0.0
    for row, moment in moments.items():
        times[row] = previous = _nearest(moment.readings(undated, zone), previous)
    return times


def has_dates(table: Table, zone: tzinfo) -> bool:
    moments = (row.moment("placed_at", zone) for row in table.rows)
    return table.is_used("date") or any(moment and moment.day for moment in moments)


def time_after(row: Row, field: str, zone: tzinfo, since: float) -> float | None:
    """A time that follows from another. A bare time of day is its next coming."""
    if not row.has(field) or not (moment := timed(row, field, zone)):
        return None
    time = next_coming(moment, zone, since, _EARLY_S)
    if not -1 <= (time - since) / 86_400 <= _FURTHEST_DAYS:
        row.complain(f"{row.title(field)} {row.cells[field]!r} is too far from when it was placed")
    return time


def next_coming(moment: Moment, zone: tzinfo, since: float, early_s: float = 0) -> float:
    today = datetime.fromtimestamp(since, zone).date()
    if moment.day is not None:
        return _nearest(moment.readings(today, zone), since)
    days = (today + timedelta(offset) for offset in (-2, -1, 0, 1, 2))
    comings = (_nearest(moment.readings(day, zone), since) for day in days)
    return min(time for time in comings if time >= since - early_s)


def timed(row: Row, field: str, zone: tzinfo) -> Moment | None:
    moment = row.moment(field, zone)
    if moment and moment.clock_s is None:
        row.complain(f"{row.title(field)} has a date but no time of day")
        return None
    return moment


def date_of(row: Row, zone: tzinfo) -> date | None:
    """The day in the row's date column, if the file has one that is in use."""
    if not row.table.is_used("date") or not (moment := row.moment("date", zone)):
        return None
    if moment.day is None:
        row.complain(f"{row.title('date')} must be a date, not {row.cells['date']!r}")
    return moment.day


def _midnights(
    clocks_s: Sequence[float], day_starts_s: float | None, *, is_dated: bool
) -> list[int]:
    """A date beside the time is believed, unless the rows run on past its midnight."""
    if is_dated:
        return days_by_sequence(clocks_s) or [0] * len(clocks_s)
    if day_starts_s is None and (days := days_by_sequence(clocks_s)):
        return days
    opens_s = opening_s(clocks_s) if day_starts_s is None else day_starts_s
    return [int(clock_s < opens_s) for clock_s in clocks_s]


def _nearest(readings: Sequence[float], to: float) -> float:
    return min(readings, key=lambda reading: abs(reading - to))

"""A cell that tells when: a date, a time of day, or both."""

import re
import unicodedata
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from attrs import frozen

from dispatch.model.quantities import EARLIEST_TIME, LATEST_TIME
from dispatch_sim.tables.dates import date_of, match_date
from dispatch_sim.tables.dialect import DateOrder
from dispatch_sim.tables.grid import Exact
from dispatch_sim.tables.numbers import readings

DAY_S = 86_400
_SERIAL_ZERO = date(1899, 12, 30)
_SERIALS = range(36_526, 73_051)  # The years 2000 to 2099.
_OFFSET = r" ?(?:(?P<sign>[+-])(?P<off_h>[01]?\d)(?::?(?P<off_m>[0-5]\d))?)?"
_CLOCK = re.compile(
    r"(?P<h>\d\d?)(?:[:.h](?P<m>[0-5]\d)(?:[:.](?P<s>[0-5]\d(?:[.,]\d+)?))?|(?= ?[ap]))"
    r" ?(?:(?P<half>[ap])\.? ?m\b\.?|h\b|uhr\b)? ?(?P<zone>[a-z]{1,5})?" + _OFFSET,
    re.IGNORECASE,
)
# In a heading, where most remarks are no zone: UTC, UTC+2, EET or CEST.
_ZONE = re.compile(r"(?P<zone>(?i:utc|gmt)|[A-Z]{2}T|[A-Z]{2}[SD]T)" + _OFFSET)
_AREA_AND_CITY = re.compile(r"[A-Z][a-z]+(/[A-Z][\w-]+){1,2}")
_BEFORE_CLOCK = re.compile(r"[-,.T_ ]*(?:at |klo )?", re.IGNORECASE)
_DAY_FRACTION = re.compile(r"[01][.,]\d{3,}")
_EXAMPLES = "a time such as 18:30 or 2026-05-01 18:30"


@frozen
class Moment:
    day: date | None
    clock_s: float | None
    """What the clock showed, in seconds. It may be 24 hours or more."""
    zone: tzinfo | None = None

    def readings(self, day: date, zone: tzinfo) -> tuple[float, float]:
        """Epoch seconds, on `day` and in `zone` unless it has its own.

        The two differ in the hour that comes twice when clocks go back.
        """
        midnight = datetime.combine(self.day or day, time(), self.zone or zone)
        local = midnight + timedelta(seconds=self.clock_s or 0)
        first, second = local.timestamp(), local.replace(fold=1).timestamp()
        return first, max(first, second)


def is_day_fraction(cell: str) -> bool:
    """Whether this can only be a spreadsheet's time of day that has lost its format."""
    return _DAY_FRACTION.fullmatch(cell) is not None


def parse_moment(cell: str, order: DateOrder | None, zone: tzinfo, *, fractions: bool) -> Moment:
    """Among `fractions` of a day, 0.25 is six in the morning, and not 00:25."""
    text = " ".join(unicodedata.normalize("NFKC", cell).split())
    day = None
    if match := match_date(text):
        day = date_of(match, order)
        if not 2000 <= day.year < 2100:
            raise ValueError(f"{cell!r} is not in the years 2000 to 2099")
        text = _BEFORE_CLOCK.sub("", text[match.end() :], count=1)
        if not text:
            return Moment(day, None)
    elif moment := _from_number(cell, fractions or isinstance(cell, Exact)):
        return moment
    clock = _CLOCK.fullmatch(text)
    if not clock or (isinstance(cell, Exact) or (clock_s := _clock_s(clock)) is None):
        raise ValueError(f"must be {_EXAMPLES}, not {cell!r}")
    return Moment(day, clock_s, _zone(clock, zone, day))


def zone_named(remark: str, own: tzinfo, day: date | None) -> tzinfo | None:
    if _AREA_AND_CITY.fullmatch(remark):
        with suppress(ZoneInfoNotFoundError, OSError):
            return ZoneInfo(remark)
    match = _ZONE.fullmatch(remark)
    return _zone(match, own, day) if match else None


def _from_number(cell: str, may_be_fraction: bool) -> Moment | None:
    for value in sorted(readings(cell).values()):
        if may_be_fraction and 0 <= value < 2:
            return Moment(None, round(value * DAY_S))
        if _SERIALS.start <= value < _SERIALS.stop:
            days, clock_s = divmod(round(value * DAY_S), DAY_S)
            return Moment(_SERIAL_ZERO + timedelta(days), clock_s)
        for seconds in (value, value / 1000):
            if EARLIEST_TIME <= seconds < LATEST_TIME and "e" not in cell.lower():
                return Moment(datetime.fromtimestamp(seconds, UTC).date(), seconds % DAY_S, UTC)
    return None


def _clock_s(clock: re.Match[str]) -> float | None:
    hour = int(clock["h"])
    if hour > (12 if clock["half"] else 47) or not (clock["m"] or clock["half"]):
        return None
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"].lower() == "p")
    return hour * 3600 + int(clock["m"] or 0) * 60 + float((clock["s"] or "0").replace(",", "."))


def _zone(clock: re.Match[str], own: tzinfo, day: date | None) -> tzinfo | None:
    name = (clock["zone"] or "").upper()
    if clock["sign"]:
        offset = timedelta(hours=int(clock["off_h"]), minutes=int(clock["off_m"] or 0))
        return timezone(-offset if clock["sign"] == "-" else offset)
    if name in ("", "Z", "UTC", "GMT"):
        return UTC if name else None
    for month in (1, 7):
        season = datetime(day.year if day else 2026, month, 1, tzinfo=own)
        if season.tzname() == name:
            return timezone(season.utcoffset() or timedelta())
    raise ValueError(f"is in {name}, and the zone is in {own}; give --set timezone=AREA/CITY")

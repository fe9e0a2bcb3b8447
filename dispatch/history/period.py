"""Which day is meant, and when it begins and ends."""

import re
from datetime import date, datetime, time, timedelta, tzinfo

from attrs import frozen

from dispatch.errors import InputError

_MORNING_S = 6 * 3600
_DAYS_AGO = {"today": 0, "yesterday": 1}
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3])(?:[:.]([0-5]\d))?", re.ASCII)


@frozen
class Period:
    day: date
    starts_at: float
    ends_at: float

    def __contains__(self, moment: float) -> bool:
        return self.starts_at <= moment < self.ends_at


@frozen
class Calendar:
    """A restaurant's days, which may turn in the small hours rather than at midnight."""

    zone: tzinfo
    turns_at_s: float | None = None
    """None is midnight, unless an evening is seen to run past it."""

    def by_evenings(self) -> "Calendar":
        """This calendar, but if its turn is not fixed, with the small hours in the day before."""
        return Calendar(self.zone, _MORNING_S) if self.turns_at_s is None else self

    def period_up_to(self, moment: float) -> Period:
        """The day of a moment, and for one in the small hours the evening that it ends."""
        evening = self.by_evenings().day_of(moment)
        return (self if evening == self.day_of(moment) else self.by_evenings()).period(evening)

    def day_of(self, moment: float) -> date:
        local = datetime.fromtimestamp(moment, self.zone)
        return (local - timedelta(seconds=self.turns_at_s or 0)).date()

    def midnight(self, day: date) -> float:
        return datetime.combine(day, time(), self.zone).timestamp()

    def period(self, day: date) -> Period:
        start = datetime.combine(day, time(), self.zone) + timedelta(seconds=self.turns_at_s or 0)
        return Period(day, start.timestamp(), (start + timedelta(days=1)).timestamp())

    def named(self, text: str, now: float) -> date:
        """The day that `--day` names."""
        if (days_ago := _DAYS_AGO.get(text.strip().lower())) is not None:
            return self.day_of(now) - timedelta(days=days_ago)
        try:
            day = date.fromisoformat(text.strip())
        except ValueError:
            day = date.min
        if not 2000 <= day.year < 2100:
            raise InputError(f"--day {text}: write it as 2026-05-01, today or yesterday")
        return day


def parse_day_start(text: str | None) -> float | None:
    if text is None:
        return None
    if not (match := _TIME_OF_DAY.fullmatch(text.strip())):
        raise InputError(f"--day-starts {text}: write it as a time of day, such as 04:00")
    return int(match[1]) * 3600 + int(match[2] or 0) * 60

"""What a user has said about how to read an input."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path

from attrs import field, frozen

from dispatch.config.load import Config
from dispatch.history.period import Calendar
from dispatch_sim.tables.dialect import Dialect


@frozen(kw_only=True)
class Reading:
    roster: Path | None = None
    columns: Mapping[str, str] = field(factory=dict)
    """Headings by field. A roster's fields begin with `roster.`."""
    dialect: Dialect = field(factory=Dialect)
    day: str | None = None
    day_starts_s: float | None = None
    skips_bad_rows: bool = False

    def calendar(self, config: Config) -> Calendar:
        return Calendar(config.timezone, self.day_starts_s)

    def chosen_day(self, config: Config) -> date | None:
        if self.day is None:
            return None
        return self.calendar(config).named(self.day, config.clock.now())

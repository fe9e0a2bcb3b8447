"""Order files and rosters, read in process as the commands read them."""

from datetime import UTC, datetime

from dispatch.config.sources import Sources
from dispatch_sim.days.load import DaySize, load_day
from dispatch_sim.days.reading import Reading
from dispatch_sim.tables.dialect import Dialect

HOME = "60.175,24.95"


def write(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def load(path, *sets, vehicles=None, dialect=None, **reading):
    sources = Sources(strategy="shelf", assignments=sets)
    how = Reading(dialect=Dialect(**(dialect or {})), **reading)
    return load_day(str(path), sources, 0, DaySize(vehicles=vehicles), how)


def orders_at(*times, heading="placed"):
    """A file of orders that differ only in these cells."""
    rows = (f"o{number},{HOME},{time}" for number, time in enumerate(times, 1))
    return "\n".join([f"id,lat,lon,{heading}", *rows])


def when(seconds):
    """Day of the month and time, in UTC."""
    return f"{datetime.fromtimestamp(seconds, UTC):%d %H:%M}"

"""Times as they are written outside. Inside, a time is epoch seconds."""

import re
from datetime import UTC, datetime, tzinfo

from dispatch.model.quantities import EARLIEST_TIME, LATEST_TIME

_NUMBER = re.compile(r"\d+(\.\d+)?", re.ASCII)
_HAS_TIME_OF_DAY = re.compile(r"\d[T ]\d\d:?\d\d")
_DOTNET = re.compile(r"/Date\((\d+)([+-]\d{4})?\)/", re.ASCII)
"""As Windows PowerShell and older .NET write a time: epoch milliseconds."""
_FORMS = "an RFC 3339 time such as 2026-05-01T18:30:00Z, or epoch seconds or milliseconds"


def parse_time(value: object, timezone: tzinfo, now: float) -> float:
    if isinstance(value, str) and (dotnet := _DOTNET.fullmatch(value)):
        value = dotnet[1]
    if isinstance(value, str) and _NUMBER.fullmatch(value.strip()):
        value = float(value)
    if isinstance(value, str):
        seconds = _from_text(value.strip().upper(), timezone, now)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        # No time in range is both: as seconds, any count of milliseconds is centuries away.
        seconds = value if value <= LATEST_TIME else min(value, 1e18) / 1000
    else:
        raise ValueError(f"must be {_FORMS}")
    if not EARLIEST_TIME <= seconds <= LATEST_TIME:
        raise ValueError(f"is not in the years 2000 to 2099; it must be {_FORMS}")
    return float(seconds)


def format_time(seconds: float) -> str:
    moment = datetime.fromtimestamp(round(min(seconds, LATEST_TIME), 3), UTC)
    precision = "milliseconds" if moment.microsecond else "seconds"
    return moment.isoformat(timespec=precision).replace("+00:00", "Z")


def _from_text(text: str, timezone: tzinfo, now: float) -> float:
    try:
        moment = datetime.fromisoformat(text) if _HAS_TIME_OF_DAY.search(text) else None
        if moment is not None:
            # When clocks go back, an hour comes twice: take the reading nearer to now.
            local = moment.replace(tzinfo=moment.tzinfo or timezone)
            readings = (local.replace(fold=fold).timestamp() for fold in (0, 1))
            return min(readings, key=lambda reading: abs(reading - now))
    except (ValueError, OverflowError):
        pass
    raise ValueError(f"must be {_FORMS}")

"""What the columns of a list, or the attributes in GraphML, may be called and hold."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

# The first of a column's names that is present counts.
_NAMES = {
    "from": ("from", "source", "fromnode", "u", "start", "origin", "tail", "node1"),
    "to": ("to", "target", "tonode", "v", "end", "destination", "head", "node2"),
    "metres": ("metres", "meters", "lengthm", "distancem", "length", "distance", "weight"),
    "seconds": ("seconds", "times", "durations", "traveltime"),
    "oneway": ("oneway", "directed"),
    "id": ("id", "node", "nodeid", "name"),
    "lat": ("lat", "latitude"),
    "lon": ("lon", "lng", "long", "longitude"),
    "x": ("x",),
    "y": ("y",),
}
_IN_OTHER_UNITS = {
    "metres": re.compile(r"(length|distance)?(km|kilomet(re|er)s|mi|miles|ft|feet)"),
    "seconds": re.compile(r"(time|traveltime|duration)?(min|mins|minutes|h|hours)|time|duration"),
}
_LIMITS = {
    "metres": (0, 1e7),
    "seconds": (0, 1e6),
    "lat": (-90, 90),
    "lon": (-180, 180),
    "x": (-1e9, 1e9),
    "y": (-1e9, 1e9),
}
NUMBERS = tuple(_LIMITS)
_SWITCH = dict.fromkeys(("yes", "y", "true", "1", "x"), True) | dict.fromkeys(
    ("no", "n", "false", "0", ""), False
)


def recognised(values: Mapping[Any, Any]) -> dict[str, Any]:
    """The values that have a known name and are not blank, under the usual names."""
    folded = {_folded(name): value for name, value in values.items() if value not in ("", None)}
    return {
        column: folded[name]
        for column, names in _NAMES.items()
        for name in reversed(names)
        if name in folded
    }


def check_units(header: Sequence[str]) -> None:
    """To pass over such a column would give another map than was meant."""
    known = recognised(dict.fromkeys(header, True))
    for column, pattern in _IN_OTHER_UNITS.items():
        other = next((title for title in header if pattern.fullmatch(_folded(title))), None)
        if other and "to" in known and column not in known:
            raise ValueError(f"the column {other!r} must be in {column}, and headed so")


def number(column: str, value: Any) -> float:
    least, most = _LIMITS[column]
    try:
        result = float(value)
    except (TypeError, ValueError, OverflowError):
        result = math.nan
    if not least <= result <= most:
        raise ValueError(f"{column} must be a number from {least:g} to {most:g}, not {value!r}")
    return result


def is_one_way(value: str) -> bool:
    if value.casefold() not in _SWITCH:
        raise ValueError(f"oneway must be yes or no, not {value!r}")
    return _SWITCH[value.casefold()]


def _folded(name: object) -> str:
    return "".join(filter(str.isalnum, str(name).casefold()))

"""Where a row says that something is."""

import re
from collections.abc import Callable

from dispatch.core.sanity import check_location
from dispatch.core.turn import RefusalError
from dispatch.model.places import Location
from dispatch.model.rules import Rules
from dispatch_sim.tables.headings import names
from dispatch_sim.tables.numbers import parse_number
from dispatch_sim.tables.table import Row

UNITS_M = {
    **dict.fromkeys(names("m metres meters"), 1.0),
    **dict.fromkeys(names("km kilometres kilometers"), 1000.0),
    **dict.fromkeys(names("mi miles"), 1609.344),
    **dict.fromkeys(names("ft feet"), 0.3048),
}


def address_of(row: Row, prefix: str = "") -> str:
    parts = (f"{prefix}address", f"{prefix}house_number")
    return " ".join(row.cells[part] for part in parts if row.has(part))


def has_coordinates(row: Row, prefix: str = "") -> bool:
    return any(row.has(prefix + name) for name in ("lat", "lon", "x", "y", "node", "coordinates"))


def location_of(row: Row, locate: Callable[[str], Location], prefix: str = "") -> Location | None:
    """None if the row gives no place, or one that it has been reported for."""
    lat, lon, x, y = (prefix + name for name in ("lat", "lon", "x", "y"))
    if row.has(lat) or row.has(lon):
        location = Location(lat=row.number(lat, -90, 90), lon=row.number(lon, -180, 180))
    elif row.has(x) or row.has(y):
        location = Location(x=_metres(row, x), y=_metres(row, y))
    elif row.has(node := f"{prefix}node"):
        location = Location(node=row.id(node))
    elif row.has(pair := f"{prefix}coordinates"):
        return row.read(pair, _from_pair)
    else:
        return _located(row, address_of(row, prefix), locate)
    return None if row.is_bad else location


def served_location(row: Row, rules: Rules) -> Location | None:
    """The row's place, held to the rules by which the zone would refuse it."""
    location = location_of(row, rules.travel.locate)
    try:
        if location is not None:
            check_location(rules, location)
    except RefusalError as refusal:
        row.complain(str(refusal))
        return None
    return location


def _metres(row: Row, field: str) -> float:
    return row.number(field) * UNITS_M[row.table.unit_of(field, UNITS_M, "m")]


def _located(row: Row, address: str, locate: Callable[[str], Location]) -> Location | None:
    try:
        return locate(address) if address else None
    except ValueError as error:
        row.complain(str(error))
        return None


def _from_pair(cell: str) -> Location:
    text = cell.strip("() ")
    parts = re.split(r"\s*;\s*|,?\s+", text) if re.search(r"[;\s]", text) else text.split(",")
    if len(parts) != 2:
        raise ValueError(f"must be a latitude and a longitude, as in 60.17, 24.95, not {cell!r}")
    lat, lon = parse_number(parts[0], None, -90, 90), parse_number(parts[1], None, -180, 180)
    return Location(lat=lat, lon=lon)

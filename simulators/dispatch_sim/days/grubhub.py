"""A day in the format of Grubhub's mdrplib: four tables, in metres and minutes."""

from collections.abc import Collection, Sequence
from pathlib import Path

from attrs import evolve, frozen

from dispatch.config.sources import Table
from dispatch.errors import InputError
from dispatch.model.events import OrderPlaced
from dispatch.model.places import Location
from dispatch.model.quantities import MAX_ID_LENGTH
from dispatch.text import folded
from dispatch_sim.days.day import VIRTUAL_MIDNIGHT, Day, Shift
from dispatch_sim.tables.dialect import Dialect
from dispatch_sim.tables.findings import Findings
from dispatch_sim.tables.layout import Layout, read_table
from dispatch_sim.tables.table import Row

_SPEED, _PICKUP, _DROPOFF = "meters_per_minute", "pickup_service_minutes", "dropoff_service_minutes"
_COLUMNS = {
    "instance_parameters": (_SPEED, _PICKUP, _DROPOFF),
    "restaurants": ("restaurant", "x", "y"),
    "couriers": ("courier", "x", "y", "on_time", "off_time"),
    "orders": ("order", "x", "y", "placement_time", "restaurant", "ready_time"),
}
_LAST_MINUTE = 60 * 24 * 60


@frozen
class GrubhubDay:
    day: Day
    rules: Table
    """Its kitchens, travel and service times, as config tables."""


def is_grubhub(folder: Path) -> bool:
    return any((folder / f"{name}.txt").exists() for name in ("instance_parameters", "restaurants"))


def read_grubhub(folder: Path, dialect: Dialect) -> GrubhubDay:
    findings = Findings()
    tables = {
        name: read_table(folder / f"{name}.txt", _layout(columns), dialect, findings).rows
        for name, columns in _COLUMNS.items()
    }
    if empty := [name for name, rows in tables.items() if not rows and name != "couriers"]:
        findings.refuse_problems()
        raise InputError(*(f"{folder / name}.txt: it has no rows" for name in empty))
    for name in ("restaurants", "couriers", "orders"):
        _check_ids(tables[name], _COLUMNS[name][0])
    kitchens = {row.cells["restaurant"]: _location(row) for row in tables["restaurants"]}
    orders = [_order(row, kitchens) for row in tables["orders"]]
    day = Day(
        orders=tuple(sorted(orders, key=lambda order: order.at)),
        shifts=tuple(map(_shift, tables["couriers"])),
    )
    rules = _rules(tables["instance_parameters"][0])
    rules["kitchens"] = [{"id": name, "x": at.x, "y": at.y} for name, at in kitchens.items()]
    findings.refuse_problems()
    return GrubhubDay(evolve(day, warnings=findings.warnings()), rules)


def _layout(columns: Sequence[str]) -> Layout:
    return Layout(columns={name: [folded(name)] for name in columns}, needs=columns)


def _rules(row: Row) -> Table:
    speed_kmh = row.number(_SPEED, 2, 16_000) * 60 / 1000
    return {
        "travel": {"model": "straight", "speed_kmh": speed_kmh, "detour": 1, "round_up_s": 60},
        "fleet": {
            "pickup_s": row.number(_PICKUP, 0, _LAST_MINUTE) * 60,
            "dropoff_s": row.number(_DROPOFF, 0, _LAST_MINUTE) * 60,
        },
    }


def _check_ids(rows: Sequence[Row], column: str) -> None:
    seen = set()
    for row in rows:
        name = row.text(column, MAX_ID_LENGTH)
        if name in seen:
            row.complain(f"{column} {name!r} is listed twice")
        seen.add(name)


def _order(row: Row, kitchens: Collection[str]) -> OrderPlaced:
    if row.cells["restaurant"] not in kitchens:
        row.complain(f"restaurant {row.cells['restaurant']!r} is not in restaurants.txt")
    placed_at = _time(row, "placement_time")
    return OrderPlaced(
        at=placed_at,
        id=row.cells["order"],
        location=_location(row),
        kitchen=row.cells["restaurant"],
        placed_at=placed_at,
        ready_at=_time(row, "ready_time"),
    )


def _shift(row: Row) -> Shift:
    starts_at, ends_at = _time(row, "on_time"), _time(row, "off_time")
    if ends_at < starts_at:
        row.complain("off_time is before on_time")
    vehicle = row.cells["courier"]
    return Shift(vehicle=vehicle, location=_location(row), starts_at=starts_at, ends_at=ends_at)


def _location(row: Row) -> Location:
    return Location(x=row.number("x"), y=row.number("y"))


def _time(row: Row, column: str) -> float:
    return VIRTUAL_MIDNIGHT + 60 * row.number(column, 0, _LAST_MINUTE)

"""A city many times as large: copies of one day, laid edge to edge."""

import csv
import shutil
from pathlib import Path

_COLUMNS = 5
_ID_COLUMNS = ("order", "restaurant", "courier")


def tile(day: Path, copies: int, target: Path) -> None:
    tables = {name: _read(day / f"{name}.txt") for name in ("restaurants", "couriers", "orders")}
    # Spaced by the kitchens' extent, so that the copies' customers and couriers mingle.
    xs, ys = ([int(row[axis]) for row in tables["restaurants"]] for axis in "xy")
    width, height = max(xs) - min(xs), max(ys) - min(ys)
    shutil.copyfile(day / "instance_parameters.txt", target / "instance_parameters.txt")
    for name, rows in tables.items():
        with (target / f"{name}.txt").open("w", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]), delimiter="\t")
            writer.writeheader()
            for copy in range(copies):
                north, east = divmod(copy, _COLUMNS)
                writer.writerows(_moved(row, copy, east * width, north * height) for row in rows)


def _read(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def _moved(row: dict[str, str], copy: int, east_m: int, north_m: int) -> dict[str, str]:
    renamed = {column: f"{row[column]}-{copy}" for column in _ID_COLUMNS if column in row}
    return row | renamed | {"x": str(int(row["x"]) + east_m), "y": str(int(row["y"]) + north_m)}

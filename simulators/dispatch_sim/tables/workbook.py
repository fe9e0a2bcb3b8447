"""Excel's xlsx."""

import io
import warnings
from datetime import datetime, time, timedelta
from typing import Any

from dispatch_sim.tables.grid import Exact, Grid, Line

# A time of day of 24:00 or more is stored as a date just after a workbook's day zero.
_DAY_ZEROS = {1900: datetime(1899, 12, 31), 1904: datetime(1904, 1, 1)}  # noqa: DTZ001


def workbook_grids(data: bytes) -> list[Grid]:
    """A grid for each sheet. A formula gives the value that was saved with it."""
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # They concern styles and charts.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [_grid(sheet) for sheet in book.worksheets]
    except Exception as error:  # openpyxl passes on whatever its parsers raise.
        raise ValueError(f"it is not a readable xlsx workbook: {error}") from None


def _grid(sheet: Any) -> Grid:
    sheet.reset_dimensions()  # Some programs state a size that would hide rows.
    rows = enumerate(sheet.iter_rows(values_only=True), 1)
    lines = [Line(number, [*map(_cell, row)]) for number, row in rows]
    return Grid(lines=lines, unit="row", sheet=sheet.title)


def _cell(value: object) -> str:
    match value:
        case None:
            return ""
        case int() | float() if not isinstance(value, bool):
            return Exact.of(value)
        case datetime() if value.year in _DAY_ZEROS:
            return _cell(value - _DAY_ZEROS[value.year])
        case datetime() | time():
            return value.isoformat()
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)

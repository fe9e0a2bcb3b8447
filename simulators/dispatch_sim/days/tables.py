"""Reading a delimited text file, with every problem reported by file and line."""

import csv
import io
import math
import re
from collections.abc import Sequence
from pathlib import Path

from attrs import frozen

from dispatch.errors import InputError
from dispatch.text import decode_text

_DELIMITERS = "\t;,"
_LARGEST_NUMBER = 1e9
_UNDER_A_THOUSAND = re.compile(r"-?\d{1,3}")
_GROUPED = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


@frozen
class Row:
    place: str
    cells: dict[str, str]
    problems: list[str]

    def text(self, column: str) -> str:
        if not self.cells[column]:
            self.complain(f"{column} is empty")
        return self.cells[column]

    def number(
        self, column: str, least: float = -_LARGEST_NUMBER, most: float = _LARGEST_NUMBER
    ) -> float:
        try:
            value = float(self.cells[column])
        except ValueError:
            value = math.nan
        if least <= value <= most:
            return value
        wanted = "a plain number" if math.isnan(value) else f"from {least:g} to {most:g}"
        self.complain(f"{column} must be {wanted}, not {self.cells[column]!r}")
        return max(least, 0)

    def complain(self, problem: str) -> None:
        self.problems.append(f"{self.place}: {problem}")


def read_table(path: Path, columns: Sequence[str], problems: list[str]) -> list[Row]:
    """The rows under the first line that names all the columns."""
    try:
        text = decode_text(path.read_bytes())
        for delimiter in _DELIMITERS:
            if (rows := _rows(path, text, delimiter, columns, problems)) is not None:
                return rows
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except (ValueError, csv.Error) as error:
        raise InputError(f"{path}: {error}") from None
    raise InputError(f"{path}: no line names all the columns {', '.join(columns)}")


def _rows(
    path: Path, text: str, delimiter: str, columns: Sequence[str], problems: list[str]
) -> list[Row] | None:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    wanted = {_folded(column): column for column in columns}
    headings = ([wanted.get(_folded(cell), "") for cell in line] for line in reader)
    heading = next((names for names in headings if set(columns) <= set(names)), None)
    if heading is None:
        return None
    rows = []
    for line in reader:
        cells = [cell.strip() for cell in line]
        if any(cells):
            named = dict.fromkeys(columns, "") | dict(zip(heading, cells, strict=False))
            rows.append(Row(f"{path}, line {reader.line_num}", named, problems))
            if any(cells[len(heading) :]):
                rows[-1].complain("it has more cells than the heading")
    for column in columns:
        _check_thousands(rows, column)
    return rows


def _check_thousands(rows: Sequence[Row], column: str) -> None:
    """Among small whole numbers, 1.203 is more likely 1203 than a fraction."""
    others = [row for row in rows if not _UNDER_A_THOUSAND.fullmatch(row.cells[column])]
    if 0 < len(others) < len(rows) and all(_GROUPED.fullmatch(r.cells[column]) for r in others):
        value = others[0].cells[column]
        others[0].complain(f"{column} {value!r} is ambiguous; save it with no thousands separator")


def _folded(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))

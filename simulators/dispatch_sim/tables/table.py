"""A file as rows of named cells, with every problem reported by file and line."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from datetime import tzinfo
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from attrs import evolve

from dispatch.errors import InputError
from dispatch.model.quantities import MAX_ID_LENGTH
from dispatch.text import folded
from dispatch_sim.tables.clutter import cleaned, furniture, holds_rows
from dispatch_sim.tables.dates import evident_order
from dispatch_sim.tables.dialect import AmbiguityError, DateOrder, DecimalMark, Dialect
from dispatch_sim.tables.findings import Finding, Findings
from dispatch_sim.tables.headings import Heading, bracketed
from dispatch_sim.tables.moments import Moment, is_day_fraction, parse_moment, zone_named
from dispatch_sim.tables.numbers import evident_mark, parse_number

T = TypeVar("T")

_LARGEST_NUMBER = 1e9
_NOTHING = {"", "-", "--", "n/a", "#n/a", "null", "none", "nan", "nat", "\\n", "\N{EM DASH}"}
_WITH_UNIT = re.compile(r"(.+?) ?([a-z]+)\.?")
# A program that reads whole numbers as floats writes them back with a point.
_FLOATED = re.compile(r"^(\d+)\.0$")


class Table:
    def __init__(self, path: Path, heading: Heading, dialect: Dialect, findings: Findings) -> None:
        self.path = path
        self.findings = findings
        self.dialect = dialect
        self.unit = heading.grid.unit
        self.titles = {field: heading.titles[at[0]] for field, at in heading.places.items()}
        """The heading of each field that has a column."""
        self.rows = list(self._rows(heading))
        self._marks: dict[str, DecimalMark | None] = {}
        self._fractions: dict[str, bool] = {}
        self._used = {field for row in self.rows for field in row.cells if row.has(field)}

    def is_used(self, field: str) -> bool:
        """Whether any row has a value for the field."""
        return field in self._used

    def unit_of(self, field: str, units: Collection[str], usual: str) -> str:
        """The one that the field's heading names, if any."""
        named = folded(bracketed(self.titles.get(field, "")))
        return named if named in units else usual

    def column(self, field: str) -> list[str]:
        return [row.cells.get(field, "") for row in self.rows]

    @cached_property
    def date_order(self) -> DateOrder | None:
        dated = (field for field in self.titles if field == "date" or field.endswith("_at"))
        cells = {cell for field in dated for cell in self.column(field)}
        return self.dialect.date_order or evident_order(cells)

    def decimal_mark(self, field: str) -> DecimalMark | None:
        if field not in self._marks:
            self._marks[field] = self.dialect.decimal or evident_mark(self.column(field))
        return self._marks[field]

    def has_day_fractions(self, field: str) -> bool:
        if field not in self._fractions:
            self._fractions[field] = any(map(is_day_fraction, self.column(field)))
        return self._fractions[field]

    def _rows(self, heading: Heading) -> Iterator["Row"]:
        lines = heading.grid.lines
        for line in lines[heading.index + 1 :]:
            cells = [*map(cleaned, line.cells)]
            padded = cells + [""] * len(heading.titles)
            named = {field: padded[at[0]] for field, at in heading.places.items()}
            row = Row(self, line.number, named)
            if line.fault:
                row.complain(line.fault)
            elif self.unit == "line" and any(cells[len(heading.titles) :]):
                row.complain("it has more cells than the heading; put text with commas in quotes")
            elif any(cells) and (kind := furniture(cells, lines[heading.index])):
                row.remark(f"{kind} was passed over")
            elif any(cells):
                if any(holds_rows(cell, len(heading.titles)) for cell in cells if "\n" in cell):
                    row.remark("a quoted cell runs on over what look like further rows")
                yield row


class Row:
    """A value that cannot be read is reported, and makes the row bad."""

    def __init__(self, table: Table, line: int, cells: Mapping[str, str]) -> None:
        self.table = table
        self.line = line
        self.cells = cells
        self.is_bad = False

    def has(self, field: str) -> bool:
        return self.cells.get(field, "").casefold() not in _NOTHING

    def title(self, field: str) -> str:
        return self.table.titles.get(field, field)

    def read(self, field: str, parse: Callable[[str], T]) -> T | None:
        """The cell as `parse` gives it. Its ValueError says what the cell must be."""
        try:
            if not self.cells.get(field):
                raise ValueError("must not be empty")
            return parse(self.cells[field])
        except AmbiguityError as error:
            where = f"{self.table.path}, {self.table.unit} {self.line}"
            raise InputError(f"{where}: {self.title(field)} {error}") from None
        except ValueError as error:
            self.complain(f"{self.title(field)} {error}")
            return None

    def text(self, field: str, longest: int) -> str:
        def parse(cell: str) -> str:
            if len(cell) > longest:
                raise ValueError(f"is longer than {longest} characters")
            return str(cell)

        return self.read(field, parse) or ""

    def id(self, field: str) -> str:
        return _FLOATED.sub(r"\1", self.text(field, MAX_ID_LENGTH))

    def number(
        self, field: str, least: float = -_LARGEST_NUMBER, most: float = _LARGEST_NUMBER
    ) -> float:
        """If the cell is bad, a number that will do until the row is refused."""
        mark = self.table.decimal_mark(field)
        value = self.read(field, lambda cell: parse_number(cell, mark, least, most))
        return max(least, 0) if value is None else value

    def amount(self, field: str, units: Mapping[str, float], usual: str) -> float:
        """A quantity that may have one of these units beside it, times that unit's value."""
        mark, usual = self.table.decimal_mark(field), self.table.unit_of(field, units, usual)

        def parse(cell: str) -> float:
            match = _WITH_UNIT.fullmatch(cell.lower())
            number, unit = match.groups() if match and match[2] in units else (cell, usual)
            return parse_number(number, mark, 0, _LARGEST_NUMBER) * units[unit]

        return self.read(field, parse) or 0

    def whole(self, field: str, least: int, most: int) -> int:
        value = self.number(field, least, most)
        if value != int(value):
            self.complain(f"{self.title(field)} must be a whole number, not {self.cells[field]!r}")
        return int(value)

    def moment(self, field: str, zone: tzinfo) -> Moment | None:
        order, fractions = self.table.date_order, self.table.has_day_fractions(field)

        def parse(cell: str) -> Moment:
            moment = parse_moment(cell, order, zone, fractions=fractions)
            named = moment.zone or zone_named(bracketed(self.title(field)), zone, moment.day)
            return evolve(moment, zone=named)

        return self.read(field, parse)

    def complain(self, problem: str) -> None:
        self.is_bad = True
        self.table.findings.problems.append(self._finding(problem))

    def remark(self, text: str) -> None:
        self.table.findings.remarks.append(self._finding(text))

    def _finding(self, text: str) -> Finding:
        return Finding(str(self.table.path), self.line, text, self.table.unit)

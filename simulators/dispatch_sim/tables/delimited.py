"""CSV and its kin."""

import csv
import io
from collections.abc import Iterator

from dispatch.text import from_inert
from dispatch_sim.tables.grid import Grid, Line

_DELIMITERS = "\t;,|"


def delimited_grids(text: str) -> list[Grid]:
    """The text as split by each delimiter. The headings then show which was meant."""
    likely = [delimiter for delimiter in _DELIMITERS if delimiter in text] or [","]
    return [Grid(lines=list(_lines(text, delimiter))) for delimiter in likely]


def _lines(text: str, delimiter: str) -> Iterator[Line]:
    source = io.StringIO(text).readlines()
    start = 0
    while start < len(source):
        line, length = _record(source, start, delimiter)
        yield line
        start += length


def _record(source: list[str], start: int, delimiter: str) -> tuple[Line, int]:
    """The record that begins at a line, and how many lines it takes.

    Only a well-formed one may take several, or a stray quote would swallow the rows below it.
    """
    rest = (source[index] for index in range(start, len(source)))
    reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        return Line(start + 1, [*map(from_inert, next(reader))]), reader.line_num
    except csv.Error as error:
        if source[start].count('"') % 2:
            return Line(start + 1, (), "a quotation mark opens a cell and none ends it"), 1
        if len(source[start]) > csv.field_size_limit():
            return Line(start + 1, (), str(error)), 1
    cells = next(csv.reader([source[start]], delimiter=delimiter, skipinitialspace=True))
    return Line(start + 1, [*map(from_inert, cells)]), 1

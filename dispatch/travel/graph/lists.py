"""Reading a list of edges or nodes, as a spreadsheet, an editor or networkx saves it."""

import ast
import csv
import re
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

from dispatch.travel.graph.columns import NUMBERS, check_units, recognised
from dispatch.travel.graph.decimals import plain_numbers

Line: TypeAlias = tuple[int, list[str]]
Row: TypeAlias = tuple[int, dict[str, Any]]

_DELIMITERS = "\t;,| "
_LINES_TO_HEADER = 20
_NETWORKX_LINE = re.compile(r"(\S+)\s+(\S+)\s+(\{.*\})")
_NUMBER = re.compile(r"[-\d.,]+")


def read_list(text: str, needed: Sequence[str], unheaded: Sequence[str] = ()) -> list[Row]:
    """The rows by line number. With no header to name the `needed` columns, they are `unheaded`."""
    lines = [
        (number, line)
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip(f'{_DELIMITERS}"') and not line.lstrip().startswith("#")
    ]
    if "\0" in text:
        raise ValueError("it holds a NUL character, so it is damaged or is not text")
    if not lines:
        raise ValueError("it is empty")
    if unheaded and _NETWORKX_LINE.fullmatch(lines[0][1].strip()):
        return [_networkx_row(*line) for line in lines]
    for start, line in enumerate(lines[:_LINES_TO_HEADER]):
        for delimiter in _DELIMITERS:
            _, header = _split(line, delimiter)
            if _is_header(header, needed):
                check_units(header)
                return _rows(lines[start + 1 :], delimiter, header, needed)
    if not unheaded:
        raise ValueError(f"no line names the column {', '.join(needed)} and the coordinates")
    delimiter = next((each for each in _DELIMITERS if each in lines[0][1].strip()), " ")
    return _rows(lines, delimiter, unheaded, needed)


def _is_header(cells: Sequence[str], needed: Sequence[str]) -> bool:
    """A line with a number is data, even if it joins nodes called `start` and `end`."""
    columns = recognised(dict.fromkeys(cells, True)).keys()
    return columns >= set(needed) and len(columns) > 1 and not any(map(_NUMBER.fullmatch, cells))


def _split(line: tuple[int, str], delimiter: str) -> Line:
    number, text = line
    try:
        text = " ".join(text.split()) if delimiter == " " else text
        (cells,) = csv.reader([text], delimiter=delimiter, skipinitialspace=True)
    except csv.Error as error:
        raise ValueError(f"line {number}: {error}") from None
    return number, [cell.strip() for cell in cells]


def _rows(
    lines: Sequence[tuple[int, str]], delimiter: str, header: Sequence[str], needed: Sequence[str]
) -> list[Row]:
    positions = recognised({name: position for position, name in enumerate(header)})
    rows = list(_named([_split(line, delimiter) for line in lines], positions, len(header), needed))
    for column in filter(positions.__contains__, NUMBERS):
        cells = {number: row[column] for number, row in rows if column in row}
        plain = plain_numbers(cells, column, delimiter)
        rows = [(n, row | {column: plain[n]} if n in plain else row) for n, row in rows]
    return rows


def _named(
    lines: Sequence[Line], positions: dict[str, int], width: int, needed: Sequence[str]
) -> Iterator[Row]:
    for number, cells in lines:
        if any(cells[width:]):
            raise ValueError(f"line {number} has more than {width} cells; check the header")
        row = {name: cells[at] for name, at in positions.items() if at < len(cells) and cells[at]}
        if missing := [column for column in needed if column not in row]:
            raise ValueError(f"line {number} has no {missing[0]!r}")
        yield number, row


def _networkx_row(number: int, line: str) -> Row:
    try:
        if match := _NETWORKX_LINE.fullmatch(line.strip()):
            data = recognised(dict(ast.literal_eval(match[3])))
            return number, data | {"from": match[1], "to": match[2]}
    except (ValueError, SyntaxError, TypeError, RecursionError):
        pass
    raise ValueError(f"line {number} is not like the first: a b {{'metres': 120}}")

"""Finding the line that names the columns, and which column is which."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, product, zip_longest
from typing import TypeAlias

from attrs import frozen

from dispatch.text import folded
from dispatch_sim.tables.grid import Grid

Columns: TypeAlias = Mapping[str, Sequence[str]]
"""Each field's usual headings, folded, the likeliest first. Earlier fields choose first."""

_DEEPEST_LINE = 100
_BRACKETS = re.compile(r"\(.*?\)|\[.*?]")


def names(*parts: str) -> tuple[str, ...]:
    """Every heading made of a word from each part in turn. The word `-` stands for none."""
    return tuple(folded("".join(words)) for words in product(*map(str.split, parts)))


@frozen
class Heading:
    grid: Grid
    index: int
    """Its place among the grid's lines."""
    titles: Sequence[str]
    places: Mapping[str, Sequence[int]]
    """The column of each field that has one, or all those that bear its heading."""


def possible_headings(grid: Grid, columns: Columns) -> list[Heading]:
    return [
        Heading(grid, index, titles, _places(titles, columns))
        for index in range(min(len(grid.lines), _DEEPEST_LINE))
        for titles in _readings(grid, index)
    ]


def bracketed(title: str) -> str:
    """What a heading has in brackets, which may be a unit or a time zone."""
    found = _BRACKETS.search(title)
    return found[0][1:-1].strip().removeprefix("in ") if found else ""


def merit(heading: Heading) -> tuple[int, int]:
    """With no field to go by, the widest line is the likeliest."""
    return len(heading.places), 0 if heading.places else sum(map(bool, heading.titles))


def _readings(grid: Grid, index: int) -> Iterator[Sequence[str]]:
    """A line's cells. Those that repeat are also tried with the group names above them."""
    titles = [cell.strip() for cell in grid.lines[index].cells]
    yield titles
    repeated = {title for title in titles if title and titles.count(title) > 1}
    if repeated and index:
        above = (cell.strip() for cell in grid.lines[index - 1].cells)
        groups = list(accumulate(above, _own_or_spanning))
        pairs = zip_longest(groups, titles, fillvalue="")
        yield [f"{group} {title}".strip() if title in repeated else title for group, title in pairs]


def _own_or_spanning(left: str, cell: str) -> str:
    return cell or left


def _places(titles: Sequence[str], columns: Columns) -> dict[str, list[int]]:
    places: dict[str, list[int]] = {}
    # A remark in brackets may be a unit, so it is passed over only if nothing fits with it.
    for spellings in (titles, [_BRACKETS.sub("", title) for title in titles]):
        free: dict[str, list[int]] = {}
        for place, title in enumerate(spellings):
            if title and not any(place in taken for taken in places.values()):
                free.setdefault(folded(title) or title, []).append(place)
        for field, usual in columns.items():
            if field not in places and (name := next(filter(free.__contains__, usual), None)):
                places[field] = free.pop(name)
    return places

"""A file's cells, before any has a meaning."""

from collections.abc import Sequence
from typing import NamedTuple

from attrs import frozen


class Exact(str):
    """A cell that was stored as a number, so that its point is surely a decimal point."""

    __slots__ = ()

    @classmethod
    def of(cls, number: float) -> "Exact":
        return cls(repr(number).removesuffix(".0"))


class Line(NamedTuple):
    number: int
    cells: Sequence[str]
    fault: str | None = None
    """Why it could not be split into cells."""


@frozen(kw_only=True)
class Grid:
    """One sheet of a workbook, or one way to split a text."""

    lines: Sequence[Line]
    unit: str = "line"
    sheet: str | None = None

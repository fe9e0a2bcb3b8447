"""Numbers, whichever mark parts their decimals and their thousands."""

import re
import unicodedata
from collections.abc import Iterable

from dispatch_sim.tables.dialect import AmbiguityError, DecimalMark
from dispatch_sim.tables.grid import Exact

_FORMS = {
    mark: re.compile(
        rf"[+-]?(?=[{point}]?\d)([1-9]\d{{0,2}}([{group} ']\d{{3}})+|\d*)([{point}]\d*)?"
        r"(e[+-]?\d{1,3})?",
        re.ASCII | re.IGNORECASE,
    )
    for mark, point, group in ((DecimalMark.POINT, ".", ","), (DecimalMark.COMMA, ",", "."))
}
_PLAIN = {
    DecimalMark.POINT: str.maketrans("", "", ", '"),
    DecimalMark.COMMA: str.maketrans(",", ".", ". '"),
}
_TYPESET = str.maketrans("\N{MINUS SIGN}\N{EN DASH}\N{RIGHT SINGLE QUOTATION MARK}", "--'")


def readings(cell: str) -> dict[DecimalMark, float]:
    """The cell's value under each decimal mark with which it is a number."""
    if isinstance(cell, Exact):
        return dict.fromkeys(DecimalMark, float(cell))
    text = unicodedata.normalize("NFKC", cell).translate(_TYPESET).strip()
    return {
        mark: float(text.translate(_PLAIN[mark]))
        for mark, form in _FORMS.items()
        if form.fullmatch(text)
    }


def evident_mark(cells: Iterable[str]) -> DecimalMark | None:
    """The mark that some of a column's cells need, if none needs the other."""
    needed = {mark for values in map(readings, cells) if len(values) == 1 for mark in values}
    return needed.pop() if len(needed) == 1 else None


def parse_number(cell: str, mark: DecimalMark | None, least: float, most: float) -> float:
    """Bounds settle much: as a latitude, 60.175 has no thousands."""
    values = readings(cell)
    if not values:
        raise ValueError(f"must be a plain number, not {cell!r}")
    possible = {each: value for each, value in values.items() if least <= value <= most}
    if not possible:
        raise ValueError(f"must be from {least:g} to {most:g}, not {cell!r}")
    if mark in possible:
        return possible[mark]
    if len(set(possible.values())) > 1:
        raise AmbiguityError(
            f"{cell!r} is ambiguous, as its mark may part decimals or thousands; "
            "give --decimal point or --decimal comma"
        )
    return next(iter(possible.values()))

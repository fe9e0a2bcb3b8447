"""Dates, in the spellings that tills and spreadsheets use."""

import re
from collections.abc import Iterable
from datetime import date

from dispatch.text import folded
from dispatch_sim.tables.dialect import AmbiguityError, DateOrder

# How each month begins in English, Spanish, Portuguese, German, French and Italian.
_MONTHS = (
    "jan ene gen", "feb fev", "mar", "apr abr avr", "may mai mag", "jun juin giu",
    "jul juil lug", "aug ago aou", "sep set", "oct okt out ott", "nov", "dec dez dic",
)  # fmt: skip
_WORD = r"[^\W\d_]{3,10}"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_FORMS = tuple(
    re.compile(rf"(?:{_WORD}\.?,? )??{form}(?![\d:])", re.IGNORECASE)  # A weekday may come first.
    for form in (
        r"(?P<year>\d{4}) ?[-/.年] ?(?P<month>\d\d?) ?[-/.月] ?(?P<day>\d\d?)日?",
        r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)(?=T| |$)",
        r"(?P<a>\d\d?)(?P<mark>[-/.]) ?(?P<b>\d\d?)(?P=mark) ?(?P<c>\d{4}|\d\d)",
        rf"{_DAY}[-./ ]*(?:de )?(?P<name>{_WORD})[-.,/ ]*(?:de )?(?P<year>\d{{4}}|\d\d)",
        rf"(?P<name>{_WORD})[-./ ]*{_DAY}[-,/ ]+(?P<year>\d{{4}}|\d\d)",
    )
)


def match_date(text: str) -> re.Match[str] | None:
    """The date with which the text begins."""
    return next(filter(None, (form.match(text) for form in _FORMS)), None)


def evident_order(texts: Iterable[str]) -> DateOrder | None:
    """Whether day or month comes first, if a 13 or more shows it and nothing contradicts."""
    matches = [m for m in map(match_date, texts) if m and "mark" in m.groupdict()]
    orders = {DateOrder.DMY for match in matches if int(match["a"]) > 12}
    orders |= {DateOrder.MDY for match in matches if int(match["b"]) > 12}
    # No country writes the month first with points.
    orders = orders or {DateOrder.DMY for match in matches if match["mark"] == "."}
    return orders.pop() if len(orders) == 1 else None


def date_of(match: re.Match[str], order: DateOrder | None) -> date:
    parts = match.groupdict()
    if "mark" in parts:
        parts = _in_order(match, order)
    year = int(parts["year"])
    try:
        month = _month(parts["name"]) if "name" in parts else int(parts["month"])
        return date(year + 2000 * (year < 100), month, int(parts["day"]))
    except ValueError:
        how = f" in the order {order}" if "mark" in match.groupdict() else ""
        raise ValueError(f"{match[0]!r} is not a date{how}") from None


def _in_order(match: re.Match[str], order: DateOrder | None) -> dict[str, str]:
    if order is None and int(match["a"]) != int(match["b"]):
        raise AmbiguityError(
            f"{match[0]!r} is ambiguous, as the file does not show whether day or month "
            "comes first; give --date-order dmy or --date-order mdy"
        )
    words = {"d": "day", "m": "month", "y": "year"}
    fields = (words[letter] for letter in order or DateOrder.DMY)
    return dict(zip(fields, match.group("a", "b", "c"), strict=True))


def _month(name: str) -> int:
    starts = (folded(name).startswith(tuple(each.split())) for each in _MONTHS)
    return list(starts).index(True) + 1

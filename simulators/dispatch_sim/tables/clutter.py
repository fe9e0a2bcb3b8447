"""What reports and spreadsheets leave in a table besides its data."""

import re
import unicodedata
from collections.abc import Sequence

from dispatch.text import folded
from dispatch_sim.tables.grid import Exact, Line

_UNIT = re.compile(r"[(\[]?(-*|k?m|s|min|h|deg|°|%|pcs|hh:mm(:ss)?)[)\]]?")
_TOTAL = re.compile(r"(grand|sub)?(totals?|totale|sum|summe|gesamt|yhteensa)\d*")


def cleaned(cell: str) -> str:
    if isinstance(cell, Exact):
        return cell
    text = unicodedata.normalize("NFC", cell).replace("\N{NO-BREAK SPACE}", " ").strip()
    # Some exports write ="007", to keep a spreadsheet from dropping the zeros.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def holds_rows(cell: str, columns: int) -> bool:
    """Two stray quotation marks make one cell of all the rows between them."""
    lines = cell.split("\n")[1:]
    return any(line.count(mark) >= max(columns - 1, 2) for line in lines for mark in ",;\t")


def furniture(cells: Sequence[str], heading: Line) -> str | None:
    """What a line is, if a report put it among the rows."""
    if [*map(folded, cells)] == [*map(folded, heading.cells)]:
        return "a repeat of the heading"
    if all(_UNIT.fullmatch(cell) for cell in cells):
        return "a line of units"
    first = next(cell for cell in cells if cell)
    return "a total" if _TOTAL.fullmatch(folded(first)) else None

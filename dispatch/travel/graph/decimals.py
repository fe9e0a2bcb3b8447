"""Telling a column's decimal mark from its thousands separator."""

import re
from collections.abc import Mapping

_TYPESET = str.maketrans({"\N{MINUS SIGN}": "-"})
_SPACED = re.compile(r"(?<=\d)\s(?=\d{3}(?!\d))")
_MAYBE_GROUPED = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")
_SMALL_AND_WHOLE = re.compile(r"-?\d{1,3}")
_DEGREES = ("lat", "lon")


def plain_numbers(cells: Mapping[int, str], column: str, delimiter: str) -> dict[int, str]:
    """The cells, by line number, as Python writes numbers. What is no number stays as it is."""
    cells = {line: _SPACED.sub("", cell.translate(_TYPESET)) for line, cell in cells.items()}
    mark = _decimal_mark(cells, column, delimiter)
    separator = "." if mark == "," else ","
    grouped = re.compile(rf"-?(\d+|[1-9]\d{{0,2}}(\{separator}\d{{3}})+)(\{mark}\d+)?")
    return {
        line: cell.replace(separator, "").replace(mark, ".") if grouped.fullmatch(cell) else cell
        for line, cell in cells.items()
    }


def _decimal_mark(cells: Mapping[int, str], column: str, delimiter: str) -> str:
    """One cell such as 12,5 settles it. If none does, we do not guess what 1,250 is."""
    doubtful = {line: cell for line, cell in cells.items() if _MAYBE_GROUPED.fullmatch(cell)}
    for line, cell in cells.items():
        marks = re.findall("[.,]", cell)
        if marks and marks.count(marks[-1]) == 1 and (column in _DEGREES or line not in doubtful):
            return str(marks[-1])
    others = [cell for line, cell in cells.items() if line not in doubtful]
    # Among small whole numbers, 1.250 is more likely 1250 than a fraction.
    is_point_in_doubt = delimiter == ";" or (
        others and all(map(_SMALL_AND_WHOLE.fullmatch, others))
    )
    for line, cell in doubtful.items():
        if "," in cell or is_point_in_doubt:
            raise ValueError(
                f"line {line}: {column} {cell!r} is ambiguous; "
                "write it with no thousands separator, or with another count of decimals"
            )
    return "."

"""JSON Lines, or one JSON list of objects."""

import json
from collections.abc import Iterator, Sequence

from dispatch_sim.tables.grid import Exact, Grid, Line

# An order's `meta` is the sender's own, and stays in one cell.
_KEPT_WHOLE = "meta"


def json_grid(text: str) -> Grid:
    """A column for each key, with `location.lat` for the `lat` within `location`."""
    if text.lstrip().startswith("["):
        return _grid(list(enumerate(_listed(text), 1)), "record")
    numbered = enumerate(map(str.strip, text.split("\n")), 1)
    lines = [(number, line) for number, line in numbered if line and not line.startswith("//")]
    return _grid([(number, _parsed(line)) for number, line in lines], "line")


def _listed(text: str) -> list[object]:
    try:
        return list(json.loads(text))
    except RecursionError:
        raise ValueError("it is nested too deep") from None
    except ValueError as error:
        raise ValueError(f"it is not valid JSON: {error}") from None


def _parsed(line: str) -> object:
    try:
        # Where files were joined, each may have brought its byte-order mark.
        return json.loads(line.lstrip("\ufeff"))
    except (ValueError, RecursionError) as error:
        return ValueError(f"it is not valid JSON: {getattr(error, 'msg', error)}")


def _grid(records: Sequence[tuple[int, object]], unit: str) -> Grid:
    flat = {number: dict(_cells(each)) for number, each in records if isinstance(each, dict)}
    keys = list(dict.fromkeys(key for cells in flat.values() for key in cells))
    lines = [Line(0, keys)]
    for number, record in records:
        if number in flat:
            lines.append(Line(number, [flat[number].get(key, "") for key in keys]))
        else:
            fault = str(record) if isinstance(record, ValueError) else "it is not a JSON object"
            lines.append(Line(number, (), fault))
    return Grid(lines=lines, unit=unit)


def _cells(record: dict[str, object], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in record.items():
        if isinstance(value, dict) and key != _KEPT_WHOLE and prefix.count(".") < 3:
            yield from _cells(value, f"{prefix}{key}.")
        elif value is not None:
            yield prefix + key, _cell(value)


def _cell(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Exact.of(value)
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return text.encode(errors="replace").decode()  # JSON can spell half of a character.

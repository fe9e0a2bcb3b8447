"""An order's optional cells: how long it cooks, whether it was cancelled, and the like."""

import re
from typing import Any

import msgspec

from dispatch.model.quantities import JsonObject
from dispatch.text import folded
from dispatch_sim.days.files.places import address_of
from dispatch_sim.tables.headings import names
from dispatch_sim.tables.table import Row

_LONGEST_TEXT = 4000
_MOST = 1_000_000
_LONGEST_PREP_S = 4 * 3600
_UNITS_S = {
    **dict.fromkeys(names("s sec secs second seconds"), 1),
    **dict.fromkeys(names("m min mins minute minutes"), 60),
    **dict.fromkeys(names("h hr hrs hour hours"), 3600),
}
_ON_A_CLOCK = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?")
_CANCELLED = (
    "cancel", "void", "reject", "declin", "storn", "annul", "anula", "geannul", "peru", "avbr",
)  # fmt: skip
_YES = {"true", "yes", "y", "1", "x", "wahr", "ja", "si", "oui", "cancelled", "canceled"}
_NO = {"false", "no", "n", "0", "falsch", "nein", "non"}


def details(row: Row) -> dict[str, Any]:
    """Those fields of `OrderPlaced` that need nothing but the row."""
    return {
        "size": row.whole("size", 1, _MOST) if row.has("size") else None,
        "priority": row.whole("priority", -_MOST, _MOST) if row.has("priority") else None,
        "address": address_of(row)[:_LONGEST_TEXT] or None,
        "note": row.text("note", _LONGEST_TEXT) if row.cells.get("note") else None,
        "meta": row.read("meta", _json_object) if row.has("meta") else None,
    }


def prep_s(row: Row) -> float | None:
    field = next(filter(row.has, ("prep_s", "prep_min")), None)
    if field is None:
        return None
    if clock := _ON_A_CLOCK.fullmatch(row.cells[field]):
        seconds = int(clock[1]) * 3600.0 + int(clock[2]) * 60 + int(clock[3] or 0)
    else:
        seconds = row.amount(field, _UNITS_S, field.removeprefix("prep_"))
    if seconds > _LONGEST_PREP_S:
        row.complain(
            f"{row.title(field)} reads as over 4 hours; if it is in seconds or is a time of day, "
            "map its column to prep_s or ready_at with --column"
        )
    return seconds


def is_cancelled(row: Row) -> bool:
    words = map(folded, re.split(r"[\s_-]+", row.cells.get("status", "")))
    flagged = row.has("cancelled") and row.read("cancelled", _yes_or_no)
    return bool(flagged) or row.has("cancelled_at") or any(w.startswith(_CANCELLED) for w in words)


def _yes_or_no(cell: str) -> bool:
    word = folded(cell.removesuffix(".0"))
    if word not in _YES | _NO:
        raise ValueError(f"must be yes or no, not {cell!r}")
    return word in _YES


def _json_object(cell: str) -> JsonObject:
    try:
        return msgspec.json.decode(str(cell), type=JsonObject)
    except (msgspec.DecodeError, RecursionError):
        raise ValueError("must be a JSON object") from None

"""Telling which words of an address are the street, the house, the flat and the town."""

from collections import Counter
from collections.abc import Collection, Sequence

from attrs import frozen

from dispatch.travel.osm.wording import BREAKS, HouseNumber, is_letter, is_number

# The number beside one of these is not the house's.
_INSIDE = frozenset(
    {"#", "apt", "apartment", "flat", "floor", "floors", "room", "suite", "ste", "unit", "door"}
    | {"as", "krs", "lgh", "etage", "piso", "whg"}
)
_COMPASS = frozenset("nsew")
_FILLERS = frozenset({"no", "nr", "nro", "number"})


@frozen(kw_only=True)
class Query:
    """An address, read as being on one street."""

    is_in_order: bool
    """Whether the street's words stand together, as on the map."""
    numbers: tuple[HouseNumber, ...]
    """Those that could be the house's."""
    others: frozenset[str]
    """The words that are neither street nor house."""
    strange: frozenset[str]
    """Those of them that mean nothing on this map."""
    is_another_street: bool
    """A strange word touches the street's name, and may be part of it."""


def read_query(
    words: Sequence[str], street: Sequence[str], localities: Collection[str]
) -> Query | None:
    """None if the words lack some of the street's."""
    if Counter(street) - Counter(words):
        return None
    run = _run_of(words, street)
    taken = run or _scattered(words, street)
    rest = {at: word for at, word in enumerate(words) if at not in taken and word not in BREAKS}
    rest = _without_flat(rest)
    beside = _neighbours(words, taken)
    house = _house_positions(rest, beside, localities)
    strange = {at: word for at, word in rest.items() if _is_strange(word, localities)}
    return Query(
        is_in_order=bool(run),
        numbers=tuple(HouseNumber(rest[at], _letter(rest, at)) for at in house),
        others=frozenset(word for at, word in rest.items() if at not in house),
        strange=frozenset(strange.values()),
        is_another_street=any(at in strange or rest[at] in _COMPASS for at in beside & rest.keys()),
    )


def _run_of(words: Sequence[str], street: Sequence[str]) -> set[int]:
    for start in range(len(words)):
        if tuple(words[start : start + len(street)]) == tuple(street):
            return set(range(start, start + len(street)))
    return set()


def _scattered(words: Sequence[str], street: Sequence[str]) -> set[int]:
    taken: set[int] = set()
    for wanted in street:
        taken.add(next(at for at, word in enumerate(words) if word == wanted and at not in taken))
    return taken


def _neighbours(words: Sequence[str], taken: Collection[int]) -> set[int]:
    """The positions next to the street's name. A letter may stand between it and its number."""
    before, after = min(taken) - 1, max(taken) + 1
    has_letter = before > 0 and is_letter(words[before]) and is_number(words[before - 1])
    return {before - has_letter, before, after}


def _without_flat(rest: dict[int, str]) -> dict[int, str]:
    dropped = {at for at, word in rest.items() if word in _INSIDE | _FILLERS}
    for at in (at for at, word in rest.items() if word in _INSIDE):
        if is_number(rest.get(at + 1, "")):
            dropped |= {at + 1, at + 2} if _letter(rest, at + 1) else {at + 1}
        elif is_letter(rest.get(at + 1, "")):
            dropped.add(at + 1)
    return {at: word for at, word in rest.items() if at not in dropped}


def _house_positions(
    rest: dict[int, str], beside: Collection[int], localities: Collection[str]
) -> list[int]:
    """Of several numbers, it is not the postcode, and it is next to the street or else first."""
    numbers = [at for at, word in rest.items() if is_number(word)]
    is_postcode = {at: rest[at] in localities and len(rest[at]) > 3 for at in numbers}
    numbers = [at for at in numbers if not is_postcode[at]] or numbers
    return [at for at in numbers if at in beside] or numbers[:1]


def _letter(rest: dict[int, str], number_at: int) -> str:
    word = rest.get(number_at + 1, "")
    return word if is_letter(word) else ""


def _is_strange(word: str, localities: Collection[str]) -> bool:
    return word.isalpha() and not is_letter(word) and word not in localities

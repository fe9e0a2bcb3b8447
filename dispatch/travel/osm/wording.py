"""Taking apart an address as someone typed it."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

# Letters whose marks Unicode does not count as accents, and signs that may be left out.
_PLAIN = str.maketrans(
    {"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ð": "d", "þ": "th"}
    | {"\N{LATIN SMALL LETTER DOTLESS I}": "i", "\N{EN DASH}": "-"}
    | dict.fromkeys("'\N{RIGHT SINGLE QUOTATION MARK}", "")
)
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})
_WORD = re.compile(r"\d+(?:st|nd|rd|th)\b|\d+(?: ?[-/] ?\d+)?|[^\W\d_]+|[,;\n#]")
_NUMBER = re.compile(r"(\d{1,9})(?:([-/])(\d{1,9}))?")
_GERMAN_STREET = re.compile(r"(?<=\w\w)(strasse|str)\b")
_SHORT = {
    "street": "st",
    "saint": "st",
    "strasse": "st",
    "str": "st",
    "road": "rd",
    "avenue": "ave",
    "avenida": "ave",
    "av": "ave",
    "boulevard": "blvd",
    "bd": "blvd",
    "drive": "dr",
    "lane": "ln",
    "place": "pl",
    "square": "sq",
    "court": "ct",
    "north": "n",
    "south": "s",
    "east": "e",
    "west": "w",
}
BREAKS = frozenset(",;\n")
_SUFFIXES = ("bis", "ter")
_WIDEST_RANGE = 40


class HouseNumber(NamedTuple):
    digits: str
    """Such as 14, 14-20 or 831/7."""
    letter: str = ""

    @property
    def first(self) -> int:
        return int(re.split("[-/]", self.digits)[0])

    def covers(self, other: "HouseNumber") -> bool:
        """Whether this range, or pair of numbers, stands for the other too."""
        match = _NUMBER.fullmatch(self.digits)
        if not match or not match[2] or not other.digits.isdecimal():
            return False
        low, high = sorted((int(match[1]), int(match[3])))
        if match[2] == "/" or high - low > _WIDEST_RANGE:
            return other.first in (low, high)
        return other.first in range(low, high + 1, 1 if (high - low) % 2 else 2)


def words_of(text: str) -> list[str]:
    """With no case or accents, usual words cut short, and commas kept as words."""
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN)
    unmarked = (each for each in letters if unicodedata.category(each) not in ("Mn", "Cf"))
    plain = "".join(str(unicodedata.decimal(each, each)) for each in unmarked)
    found = _WORD.findall(_GERMAN_STREET.sub(r" \1", plain))
    return [_SHORT.get(word, word).replace(" ", "") for word in found]


def spellings(name: str) -> set[tuple[str, ...]]:
    """A name's words, as they are and as typed by those who write ö as oe."""
    forms = (name, name.casefold().translate(_SPELT_OUT))
    return {tuple(word for word in words_of(form) if word not in BREAKS) for form in forms} - {()}


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None


def is_letter(word: str) -> bool:
    return word in _SUFFIXES or (len(word) == 1 and word.isalpha())


def house_numbers(tag: str) -> Iterator[HouseNumber]:
    """Those in a tag such as `2;4` or `13 A, 5th floor`."""
    for position, part in enumerate(re.split("[,;]", tag)):
        digits, *rest = words_of(part) or [""]
        letter = rest[0] if rest and is_letter(rest[0]) else ""
        if is_number(digits) and (position == 0 or len(rest) == bool(letter)):
            yield HouseNumber(digits, letter)

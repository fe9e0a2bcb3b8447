"""Finding a typed address among an extract's. A doubtful one is refused, never guessed."""

from collections import Counter
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher, get_close_matches
from textwrap import shorten
from typing import TypeAlias

from dispatch.api import Location
from dispatch.travel.osm.houses import House, Houses, distinct
from dispatch.travel.osm.query import Query, read_query
from dispatch.travel.osm.wording import HouseNumber, is_number, spellings, words_of

Name: TypeAlias = tuple[str, ...]

_MOST_CANDIDATES = 3
_LONGEST_QUOTE = 120
# These keep a long text from holding up the event loop.
_MOST_WORDS, _MOST_WORDS_CORRECTED, _MOST_STREETS_COMPARED = 40, 3, 50


class Addresses:
    def __init__(self, houses: Houses) -> None:
        self._houses = houses
        self._streets: dict[Name, list[str]] = {}
        for alias, street in houses.names:
            for name in sorted(spellings(alias)):
                if street not in self._streets.setdefault(name, []):
                    self._streets[name].append(street)
        self._names_with: dict[str, list[Name]] = {}
        for name in self._streets:
            for word in set(name):
                self._names_with.setdefault(word, []).append(name)
        self._towns = {word for word in _words_in(houses.cities) if word.isalpha()}
        self._postcodes = _words_in(houses.postcodes)
        self._localities = self._towns | self._postcodes | _words_in(houses.asides)

    def locate(self, address: str) -> Location:
        words = words_of(address)[:_MOST_WORDS]
        quoted = repr(shorten(address, _LONGEST_QUOTE))
        found = [each for name, query in self._readings(words) for each in self._at(name, query)]
        places = distinct(found)
        if len(places) == 1:
            return places[0].location
        if places:
            choices = "; ".join(house.full_name for house in places[:_MOST_CANDIDATES])
            raise ValueError(f"{quoted} is ambiguous: it could be {choices}")
        nearest = "; ".join(self._nearest(words))
        hint = f"the nearest are {nearest}" if nearest else "check it, or give a location"
        raise ValueError(f"{quoted} is not on the map: {hint}")

    def _readings(self, words: Sequence[str]) -> list[tuple[Name, Query]]:
        """The streets that account best for the words."""
        counts = Counter(name for word in set(words) for name in self._names_with.get(word, ()))
        names = sorted(name for name, count in counts.items() if count == len(set(name)))
        queries = ((name, read_query(words, name, self._localities)) for name in names)
        fits = {
            (name, query): (not query.is_another_street, len(name), query.is_in_order)
            for name, query in queries
            if query and query.numbers
        }
        return [reading for reading, fit in fits.items() if fit == max(fits.values())]

    def _at(self, name: Name, query: Query) -> list[House]:
        # A strange word could be a town beyond the map, unless the address names one that is on it.
        is_placed = not query.others.isdisjoint(self._towns | self._postcodes)
        if query.is_another_street or (query.strange and not is_placed):
            return []
        houses = [house for street in self._streets[name] for house in self._houses.on(street)]
        if towns := query.others & self._towns:
            houses = [house for house in houses if self._may_be_in(house, towns)]
        houses = [house for number in query.numbers for house in _numbered(houses, number)]
        fits = [len(query.others & _words_in([each.postcode, each.city])) for each in houses]
        return [house for house, fit in zip(houses, fits, strict=True) if fit == max(fits)]

    def _may_be_in(self, house: House, towns: frozenset[str]) -> bool:
        own = _words_in([house.city]) & self._towns
        return not own or not own.isdisjoint(towns)

    def _nearest(self, words: Sequence[str]) -> list[str]:
        """The closest numbers on the streets whose names are most alike."""
        number = next((HouseNumber(word).first for word in words if is_number(word)), 1)
        streets = self._alike([word for word in words if not is_number(word)])
        houses = [
            (rank, abs(house.number.first - number), house.name)
            for rank, name in enumerate(streets)
            for street in self._streets[name]
            for house in self._houses.on(street)
        ]
        names = {name.casefold(): name for *_, name in sorted(houses)}
        return list(names.values())[:_MOST_CANDIDATES]

    def _alike(self, words: Sequence[str]) -> list[Name]:
        meant = [word for word in words if word in self._names_with]
        strange = [word for word in words if word not in meant and word not in self._localities]
        for word in strange[:_MOST_WORDS_CORRECTED]:
            meant += get_close_matches(word, self._names_with, cutoff=0.7)
        meant.sort(key=lambda word: len(self._names_with[word]))
        names = [name for word in meant for name in self._names_with[word]]
        typed = " ".join(sorted(word for word in words if word in meant or word in strange))
        likeness = {
            name: SequenceMatcher(None, typed, " ".join(sorted(name))).ratio()
            for name in names[:_MOST_STREETS_COMPARED]
        }
        return sorted(likeness, key=lambda name: -likeness[name])[:_MOST_CANDIDATES]


def _numbered(houses: Sequence[House], number: HouseNumber) -> list[House]:
    """The very number; else it without its letter, or with any if it has none; else a range."""
    same = [house for house in houses if house.number.digits == number.digits]
    return (
        [house for house in same if house.number.letter == number.letter]
        or [house for house in same if not (house.number.letter and number.letter)]
        or [house for house in houses if house.number.covers(number)]
    )


def _words_in(texts: Iterable[str]) -> set[str]:
    return {word for text in texts for spelling in spellings(text) for word in spelling}

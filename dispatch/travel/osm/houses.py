"""An extract's addresses, as arrays to store and as houses to choose among."""

import math
from collections.abc import Iterator, Sequence
from importlib.resources import files
from statistics import fmean

import numpy as np
from attrs import frozen

from dispatch.api import Location
from dispatch.model.geometry import crow_flies_m
from dispatch.travel.network.cache import Arrays
from dispatch.travel.osm.extract import Extract
from dispatch.travel.osm.wording import HouseNumber, house_numbers

# The shops of one block share its address. Points further apart than this are different places.
_SAME_HOUSE_M = 250.0
_OTHER_NAMES = ("name:", "alt_name", "official_name", "short_name")


@frozen
class House:
    street: str
    number: HouseNumber
    postcode: str
    city: str
    location: Location

    @property
    def name(self) -> str:
        return f"{self.street} {self.number.digits}{self.number.letter}"

    @property
    def full_name(self) -> str:
        town = f"{self.postcode} {self.city}".strip()
        return f"{self.name}{town and f', {town}'} ({self.location.lat}, {self.location.lon})"


def house_arrays(extract: Extract) -> Arrays:
    """Each text is stored once, and the other arrays hold its position."""
    texts: dict[str, int] = {}

    def positions(row: Sequence[str]) -> list[int]:
        return [texts.setdefault(text, len(texts)) for text in row]

    rows = sorted(_rows(extract))
    streets = {row[0] for row, _ in rows}
    return {
        "houses": np.array([positions(row) for row, _ in rows], np.int32).reshape(-1, 4),
        "doors": np.array([point for _, point in rows]).reshape(-1, 2),
        "aliases": np.array([*map(positions, _aliases(extract, streets))], np.int32).reshape(-1, 2),
        "asides": np.array(positions(sorted(_asides(extract))), np.int32),
        "texts": np.frombuffer("\0".join(texts).encode(), np.uint8),
    }


class Houses:
    def __init__(self, arrays: Arrays) -> None:
        self._texts = texts = arrays["texts"].tobytes().decode().split("\0")
        self._rows, self._doors = arrays["houses"], arrays["doors"]
        streets, starts, counts = np.unique(self._rows[:, 0], return_index=True, return_counts=True)
        self._spans = {
            texts[street]: slice(start, start + count)
            for street, start, count in zip(streets, starts, counts, strict=True)
        }
        self.names = [(street, street) for street in self._spans]
        """Each name that a street goes by, and its usual one."""
        self.names += [(texts[alias], texts[street]) for alias, street in arrays["aliases"]]
        self.postcodes, self.cities = (
            [texts[each] for each in np.unique(self._rows[:, column])] for column in (2, 3)
        )
        self.asides = [texts[each] for each in arrays["asides"]]

    def on(self, street: str) -> Iterator[House]:
        span = self._spans[street]
        for row, (lat, lon) in zip(self._rows[span], self._doors[span].tolist(), strict=True):
            _, tag, postcode, city = (self._texts[each] for each in row)
            for number in house_numbers(tag):
                yield House(street, number, postcode, city, Location(lat=lat, lon=lon))


def distinct(houses: Sequence[House]) -> list[House]:
    """The most central of each cluster of points."""
    clusters: list[list[House]] = []
    for house in houses:
        near = [each for each in clusters if min(_distances_m(house, each)) <= _SAME_HOUSE_M]
        clusters = [each for each in clusters if each not in near]
        clusters.append([other for each in near for other in each] + [house])
    return [min(each, key=lambda house: sum(_distances_m(house, each))) for each in clusters]


def _distances_m(house: House, others: Sequence[House]) -> Iterator[float]:
    return (crow_flies_m(house.location, other.location) for other in others)


def _rows(extract: Extract) -> Iterator[tuple[list[str], list[float]]]:
    for tags, nodes in extract.houses:
        points = {extract.points[node] for node in nodes}
        known = [point for point in points if not math.isnan(point[0])]
        # Some mappers put a building's name before the street's.
        street = tags.get("addr:street", tags.get("addr:place", "")).rpartition(",")[2].strip()
        if known and street:
            rest = [tags.get(f"addr:{key}", "") for key in ("housenumber", "postcode", "city")]
            yield [street, *rest], [round(fmean(axis), 7) for axis in zip(*known, strict=True)]


def _asides(extract: Extract) -> set[str]:
    """What else the map's own addresses say, such as a building, a floor or the country."""
    listed = files("tzdata.zoneinfo").joinpath("iso3166.tab").read_text("utf-8").splitlines()
    countries = dict(line.partition("\t")[::2] for line in listed)
    asides: set[str] = set()
    for tags, _ in extract.houses:
        country = tags.get("addr:country", "")
        asides |= {country, countries.get(country, ""), tags.get("addr:state", "")}
        asides.add(tags.get("addr:street", "").rpartition(",")[0])
        asides.add(tags["addr:housenumber"].partition(",")[2])
    return asides


def _aliases(extract: Extract, streets: set[str]) -> list[tuple[str, str]]:
    """The streets' names in other languages."""
    return sorted(
        {
            (alias, tags["name"])
            for tags, _ in extract.highways
            if tags.get("name") in streets
            for key, alias in tags.items()
            if key.startswith(_OTHER_NAMES) and "etymology" not in key
        }
    )

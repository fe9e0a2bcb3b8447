"""Reading what we need from a PBF or XML extract."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from attrs import define, field

from dispatch.travel.osm.access import Tags

Point: TypeAlias = tuple[float, float]

_NOWHERE = (math.nan, math.nan)
_FORMATS = {b"\x1f\x8b": "osm.gz", b"BZh": "osm.bz2", b"\0\0\0": "pbf"}
_NUMBER = "addr:housenumber"


@define
class Extract:
    points: dict[int, Point] = field(factory=dict)
    """Lat and lon by node id. NaN marks a node that was cut off at the extract's edge."""
    highways: list[tuple[Tags, list[int]]] = field(factory=list)
    barriers: dict[int, Tags] = field(factory=dict)
    houses: list[tuple[Tags, Sequence[int]]] = field(factory=list)
    """Whatever has a house number, with its node or its outline's nodes."""


def read_extract(path: Path) -> Extract:
    try:
        import osmium
    except ImportError:
        raise ValueError(
            "reading an extract needs osmium: pip install '.[osm]' in the clone"
        ) from None
    try:
        return _Reader(osmium, path).read()
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise ValueError(f"{path} is not an OpenStreetMap file in PBF or XML: {error}") from None


class _Reader:
    """One pass for each kind of object, so that the file's order does not matter."""

    def __init__(self, osmium: Any, path: Path) -> None:
        self._osmium, self._extract = osmium, Extract()
        with path.open("rb") as file:
            start = file.read(3)
        # Downloads are often misnamed, or have no suffix at all.
        kind = next((kind for mark, kind in _FORMATS.items() if start.startswith(mark)), "osm")
        self._file = osmium.io.File(str(path.absolute()), kind)
        self._locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        self._locations.ignore_errors()

    def read(self) -> Extract:
        self._read_nodes()
        self._read_ways(self._outlines())
        if min(self._extract.points, default=0) < 0:
            self._read_drawn_nodes()
        return self._extract

    def _read_nodes(self) -> None:
        wanted = self._osmium.filter.KeyFilter("barrier", _NUMBER)
        for node in self._objects("NODE", self._locations, wanted):
            tags = dict(node.tags)
            self._extract.points[node.id] = _point(node.location)
            if "barrier" in tags:
                self._extract.barriers[node.id] = tags
            if _NUMBER in tags:
                self._extract.houses.append((tags, [node.id]))

    def _outlines(self) -> dict[int, Tags]:
        """A building with a courtyard is a relation, whose address goes to its outer way."""
        outlines: dict[int, Tags] = {}
        for relation in self._objects("RELATION", self._osmium.filter.KeyFilter(_NUMBER)):
            for member in relation.members:
                if member.type == "w" and member.role != "inner":
                    outlines[member.ref] = dict(relation.tags)
                    break
        return outlines

    def _read_ways(self, outlines: dict[int, Tags]) -> None:
        extract = self._extract
        for way in self._objects("WAY", self._locations):
            if "highway" in way.tags or _NUMBER in way.tags or way.id in outlines:
                tags, nodes = dict(way.tags), []
                for node in way.nodes:
                    nodes.append(node.ref)
                    extract.points[node.ref] = _point(node.location)
                if "highway" in tags:
                    extract.highways.append((tags, nodes))
                if _NUMBER in tags or way.id in outlines:
                    extract.houses.append((outlines.get(way.id, tags), nodes))

    def _read_drawn_nodes(self) -> None:
        """An editor gives new nodes negative ids, which osmium's index does not hold."""
        for node in self._objects("NODE"):
            if node.id < 0:
                self._extract.points[node.id] = _point(node.location)

    def _objects(self, kind: str, *filters: object) -> Iterator[Any]:
        objects = self._osmium.FileProcessor(self._file, getattr(self._osmium.osm, kind))
        for each in filters:
            objects.with_filter(each)
        yield from objects


def _point(location: Any) -> Point:
    return (location.lat, location.lon) if location.valid() else _NOWHERE

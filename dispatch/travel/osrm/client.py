"""OSRM's HTTP interface. Every call here waits for the network."""

import time
from collections.abc import Sequence
from contextlib import closing
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import Annotated, TypeVar
from urllib.parse import urlsplit

import msgspec
import numpy as np
from attrs import field, frozen

from dispatch.api import Location
from dispatch.model.geometry import coordinates
from dispatch.model.quantities import Latitude, Longitude
from dispatch.travel.table import Cells

T = TypeVar("T")

_LARGEST_ANSWER_BYTES = 64 << 20
_LONGEST_QUOTE = 200
_ANYWHERE = Location(lat=0, lon=0)

# Between two points on one street the server can give a figure just under zero.
_Figure = Annotated[float, msgspec.Meta(ge=-1000, le=1e9)]


class ServerError(Exception):
    """No usable answer came. The text completes "the routing server ..."."""


class TooBigError(ServerError):
    """The table was larger than the server allows."""


@frozen
class _Waypoint:
    distance: _Figure = 0.0


@frozen
class _Table:
    durations: list[list[_Figure | None]]
    distances: list[list[_Figure | None]]
    sources: list[_Waypoint] = field(factory=list)
    destinations: list[_Waypoint] = field(factory=list)


@frozen
class _Line:
    coordinates: list[tuple[Longitude, Latitude]]


@frozen
class _Route:
    geometry: _Line


@frozen
class _Routes:
    routes: list[_Route] = field(factory=list)


@frozen
class _Verdict:
    code: str
    message: str = ""


class Client:
    def __init__(self, url: str, timeout_s: float) -> None:
        self._url, self._timeout_s = urlsplit(url), timeout_s

    def table(
        self, origins: Sequence[Location], ends: Sequence[Location]
    ) -> tuple[Cells, dict[Location, float]]:
        """Seconds and metres, infinite where there is no way, and how far off-street places are."""
        places = {place: n for n, place in enumerate(dict.fromkeys([*origins, *ends]))}
        sources, targets = (";".join(str(places[p]) for p in side) for side in (origins, ends))
        query = f"sources={sources}&destinations={targets}&annotations=duration,distance"
        # The server wants two points at least, even to tell of one.
        answer = self._get(_Table, "table", [*places] * (1 if len(places) > 1 else 2), query)
        shape = [len(ends)] * len(origins)
        if any([*map(len, rows)] != shape for rows in (answer.durations, answer.distances)):
            raise ServerError("sent a table of the wrong size")
        cells = np.stack([np.array(answer.durations, float), np.array(answer.distances, float)], -1)
        cells[np.isnan(cells).any(axis=-1)] = np.inf
        waypoints = [
            *zip(origins, answer.sources, strict=False),
            *zip(ends, answer.destinations, strict=False),
        ]
        return np.maximum(cells, 0), {place: each.distance for place, each in waypoints}

    def route(self, origin: Location, end: Location) -> list[Location]:
        """The corners between two places, or none if there is no way."""
        answer = self._get(_Routes, "route", [origin, end], "overview=full&geometries=geojson")
        line = answer.routes[0].geometry.coordinates if answer.routes else []
        return [Location(lat=lat, lon=lon) for lon, lat in line]

    def probe(self) -> None:
        """Any place will do, since the server moves it to the nearest street."""
        self.table([_ANYWHERE], [_ANYWHERE])

    def _get(self, shape: type[T], service: str, places: Sequence[Location], query: str) -> T:
        points = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in map(coordinates, places))
        # With a limit on snapping, one place in the sea would fail the whole request.
        query += f"&radiuses={';'.join(['unlimited'] * len(places))}"
        # A server has one profile, whatever the address calls it.
        target = f"{self._url.path.rstrip('/')}/{service}/v1/driving/{points}?{query}"
        try:
            status, body = self._fetch(target)
        except TimeoutError:
            raise ServerError(f"did not answer within {self._timeout_s:g} s") from None
        except (OSError, HTTPException, UnicodeError) as error:
            cause = getattr(error, "strerror", None) or type(error).__name__
            raise ServerError(f"cannot be reached ({cause})") from None
        try:
            verdict = msgspec.json.decode(body, type=_Verdict)
            if verdict.code not in ("Ok", "NoRoute"):
                failure = TooBigError if verdict.code == "TooBig" else ServerError
                raise failure(f"said {f'{verdict.code}: {verdict.message}'[:_LONGEST_QUOTE]!r}")
            return msgspec.json.decode(body, type=shape)
        except (msgspec.DecodeError, UnicodeError, RecursionError):
            raise ServerError(f"did not answer as OSRM does (HTTP {status})") from None

    def _fetch(self, target: str) -> tuple[int, bytes]:
        connect = HTTPSConnection if self._url.scheme == "https" else HTTPConnection
        deadline, body = time.monotonic() + self._timeout_s, bytearray()
        with closing(connect(self._url.netloc, timeout=self._timeout_s)) as connection:
            connection.request("GET", target, headers={"User-Agent": "restaurant-dispatch"})
            with connection.getresponse() as response:
                while len(body) < _LARGEST_ANSWER_BYTES and (chunk := response.read1()):
                    body += chunk
                    if time.monotonic() > deadline:
                        raise TimeoutError
                return response.status, bytes(body)

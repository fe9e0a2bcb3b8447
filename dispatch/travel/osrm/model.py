"""Travel as a routing server gives it."""

import math
from collections.abc import Sequence

import numpy as np

from dispatch.api import Location, Travel
from dispatch.model.travel import Matrix
from dispatch.travel.osm.options import CREDIT
from dispatch.travel.osrm.options import OsrmOptions
from dispatch.travel.osrm.server import Server
from dispatch.travel.straight import Straight
from dispatch.travel.table import COST, METRES
from dispatch.travel.way import Way


class Osrm(Travel):
    is_symmetric = False
    credit = CREDIT

    def __init__(self, options: OsrmOptions) -> None:
        self._options, self._estimate = options, Straight(options)
        urls = dict.fromkeys([options.url, *options.urls.values()])
        self._servers = {url: Server(url, options) for url in urls}
        self._kitchens: Sequence[Location] = ()

    def settle(self, kitchens: Sequence[Location]) -> None:
        self._kitchens = [each for each in dict.fromkeys(kitchens) if each.lat is not None]

    def seconds(self, origin: Location, destination: Location, profile: str | None = None) -> float:
        seconds = self._server(profile).cell(origin, destination, COST)
        if math.isfinite(seconds):
            return self._options.rounded(seconds)
        return self._estimate.seconds(origin, destination, profile)

    def metres(self, origin: Location, destination: Location, profile: str | None = None) -> float:
        metres = self._server(profile).cell(origin, destination, METRES)
        return metres if math.isfinite(metres) else self._estimate.metres(origin, destination)

    def seconds_matrix(
        self, origins: Sequence[Location], ends: Sequence[Location], profile: str | None = None
    ) -> Matrix:
        seconds = self._server(profile).cells(origins, ends)[..., COST]
        estimates = self._estimate.seconds_matrix(origins, ends, profile)
        return np.where(np.isfinite(seconds), self._options.rounded(seconds, np.ceil), estimates)

    def metres_matrix(
        self, origins: Sequence[Location], ends: Sequence[Location], profile: str | None = None
    ) -> Matrix:
        metres = self._server(profile).cells(origins, ends)[..., METRES]
        return np.where(np.isfinite(metres), metres, self._estimate.metres_matrix(origins, ends))

    def objection(self, location: Location) -> str | None:
        if location.lat is None:
            return f"a routing server needs lat and lon, not {location.form}"
        return self._server(None).objection(location, self._kitchens)

    def trouble(self) -> str | None:
        failures = [
            f"the routing server at {url} {failure}"
            for url, server in self._servers.items()
            if (failure := server.failure())
        ]
        return "; ".join([*failures, "straight-line estimates stand in"]) if failures else None

    def path(
        self, origin: Location, destination: Location, profile: str | None = None
    ) -> Sequence[Location]:
        return self._way(origin, destination, profile).corners

    def along(
        self, origin: Location, destination: Location, fraction: float, profile: str | None = None
    ) -> Location:
        return self._way(origin, destination, profile).at(fraction)

    def _way(self, origin: Location, destination: Location, profile: str | None) -> Way:
        known = None if origin == destination else self._server(profile).way(origin, destination)
        return known or Way.through([origin, destination])

    def _server(self, profile: str | None) -> Server:
        return self._servers[self._options.urls.get(profile or "", self._options.url)]

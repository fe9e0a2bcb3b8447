"""Travel as the crow flies, on a plane or on the globe."""

from collections.abc import Sequence
from typing import Annotated

from attrs import frozen
from msgspec import Meta

from dispatch.api import Location, Travel
from dispatch.model.geometry import between, coordinates, crow_flies_m, great_circle_m
from dispatch.model.travel import Matrix
from dispatch.travel.pace import Pace

Detour = Annotated[float, Meta(ge=1, le=10)]


@frozen(kw_only=True)
class StraightOptions(Pace):
    detour: Detour = 1.0


class Straight(Travel):
    def __init__(self, options: StraightOptions) -> None:
        self._options = options

    def seconds(self, origin: Location, destination: Location, profile: str | None = None) -> float:
        return self._options.seconds(self.metres(origin, destination), profile)

    def metres(self, origin: Location, destination: Location, profile: str | None = None) -> float:
        return crow_flies_m(origin, destination) * self._options.detour

    def seconds_matrix(
        self, origins: Sequence[Location], ends: Sequence[Location], profile: str | None = None
    ) -> Matrix:
        return self._options.seconds_matrix(self.metres_matrix(origins, ends), profile)

    def metres_matrix(
        self, origins: Sequence[Location], ends: Sequence[Location], profile: str | None = None
    ) -> Matrix:
        import numpy as np

        a, b = np.array([*map(coordinates, origins)], dtype=np.float64).reshape(-1, 2).T[:, :, None]
        c, d = np.array([*map(coordinates, ends)], dtype=np.float64).reshape(-1, 2).T
        if origins and origins[0].lat is not None:
            metres = great_circle_m(a, b, c, d, np)
        else:
            metres = np.sqrt((a - c) ** 2 + (b - d) ** 2)
        return np.asarray(metres * self._options.detour)

    def objection(self, location: Location) -> str | None:
        if location.node is None:
            return None
        return "straight-line travel needs coordinates, not a node"

    def along(
        self, origin: Location, destination: Location, fraction: float, profile: str | None = None
    ) -> Location:
        return between(origin, destination, fraction)

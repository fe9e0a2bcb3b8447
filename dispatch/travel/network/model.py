"""What the travel models that hold a map have in common."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence

from dispatch.api import Location, Travel
from dispatch.model.travel import Matrix
from dispatch.travel.network.roads import Roads
from dispatch.travel.pace import Pace
from dispatch.travel.table import COST, METRES
from dispatch.travel.way import off_street


class MapTravel(Travel):
    def __init__(self, pace: Pace, snap_m: float) -> None:
        self._pace, self._snap_m = pace, snap_m

    @abstractmethod
    def _roads(self, profile: str | None) -> Roads:
        """The roads that a vehicle of this profile may use."""

    def seconds(self, origin: Location, destination: Location, profile: str | None = None) -> float:
        return self._pace.seconds(self._roads(profile).cell(origin, destination, COST), profile)

    def metres(self, origin: Location, destination: Location, profile: str | None = None) -> float:
        return self._roads(profile).cell(origin, destination, METRES)

    def seconds_matrix(
        self, origins: Sequence[Location], ends: Sequence[Location], profile: str | None = None
    ) -> Matrix:
        costs = self._roads(profile).cells(origins, ends)[..., COST]
        return self._pace.seconds_matrix(costs, profile)

    def metres_matrix(
        self, origins: Sequence[Location], ends: Sequence[Location], profile: str | None = None
    ) -> Matrix:
        return self._roads(profile).cells(origins, ends)[..., METRES].copy()

    def objection(self, location: Location) -> str | None:
        roads = self._roads(None)
        if not roads.knows(location):
            return f"the map's places are given as {roads.form or 'node'}, not {location.form}"
        return off_street(roads.spot(location).away_m, self._snap_m)

    def path(
        self, origin: Location, destination: Location, profile: str | None = None
    ) -> Sequence[Location]:
        return self._roads(profile).way(origin, destination).corners

    def along(
        self, origin: Location, destination: Location, fraction: float, profile: str | None = None
    ) -> Location:
        return self._roads(profile).way(origin, destination).at(fraction)

    def streets(self) -> Iterable[Sequence[Location]]:
        return self._roads(None).lines()

"""A travel model's times at the pace that the fleet really keeps."""

from collections.abc import Iterable, Mapping, Sequence

from dispatch.model.places import Location
from dispatch.model.travel import Matrix, Travel


class PacedTravel(Travel):
    def __init__(self, base: Travel, slowness: Mapping[str | None, float]) -> None:
        self.is_symmetric, self.is_tree = base.is_symmetric, base.is_tree
        self.has_addresses, self.credit = base.has_addresses, base.credit
        self._base = base
        self._slowness = slowness

    def seconds(self, origin: Location, destination: Location, profile: str | None = None) -> float:
        return self._base.seconds(origin, destination, profile) * self._slowness.get(profile, 1.0)

    def seconds_matrix(
        self, origins: Sequence[Location], ends: Sequence[Location], profile: str | None = None
    ) -> Matrix:
        return self._base.seconds_matrix(origins, ends, profile) * self._slowness.get(profile, 1.0)

    def metres(self, origin: Location, destination: Location, profile: str | None = None) -> float:
        return self._base.metres(origin, destination, profile)

    def metres_matrix(
        self, origins: Sequence[Location], ends: Sequence[Location], profile: str | None = None
    ) -> Matrix:
        return self._base.metres_matrix(origins, ends, profile)

    def objection(self, location: Location) -> str | None:
        return self._base.objection(location)

    def locate(self, address: str) -> Location:
        return self._base.locate(address)

    def path(
        self, origin: Location, destination: Location, profile: str | None = None
    ) -> Sequence[Location]:
        return self._base.path(origin, destination, profile)

    def streets(self) -> Iterable[Sequence[Location]]:
        return self._base.streets()

    def places(self) -> Sequence[Location]:
        return self._base.places()

    def point(self, location: Location) -> Location | None:
        return self._base.point(location)

    def trouble(self) -> str | None:
        return self._base.trouble()

    def settle(self, kitchens: Sequence[Location]) -> None:
        self._base.settle(kitchens)

    def along(
        self, origin: Location, destination: Location, fraction: float, profile: str | None = None
    ) -> Location:
        return self._base.along(origin, destination, fraction, profile)

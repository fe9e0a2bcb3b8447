"""What a travel model must answer."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, TypeAlias

from dispatch.model.places import Location

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Matrix: TypeAlias = "NDArray[np.float64]"


class Travel(ABC):
    """Times and distances between locations.

    It is called from the event loop and from the planning thread, so answers must be quick and
    safe to ask for from both. `profile` is the one a vehicle gave when it came online.
    """

    is_symmetric = True
    """Whether each way takes as long as the way back, as the papers' guarantees assume."""
    is_tree = False
    """Whether the map has just one way between any two places."""
    has_addresses = False
    """Whether `locate` can find any."""
    credit = ""
    """Whose map it is. This is shown wherever its streets or paths are drawn."""

    @abstractmethod
    def seconds(self, origin: Location, destination: Location, profile: str | None = None) -> float:
        """How long the way takes: zero from a place to itself."""

    @abstractmethod
    def metres(self, origin: Location, destination: Location, profile: str | None = None) -> float:
        """How long the way is."""

    def seconds_matrix(
        self, origins: Sequence[Location], ends: Sequence[Location], profile: str | None = None
    ) -> Matrix:
        """`seconds` with a row for each origin. Override it if many at once are cheaper."""
        return _tabulate(self.seconds, origins, ends, profile)

    def metres_matrix(
        self, origins: Sequence[Location], ends: Sequence[Location], profile: str | None = None
    ) -> Matrix:
        """`metres` with a row for each origin."""
        return _tabulate(self.metres, origins, ends, profile)

    def settle(self, kitchens: Sequence[Location]) -> None:
        """Be told where the zone's kitchens are, once, before any question."""
        return

    def objection(self, location: Location) -> str | None:
        """Why this model cannot route to `location`, or None if it can."""
        return None

    def locate(self, address: str) -> Location:
        """Where an address is. The ValueError for an unknown one is shown to the sender."""
        raise ValueError("this zone's travel model knows no addresses, so give a location")

    def path(
        self, origin: Location, destination: Location, profile: str | None = None
    ) -> Sequence[Location]:
        """The corners of the way, both ends included."""
        return (origin, destination)

    def streets(self) -> Iterable[Sequence[Location]]:
        """Lines to draw as the map."""
        return ()

    def places(self) -> Sequence[Location]:
        """The nodes that an order may name, if the map has any."""
        return ()

    def point(self, location: Location) -> Location | None:
        """Where to draw a location. A node may have no coordinates."""
        return location if location.node is None else None

    def trouble(self) -> str | None:
        """Why its answers are only estimates at present, if they are. An alert passes it on."""
        return None

    def along(
        self, origin: Location, destination: Location, fraction: float, profile: str | None = None
    ) -> Location:
        """Where a vehicle is after `fraction` of the way, which follows `path`."""
        return origin if fraction < 1 else destination


def _tabulate(
    measure: Callable[[Location, Location, str | None], float],
    origins: Sequence[Location],
    ends: Sequence[Location],
    profile: str | None,
) -> Matrix:
    import numpy as np

    cells = [measure(origin, end, profile) for origin in origins for end in ends]
    return np.array(cells, dtype=np.float64).reshape(len(origins), len(ends))

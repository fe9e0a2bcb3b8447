"""What a travel model must answer."""

from abc import ABC, abstractmethod

from dispatch.model.places import Location


class Travel(ABC):
    """Times and distances between locations.

    It is called from the event loop and from the planning thread, so answers must be quick and
    safe to ask for from both. `profile` is the one a vehicle gave when it came online.
    """

    @abstractmethod
    def seconds(self, origin: Location, destination: Location, profile: str | None = None) -> float:
        """How long the way takes: zero from a place to itself."""

    @abstractmethod
    def metres(self, origin: Location, destination: Location, profile: str | None = None) -> float:
        """How long the way is."""

    def objection(self, location: Location) -> str | None:
        """Why this model cannot route to `location`, or None if it can."""
        return None

    def along(self, origin: Location, destination: Location, fraction: float) -> Location:
        """Where a vehicle is after `fraction` of the way."""
        return origin if fraction < 1 else destination

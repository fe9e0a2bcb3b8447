"""Sites on a zone's map."""

from collections.abc import Sequence

from dispatch.api import Location, Travel
from dispatch_strategies.sd.decomposition import Sites


class Survey:
    """Keeps the last tree, as building one takes m times as long as a request.

    The tree depends on nothing but the places and the map, so a restart changes no decision.
    """

    def __init__(self) -> None:
        self._last: tuple[list[Location], Travel, Sites] | None = None

    def choose(
        self, request: Location, places: list[Location], is_free: Sequence[bool], travel: Travel
    ) -> int:
        """The position of the free place that serves the request."""
        if self._last is None or self._last[:2] != (places, travel):
            self._last = places, travel, Sites.of(travel.seconds_matrix(places, places))
        seconds = travel.seconds_matrix(places, [request])[:, 0].tolist()
        return self._last[2].choose(seconds, is_free)

"""Where things are."""

from attrs import frozen

from dispatch.model.quantities import Coordinate, Id, Latitude, Longitude

_FORMS = {
    (True, True, False, False, False): "lat and lon",
    (False, False, True, True, False): "x and y",
    (False, False, False, False, True): "node",
}


@frozen(kw_only=True)
class Location:
    """A point: lat and lon in degrees, x and y in metres, or a node of a graph."""

    lat: Latitude | None = None
    lon: Longitude | None = None
    x: Coordinate | None = None
    y: Coordinate | None = None
    node: Id | None = None

    def __attrs_post_init__(self) -> None:
        if self._given() not in _FORMS:
            raise ValueError("give either lat and lon, or x and y, or node")

    @property
    def form(self) -> str:
        """Which fields place this point. All the points of a zone share one form."""
        return _FORMS[self._given()]

    def _given(self) -> tuple[bool, bool, bool, bool, bool]:
        return (
            self.lat is not None,
            self.lon is not None,
            self.x is not None,
            self.y is not None,
            self.node is not None,
        )


@frozen
class Kitchen:
    """A place where orders are cooked and picked up."""

    id: str
    location: Location
    prep_s: float = 0.0
    max_open_orders: int | None = None

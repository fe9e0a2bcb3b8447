"""Places and ways as the map wants them: (north, east) pairs, in degrees or in metres."""

from collections.abc import Iterable
from typing import TypeAlias

from dispatch.model.places import Location
from dispatch.model.quantities import JsonObject
from dispatch.model.rules import Rules
from dispatch.model.travel import Travel

Point: TypeAlias = tuple[float, float]


def point(travel: Travel, location: Location) -> Point | None:
    place = travel.point(location)
    if place is not None and place.lat is not None and place.lon is not None:
        return round(place.lat, 6), round(place.lon, 6)
    if place is not None and place.y is not None and place.x is not None:
        return round(place.y, 2), round(place.x, 2)
    return None


def line(travel: Travel, corners: Iterable[Location]) -> list[Point]:
    return list(filter(None, (point(travel, corner) for corner in corners)))


def map_data(rules: Rules) -> JsonObject:
    """What does not move. `nodes` lets a click stand for a node, in a zone that is placed so."""
    travel = rules.travel
    places = (travel.point(kitchen.location) for kitchen in rules.kitchens.values())
    nodes = travel.places() if rules.location_form == Location(node="any").form else ()
    return {
        "is_globe": any(place is not None and place.lat is not None for place in places),
        "credit": travel.credit,
        "streets": [line(travel, street) for street in travel.streets()],
        "nodes": [(node.node, at) for node in nodes if (at := point(travel, node))],
    }

"""The zone's places on the robots' map, and a robot's place in the zone."""

import math
from functools import cached_property, lru_cache
from typing import TypeAlias

from dispatch.links.vda5050.options import Origin, Vda5050Options
from dispatch.links.vda5050.projection import Projection
from dispatch.links.vda5050.state import State
from dispatch.model.geometry import coordinates
from dispatch.model.places import Location
from dispatch.model.rules import Rules

Point: TypeAlias = tuple[float, float]

_POINTS_KEPT = 4096


class Chart:
    def __init__(self, rules: Rules, options: Vda5050Options) -> None:
        self.rules = rules
        self._tolerance_m = options.tolerance_m
        self._has_nodes = rules.location_form == "node"
        self._projection = _projection(rules, options.origin)
        self._nearest_node = lru_cache(_POINTS_KEPT)(self._find_nearest_node)

    def point(self, location: Location) -> Point | None:
        """None for a node that the map gives no coordinates."""
        drawn = self.rules.travel.point(location)
        if drawn is None:
            return None
        a, b = coordinates(drawn)
        return self._projection.metres(a, b) if self._projection else (a, b)

    def node_id(self, location: Location) -> str:
        """The map's own name for a place, or else its coordinates."""
        return location.node or "_".join(f"{each:.2f}" for each in self.point(location) or ())

    def place(self, node_id: str, point: Point | None) -> Location:
        """What a node stands for. Raises ValueError if it is nowhere in the zone."""
        if self._has_nodes and node_id in self._nodes:
            return Location(node=node_id)
        if point is None:
            raise ValueError("it reports no position, and no node of the map")
        if self._has_nodes:
            return self._nearest_node((round(point[0]), round(point[1])))
        if self._projection is None:
            return Location(x=point[0], y=point[1])
        lat, lon = self._projection.degrees(*point)
        return Location(lat=lat, lon=lon)

    def locate(self, state: State) -> Location:
        """Where the robot is. Raises ValueError if that cannot be told."""
        position = state.position
        if position is None:
            return self.place(state.last_node_id, None)
        if not (position.position_initialized and position.localized):
            raise ValueError("it does not know where it is")
        last_place = self.place(state.last_node_id, (position.x, position.y))
        # With no route to follow, it may have been moved since it passed its last node.
        if last_place.node is None or state.base or self.is_at(state, last_place):
            return last_place
        return self.place("", (position.x, position.y))

    def is_at(self, state: State, location: Location) -> bool:
        point, position = self.point(location), state.position
        if point is None or position is None:
            return state.last_node_id == location.node
        return math.dist(point, (position.x, position.y)) <= self._tolerance_m

    @cached_property
    def _nodes(self) -> dict[str | None, Point | None]:
        return {place.node: self.point(place) for place in self.rules.travel.places()}

    def _find_nearest_node(self, point: Point) -> Location:
        gaps = [(math.dist(point, at), node) for node, at in self._nodes.items() if at]
        if not gaps:
            raise ValueError("its last node is not on the map, whose nodes have no coordinates")
        return Location(node=min(gaps)[1])


def _projection(rules: Rules, origin: Origin | None) -> Projection | None:
    """None where the zone is in metres already."""
    first = rules.travel.point(next(iter(rules.kitchens.values())).location)
    if first is None or first.lat is None or first.lon is None:
        return None
    return Projection(origin or Origin(lat=first.lat, lon=first.lon))

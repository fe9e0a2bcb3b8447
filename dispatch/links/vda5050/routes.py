"""From a trip to the nodes of an order: the first stop as the base, the others as the horizon."""

from collections.abc import Iterator, Sequence

from attrs import evolve, frozen

from dispatch.links.templates import fill
from dispatch.links.vda5050.chart import Chart
from dispatch.links.vda5050.commands import Action, Node
from dispatch.links.vda5050.ids import action_id, task_of
from dispatch.links.vda5050.options import Vda5050Options
from dispatch.links.vda5050.state import State
from dispatch.model.places import Location
from dispatch.model.trips import Stop, StopKind


@frozen
class Route:
    """The way on for a robot at rest. `tag` makes the ids of its actions unlike any other's."""

    chart: Chart
    options: Vda5050Options
    state: State
    tag: str

    def start(self) -> Node:
        """The first node of a new order, which must be where the robot stands."""
        here, position = self.chart.locate(self.state), self.state.position
        node = self._node(here)
        if position is None or node.point is None:
            return node
        return evolve(
            node,
            id=node.id if self.chart.is_at(self.state, here) else "start",
            point=(position.x, position.y),
            deviation_m=self.options.tolerance_m,
        )

    def nodes(self, first: Node, stops: Sequence[Stop], *, is_there: bool) -> tuple[Node, ...]:
        origin = stops[0].location if is_there else self.chart.locate(self.state)
        nodes = [first]
        if not is_there and first.id != self.chart.node_id(origin):
            nodes.append(self._node(origin))
        # Bags aboard are the robot's for good. Any other stop may yet be taken from it, and
        # once out of reach it would still serve that stop.
        if is_there or stops[0].kind is StopKind.DROPOFF:
            nodes += self._visit(origin, stops[0], is_released=True)
            # An update repeats the base's last node, and some robots would repeat its actions.
            nodes.append(self._node(stops[0].location))
            later = stops[1:]
        else:
            nodes += self._way(origin, stops[0].location)
            later = stops if stops[0].orders else stops[1:]
        nodes += self._horizon(stops[0].location, later)
        return tuple(evolve(n, sequence=first.sequence + 2 * i) for i, n in enumerate(nodes))

    def _horizon(self, origin: Location, stops: Sequence[Stop]) -> Iterator[Node]:
        for stop in stops:
            visit = self._visit(origin, stop, is_released=False)
            yield from (evolve(node, is_released=False) for node in visit)
            origin = stop.location

    def _visit(self, origin: Location, stop: Stop, *, is_released: bool) -> list[Node]:
        *corners, end = self._way(origin, stop.location)
        actions = (self._action(stop, order, is_released=is_released) for order in stop.orders)
        return [*corners, evolve(end, actions=tuple(actions))]

    def _way(self, origin: Location, end: Location) -> list[Node]:
        corners = self.chart.rules.travel.path(origin, end, self.options.profile)
        return [self._node(place) for place in (*corners[1:-1], end)]

    def _node(self, place: Location) -> Node:
        position = self.state.position
        node = Node(id=self.chart.node_id(place), sequence=0)
        if position is None:
            return node
        return evolve(node, point=self.chart.point(place), map_id=position.map_id)

    def _action(self, stop: Stop, order: str, *, is_released: bool) -> Action:
        wanted = self.options.action_for(stop.kind)
        facts = {
            "order": order,
            "kitchen": stop.kitchen or "",
            "partner": stop.partner or "",
            "address": stop.address or "",
            "note": stop.note or "",
        }
        filled = {
            key: fill(value, facts) if isinstance(value, str) else value
            for key, value in wanted.parameters.items()
        }
        parameters = {key: value for key, value in filled.items() if value != ""}
        name = action_id(task_of(stop, order), self.tag, is_released=is_released)
        return Action(name, wanted.type or "", parameters)

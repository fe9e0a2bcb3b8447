"""What a robot reads, and the order that it holds."""

from typing import Any

from attrs import define, field
from msgspec import Struct

from dispatch.model.places import Location


class _Part(Struct, frozen=True, rename="camel"):
    pass


class _Parameter(_Part, frozen=True):
    key: str
    value: Any


class Action(_Part, frozen=True):
    action_id: str
    action_type: str
    action_parameters: tuple[_Parameter, ...] = ()

    def parameter(self, key: str) -> str | None:
        return next((str(each.value) for each in self.action_parameters if each.key == key), None)


class _Position(_Part, frozen=True):
    x: float
    y: float


class Node(_Part, frozen=True):
    node_id: str
    sequence_id: int
    released: bool
    actions: tuple[Action, ...]
    node_position: _Position | None = None

    @property
    def point(self) -> tuple[float, float] | None:
        return (self.node_position.x, self.node_position.y) if self.node_position else None


class Edge(_Part, frozen=True):
    edge_id: str
    sequence_id: int
    released: bool


class Order(_Part, frozen=True):
    order_id: str
    order_update_id: int
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]

    @property
    def is_well_formed(self) -> bool:
        if not self.nodes or not self.nodes[0].released or len(self.edges) != len(self.nodes) - 1:
            return False
        numbers = sorted([n.sequence_id for n in self.nodes] + [e.sequence_id for e in self.edges])
        is_released = [node.released for node in self.nodes]
        is_unbroken = numbers == list(range(numbers[0], numbers[0] + len(numbers)))
        return is_unbroken and is_released == sorted(is_released, reverse=True)


class InstantActions(_Part, frozen=True):
    actions: tuple[Action, ...]


@define
class Waypoint:
    """A node that lies ahead, with the edge that leads to it."""

    node: Node
    edge: Edge
    place: Location


@define
class HeldOrder:
    id: str = ""
    update: int = 0
    last_node_id: str = ""
    last_sequence: int = 0
    ahead: list[Waypoint] = field(factory=list)
    statuses: dict[str, str] = field(factory=dict)
    """By action id, for the actions of released nodes."""
    is_cancelled: bool = False

    @property
    def base(self) -> list[Waypoint]:
        return [each for each in self.ahead if each.node.released]

    @property
    def is_active(self) -> bool:
        return bool(self.ahead) or "RUNNING" in self.statuses.values()

    @property
    def decision_point(self) -> tuple[str, int]:
        """The last released node, at which an update must begin."""
        if base := self.base:
            return base[-1].node.node_id, base[-1].node.sequence_id
        return self.last_node_id, self.last_sequence

    def pass_up_to(self, sequence: int) -> None:
        while self.ahead and (node := self.ahead[0].node).sequence_id <= sequence:
            self.last_node_id, self.last_sequence = node.node_id, node.sequence_id
            del self.ahead[0]

    def fail_open_actions(self) -> None:
        self.statuses = {k: v if v == "FINISHED" else "FAILED" for k, v in self.statuses.items()}

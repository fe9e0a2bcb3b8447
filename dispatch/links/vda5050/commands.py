"""What master control says to a robot, and how each version spells it."""

from itertools import pairwise
from typing import ClassVar, TypeAlias

from attrs import field, frozen

from dispatch.links.vda5050.state import release_of
from dispatch.model.quantities import JsonObject


@frozen
class Action:
    id: str
    type: str
    parameters: JsonObject = field(factory=dict)


@frozen(kw_only=True)
class Node:
    id: str
    sequence: int
    is_released: bool = True
    point: tuple[float, float] | None = None
    map_id: str = ""
    deviation_m: float | None = None
    actions: tuple[Action, ...] = ()


@frozen
class Order:
    """A VDA 5050 order, or an update of one. An edge joins each node to the next."""

    topic: ClassVar = "order"

    id: str
    update: int
    nodes: tuple[Node, ...]

    @property
    def base(self) -> list[Node]:
        return [node for node in self.nodes if node.is_released]

    @property
    def base_action_ids(self) -> list[str]:
        return [action.id for node in self.base for action in node.actions]

    def body(self, version: str) -> JsonObject:
        major, _ = release_of(version)
        return {
            "orderId": self.id,
            "orderUpdateId": self.update,
            "nodes": [_node(node, major) for node in self.nodes],
            "edges": [_edge(start, end, major) for start, end in pairwise(self.nodes)],
        }


@frozen
class InstantAction:
    topic: ClassVar = "instantActions"

    action: Action

    def body(self, version: str) -> JsonObject:
        actions = [_action(self.action, "NONE")]
        # Robots of 2.0 are split between the key of 1.1 and that of 2.1.
        keys = ("actions", "instantActions") if release_of(version) == (2, 0) else ("actions",)
        return dict.fromkeys(keys, actions)


Command: TypeAlias = Order | InstantAction


def _node(node: Node, major: int) -> JsonObject:
    body: JsonObject = {
        "nodeId": node.id,
        "sequenceId": node.sequence,
        "released": node.is_released,
        "actions": [_action(action, "HARD") for action in node.actions],
    }
    if node.point is not None:
        body["nodePosition"] = {"x": node.point[0], "y": node.point[1], "mapId": node.map_id}
        if radius := node.deviation_m:
            ellipse = {"a": radius, "b": radius, "theta": 0.0}
            body["nodePosition"]["allowedDeviationXY"] = radius if major == 2 else ellipse
    return body


def _edge(start: Node, end: Node, major: int) -> JsonObject:
    body = {
        # Some robots refuse an order in which an edge's id comes twice.
        "edgeId": f"{start.id}:{end.id}:{start.sequence + 1}",
        "sequenceId": start.sequence + 1,
        "released": end.is_released,
        "actions": [],
    }
    return body | ({"startNodeId": start.id, "endNodeId": end.id} if major == 2 else {})


def _action(action: Action, blocking: str) -> JsonObject:
    body: JsonObject = {"actionId": action.id, "actionType": action.type, "blockingType": blocking}
    if action.parameters:
        body["actionParameters"] = [{"key": k, "value": v} for k, v in action.parameters.items()]
    return body

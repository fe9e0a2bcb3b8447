"""The body of a simulated robot's state message."""

from collections.abc import Mapping

from dispatch.links.vda5050.chart import Chart
from dispatch.model.quantities import JsonObject
from dispatch_sim.live.vda5050.dialects import Dialect
from dispatch_sim.live.vda5050.drive import Drive
from dispatch_sim.live.vda5050.orders import HeldOrder

_MAP_ID = "zone"


def state_body(
    drive: Drive, chart: Chart, dialect: Dialect, instant_statuses: Mapping[str, str], now: float
) -> JsonObject:
    body: JsonObject = _progress(drive.order) | {
        "driving": drive.is_moving(now),
        "operatingMode": "AUTOMATIC" if drive.is_at_work else "SERVICE",
        "loads": [{"loadId": bag} for bag in drive.loads],
        "safetyState": {dialect.emergency_stop: "NONE", "fieldViolation": False},
        dialect.battery: {dialect.charge: 100.0, "charging": False},
    }
    body.setdefault(dialect.instant_actions, []).extend(_action_states(instant_statuses))
    if drive.range_m is not None:
        body[dialect.battery][dialect.range] = drive.range_m
    if point := chart.point(drive.location):
        position = {"x": point[0], "y": point[1], "theta": 0.0, "mapId": _MAP_ID}
        body[dialect.position] = position | {dialect.localized: True}
    return body


def warning(error_type: str, references: Mapping[str, str]) -> JsonObject:
    pairs = [{"referenceKey": key, "referenceValue": value} for key, value in references.items()]
    return {"errorType": error_type, "errorLevel": "WARNING", "errorReferences": pairs}


def _progress(order: HeldOrder) -> JsonObject:
    nodes = [each.node for each in order.ahead]
    announced = [action.action_id for node in nodes if not node.released for action in node.actions]
    waiting = dict.fromkeys(announced, "FAILED" if order.is_cancelled else "WAITING")
    return {
        "orderId": order.id,
        "orderUpdateId": order.update,
        "lastNodeId": order.last_node_id,
        "lastNodeSequenceId": order.last_sequence,
        "nodeStates": [
            {"nodeId": node.node_id, "sequenceId": node.sequence_id, "released": node.released}
            for node in nodes
        ],
        "edgeStates": [
            {"edgeId": edge.edge_id, "sequenceId": edge.sequence_id, "released": edge.released}
            for edge in (each.edge for each in order.ahead)
        ],
        "actionStates": _action_states(order.statuses | waiting),
    }


def _action_states(statuses: Mapping[str, str]) -> list[JsonObject]:
    return [{"actionId": action, "actionStatus": status} for action, status in statuses.items()]

"""A robot's side of the protocol. It has no I/O, so it also runs in virtual time."""

import math
from copy import deepcopy

import msgspec

from dispatch.links.vda5050.chart import Chart
from dispatch.links.vda5050.options import Vda5050Options
from dispatch.links.vda5050.topics import Address, Headers
from dispatch.model.quantities import JsonObject
from dispatch.model.rules import Rules
from dispatch.wire.encode import Message
from dispatch.wire.topics import encode_id
from dispatch_sim.live.vda5050.dialects import dialect_of
from dispatch_sim.live.vda5050.drive import Drive
from dispatch_sim.live.vda5050.orders import HeldOrder, InstantActions, Order, Waypoint
from dispatch_sim.live.vda5050.state import state_body, warning
from dispatch_sim.vehicle import SimVehicle

MANUFACTURER = "dispatch-sim"

_START_TOLERANCE_M = 0.5


class _RefusedError(Exception):
    """Its text is the error type, as 3.0 names it."""


class SimRobot:
    def __init__(
        self, vehicle: SimVehicle, rules: Rules, options: Vda5050Options, version: str
    ) -> None:
        self._dialect = dialect_of(version)
        interface, major = self._dialect.topic_start.split("/")
        interface = interface if interface in options.interfaces else options.interfaces[0]
        self.address = Address(f"{interface}/{major}/{MANUFACTURER}/{encode_id(vehicle.id)}")
        self.topics_heard = self.address.topic("order"), self.address.topic("instantActions")
        self._version = version
        self._chart = Chart(rules, options)
        self._drive = Drive(vehicle, self._chart, options.for_robot(*self.address.identity))
        self._headers = Headers()
        self._errors: dict[str, JsonObject] = {}
        self._instant_statuses: dict[str, str] = {}
        self._told: JsonObject | None = None

    @property
    def is_at_work(self) -> bool:
        return self._drive.is_at_work

    def hear(self, message: Message, now: float) -> None:
        """Take an order or instant actions. Either is answered by the next `states`."""
        self._advance(now)
        self._told = None
        try:
            if message.topic == self.address.topic("order"):
                self._take_order(msgspec.json.decode(message.payload, type=Order), now)
            else:
                self._act(msgspec.json.decode(message.payload, type=InstantActions), now)
        except ValueError:
            self._warn("VALIDATION_FAILURE", topic=message.topic)

    def states(self, now: float, *, is_routine: bool = False) -> list[Message]:
        """Do all that is due, and give the state if it has changed or `is_routine`."""
        self._advance(now)
        if is_routine or self._told is None:
            self._drive.take_fix(now)
        body = state_body(self._drive, self._chart, self._dialect, self._instant_statuses, now)
        body["errors"] = list(self._errors.values())
        if body == self._told and not is_routine:
            return []
        self._told = body
        return [self._headers.message(self.address, "state", self._version, body, now)]

    def connection(self, state: str, now: float) -> Message:
        body = {"connectionState": state}
        return self._headers.message(self.address, "connection", self._version, body, now)

    def last_will(self, now: float) -> Message:
        return self.connection(self._dialect.connection_broken, now)

    def _advance(self, now: float) -> None:
        self._drive.advance(now)
        if not self.is_at_work:
            self._drive.order.ahead.clear()
        # The vehicle cannot turn round, so a cancellation takes until it is where it was going.
        if "RUNNING" in self._instant_statuses.values() and not self._drive.is_moving(now):
            self._drive.order.ahead.clear()
            statuses = self._instant_statuses.items()
            self._instant_statuses = {k: "FINISHED" if v == "RUNNING" else v for k, v in statuses}

    def _take_order(self, order: Order, now: float) -> None:
        before = self._drive.order
        if (order.order_id, order.order_update_id) == (before.id, before.update):
            return
        try:
            self._drive.order = self._merged(order, deepcopy(before))
            if not self._drive.set_out(now):
                self._drive.order = before
                self._drive.set_out(now)
                raise _RefusedError("MOBILE_ROBOT_NOT_AVAILABLE")
        except _RefusedError as error:
            self._warn(str(error), orderId=order.order_id, orderUpdateId=str(order.order_update_id))
        else:
            self._errors, self._instant_statuses = {}, {}

    def _merged(self, order: Order, held: HeldOrder) -> HeldOrder:
        actions = [action for node in order.nodes[1:] for action in node.actions]
        if not order.is_well_formed:
            raise _RefusedError("VALIDATION_FAILURE")
        if not self.is_at_work:
            raise _RefusedError("MOBILE_ROBOT_NOT_AVAILABLE")
        if not all(map(self._drive.kind_of, actions)):
            raise _RefusedError("INVALID_ORDER_ACTION")
        first = order.nodes[0]
        if order.order_id == held.id:
            _check_update(order, held)
        else:
            self._check_start(order, held)
            held = HeldOrder(order.order_id, 0, first.node_id, first.sequence_id)
        try:
            onwards = [
                Waypoint(node, edge, self._chart.place(node.node_id, node.point))
                for node, edge in zip(order.nodes[1:], order.edges, strict=True)
            ]
        except ValueError:
            raise _RefusedError("NO_ROUTE_TO_TARGET") from None
        held.update, held.ahead = order.order_update_id, held.base + onwards
        for node in (each.node for each in onwards if each.node.released):
            held.statuses |= {action.action_id: "WAITING" for action in node.actions}
        return held

    def _check_start(self, order: Order, held: HeldOrder) -> None:
        if held.is_active:
            raise _RefusedError("OTHER_ORDER_ACTIVE")
        first, here = order.nodes[0], self._chart.point(self._drive.location)
        if first.actions:
            raise _RefusedError("INVALID_ORDER_ACTION")
        is_near = here and first.point and math.dist(here, first.point) <= _START_TOLERANCE_M
        if not is_near and first.node_id != self._drive.location.node:
            raise _RefusedError("START_NODE_OUT_OF_RANGE")

    def _act(self, instant: InstantActions, now: float) -> None:
        order = self._drive.order
        for action in instant.actions:
            status = "FINISHED" if action.action_type == "stateRequest" else "FAILED"
            if action.action_type == "cancelOrder" and order.is_active and not order.is_cancelled:
                status, order.is_cancelled = "RUNNING", True
                order.fail_open_actions()
                self._drive.set_out(now)
            elif status == "FAILED":
                is_known = action.action_type == "cancelOrder"
                error = "NO_ORDER_TO_CANCEL" if is_known else "INVALID_INSTANT_ACTION"
                self._warn(error, actionId=action.action_id)
            self._instant_statuses.setdefault(action.action_id, status)

    def _warn(self, error: str, **references: str) -> None:
        self._errors[error] = warning(self._dialect.errors.get(error, error), references)


def _check_update(order: Order, held: HeldOrder) -> None:
    if order.order_update_id < held.update:
        raise _RefusedError("OUTDATED_ORDER_UPDATE")
    if held.is_cancelled:
        raise _RefusedError("ORDER_UPDATE_FOLLOWING_CANCEL")
    if (order.nodes[0].node_id, order.nodes[0].sequence_id) != held.decision_point:
        raise _RefusedError("START_NODE_OUT_OF_RANGE")

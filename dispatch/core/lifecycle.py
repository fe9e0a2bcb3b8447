"""The life cycles of orders and vehicles. A pair that a table lacks cannot happen."""

from enum import StrEnum

from attrs import evolve

from dispatch.model.orders import Order, OrderStatus
from dispatch.model.reasons import Reason
from dispatch.model.vehicles import VehicleStatus


class OrderTrigger(StrEnum):
    ASSIGN = "assign"
    RELEASE = "release"
    PICK_UP = "pick up"
    DELIVER = "deliver"
    FAIL = "fail"
    CANCEL = "cancel"


class VehicleTrigger(StrEnum):
    ONLINE = "online"
    REPORT = "any other report"
    OFFLINE = "offline"
    OFF_DUTY = "off_duty"


# Steps may be skipped, since what a vehicle reports outranks the plan and may come out of order.
ORDER_TRANSITIONS: dict[OrderStatus, dict[OrderTrigger, OrderStatus]] = {
    OrderStatus.ACCEPTED: {
        OrderTrigger.ASSIGN: OrderStatus.ASSIGNED,
        OrderTrigger.PICK_UP: OrderStatus.PICKED_UP,
        OrderTrigger.DELIVER: OrderStatus.DELIVERED,
        OrderTrigger.CANCEL: OrderStatus.CANCELLED,
    },
    OrderStatus.ASSIGNED: {
        OrderTrigger.ASSIGN: OrderStatus.ASSIGNED,
        OrderTrigger.RELEASE: OrderStatus.ACCEPTED,
        OrderTrigger.PICK_UP: OrderStatus.PICKED_UP,
        OrderTrigger.DELIVER: OrderStatus.DELIVERED,
        OrderTrigger.FAIL: OrderStatus.FAILED,
        OrderTrigger.CANCEL: OrderStatus.CANCELLED,
    },
    OrderStatus.PICKED_UP: {
        OrderTrigger.RELEASE: OrderStatus.ACCEPTED,
        OrderTrigger.DELIVER: OrderStatus.DELIVERED,
        OrderTrigger.FAIL: OrderStatus.FAILED,
        OrderTrigger.CANCEL: OrderStatus.CANCELLED,
    },
    OrderStatus.FAILED: {OrderTrigger.DELIVER: OrderStatus.DELIVERED},
    OrderStatus.DELIVERED: {},
    OrderStatus.CANCELLED: {},
}

VEHICLE_TRANSITIONS: dict[VehicleStatus, dict[VehicleTrigger, VehicleStatus]] = {
    VehicleStatus.ONLINE: {
        VehicleTrigger.ONLINE: VehicleStatus.ONLINE,
        VehicleTrigger.OFFLINE: VehicleStatus.OFFLINE,
        VehicleTrigger.OFF_DUTY: VehicleStatus.OFF_DUTY,
    },
    VehicleStatus.OFFLINE: {
        VehicleTrigger.ONLINE: VehicleStatus.ONLINE,
        VehicleTrigger.REPORT: VehicleStatus.ONLINE,
        VehicleTrigger.OFF_DUTY: VehicleStatus.OFF_DUTY,
    },
    # Off duty it may still have bags to drop off, so its signal still matters.
    VehicleStatus.OFF_DUTY: {
        VehicleTrigger.ONLINE: VehicleStatus.ONLINE,
        VehicleTrigger.REPORT: VehicleStatus.OFF_DUTY,
        VehicleTrigger.OFFLINE: VehicleStatus.OFF_DUTY,
    },
}

_ENDINGS = {OrderStatus.DELIVERED, OrderStatus.CANCELLED, OrderStatus.FAILED}


def allows(order: Order, trigger: OrderTrigger) -> bool:
    return trigger in ORDER_TRANSITIONS[order.status]


def advance(
    order: Order,
    trigger: OrderTrigger,
    at: float,
    *,
    vehicle: str | None = None,
    reason: Reason | None = None,
) -> Order:
    """The order after `trigger`, which its status must allow."""
    status = ORDER_TRANSITIONS[order.status][trigger]
    ended = status in _ENDINGS
    picked_up_at = {OrderTrigger.PICK_UP: at, OrderTrigger.RELEASE: None}
    return evolve(
        order,
        status=status,
        vehicle=vehicle,
        reason=reason,
        pinned=False,
        passed_on_by=() if trigger is OrderTrigger.RELEASE else order.passed_on_by,
        eta=None if ended else order.eta,
        picked_up_at=picked_up_at.get(trigger, order.picked_up_at),
        ended_at=at if ended else None,
    )

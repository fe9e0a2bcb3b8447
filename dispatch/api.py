"""The public plugin API. Everything named here keeps working in later releases."""

from dispatch.core.planning import Strategy
from dispatch.model.events import (
    Assign,
    Event,
    Input,
    OrderCancelled,
    OrderPlaced,
    OrderReady,
    OrderUpdated,
    Pause,
    Release,
    Reload,
    Resume,
    StopArrived,
    StopCompleted,
    StopFailed,
    TripAccepted,
    TripDeclined,
    VehicleOffDuty,
    VehicleOffline,
    VehicleOnline,
    VehiclePosition,
)
from dispatch.model.kitchens import KitchenChooser, NearestKitchen
from dispatch.model.notices import Alert, Notice, Rejection, Reply
from dispatch.model.orders import Order, OrderStatus, urgency
from dispatch.model.places import Kitchen, Location
from dispatch.model.plans import Dropoff, Give, Move, Pickup, Plan, Step, Take, deliver, orders_in
from dispatch.model.quantities import JsonObject
from dispatch.model.reasons import Reason, ReasonCode
from dispatch.model.snapshot import Snapshot
from dispatch.model.timing import Timing
from dispatch.model.travel import Travel
from dispatch.model.trips import Stop, StopKind, Trip
from dispatch.model.vehicles import VehicleView
from dispatch.plugins.factories import Command, Factory, NoOptions, part
from dispatch.plugins.hooks import hookimpl
from dispatch.plugins.links import Link, Port
from dispatch.plugins.parts import Assigner, Batcher, Batching, Route, Router

__all__ = [
    "Alert",
    "Assign",
    "Assigner",
    "Batcher",
    "Batching",
    "Command",
    "Dropoff",
    "Event",
    "Factory",
    "Give",
    "Input",
    "JsonObject",
    "Kitchen",
    "KitchenChooser",
    "Link",
    "Location",
    "Move",
    "NearestKitchen",
    "NoOptions",
    "Notice",
    "Order",
    "OrderCancelled",
    "OrderPlaced",
    "OrderReady",
    "OrderStatus",
    "OrderUpdated",
    "Pause",
    "Pickup",
    "Plan",
    "Port",
    "Reason",
    "ReasonCode",
    "Rejection",
    "Release",
    "Reload",
    "Reply",
    "Resume",
    "Route",
    "Router",
    "Snapshot",
    "Step",
    "Stop",
    "StopArrived",
    "StopCompleted",
    "StopFailed",
    "StopKind",
    "Strategy",
    "Take",
    "Timing",
    "Travel",
    "Trip",
    "TripAccepted",
    "TripDeclined",
    "VehicleOffDuty",
    "VehicleOffline",
    "VehicleOnline",
    "VehiclePosition",
    "VehicleView",
    "deliver",
    "hookimpl",
    "orders_in",
    "part",
    "urgency",
]

"""The contract from the other side: what a till or a vehicle sends and reads."""

from datetime import datetime

import msgspec
from attrs import evolve

from dispatch.model.events import Input, OrderEvent, VehicleEvent
from dispatch.model.trips import Stop, StopKind, Trip
from dispatch.times import format_time
from dispatch.wire.encode import Message, plain
from dispatch.wire.inbound import PAYLOAD_FIELDS, TYPE_NAMES, is_time
from dispatch.wire.outbound import StatePayload, StopPayload, TripPayload
from dispatch.wire.topics import Topics


def encode_event(topics: Topics, event: Input) -> Message:
    fields = {
        name: format_time(value) if is_time(name) else value
        for name, value in plain(event).items()
        if name in PAYLOAD_FIELDS[type(event)]
    }
    payload = msgspec.json.encode({"type": TYPE_NAMES[type(event)]} | fields)
    if isinstance(event, VehicleEvent):
        return Message(topics.vehicle(event.vehicle, "events"), payload)
    return Message(topics.orders if isinstance(event, OrderEvent) else topics.control, payload)


def last_will(topics: Topics, vehicle: str, connection: str) -> Message:
    """It carries no `at`, since no one knows when the broker will send it."""
    payload = msgspec.json.encode({"type": "offline", "connection": connection})
    return Message(topics.vehicle(vehicle, "events"), payload)


def says_online(payload: bytes) -> bool:
    try:
        return msgspec.json.decode(payload, type=StatePayload).state == "online"
    except msgspec.DecodeError:
        return False


def decode_trip(vehicle: str, payload: bytes) -> tuple[Trip, list[str]]:
    """The trip, and the ids of the stops that were left out as their kind is unknown."""
    told = msgspec.json.decode(payload, type=TripPayload)
    unknown = [stop.stop for stop in told.stops if stop.kind not in set(StopKind)]
    stops = tuple(_stop(stop) for stop in told.stops if stop.stop not in unknown)
    trip = Trip(
        vehicle=vehicle, id=told.trip, epoch=told.epoch, revision=told.revision, stops=stops
    )
    return evolve(trip, withdrawn=told.withdrawn or ()), unknown


def read_timestamp(text: str) -> float:
    return datetime.fromisoformat(text).timestamp()


def _stop(stop: StopPayload) -> Stop:
    return Stop(
        id=stop.stop,
        kind=StopKind(stop.kind),
        location=stop.location,
        orders=stop.orders,
        kitchen=stop.kitchen,
        partner=stop.partner,
        address=stop.address,
        note=stop.note,
        not_before=read_timestamp(stop.not_before) if stop.not_before else None,
    )

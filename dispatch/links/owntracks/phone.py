"""What a phone's message says of its courier's vehicle."""

from typing import Annotated

from msgspec import Meta, Struct, field

from dispatch.links.owntracks.options import OwnTracksOptions
from dispatch.links.templates import fill
from dispatch.links.unreadable import UnreadableError, read
from dispatch.model.events import VehicleOffline, VehiclePosition
from dispatch.model.places import Location
from dispatch.model.quantities import EARLIEST_TIME, LATEST_TIME, Latitude, Longitude
from dispatch.model.trips import Trip
from dispatch.model.vehicles import Vehicle, VehicleStatus

_EpochSeconds = Annotated[float, Meta(ge=EARLIEST_TIME, le=LATEST_TIME)]


class _Envelope(Struct):
    kind: str = field(name="_type")


class _Fix(Struct):
    lat: Latitude
    lon: Longitude
    taken_at: _EpochSeconds = field(name="tst")
    error_m: float | None = field(default=None, name="acc")
    sent_at: _EpochSeconds | None = field(default=None, name="created_at")


def vehicle_id(topic: str, options: OwnTracksOptions) -> str:
    user, device = topic.split("/")[-2:]
    return fill(options.vehicle_id, {"user": user, "device": device})


def is_at_work(vehicle: Vehicle, trip: Trip, now: float) -> bool:
    """The app reports day and night. Where a courier goes after work is not ours to keep."""
    is_shift_over = vehicle.shift_ends_at is not None and now > vehicle.shift_ends_at
    return bool(trip.stops) or not (vehicle.status is VehicleStatus.OFF_DUTY or is_shift_over)


def event_for(
    payload: bytes, vehicle: Vehicle, now: float, options: OwnTracksOptions, *, retained: bool
) -> VehiclePosition | VehicleOffline | None:
    match read(payload, _Envelope).kind:
        case "location":
            return _position(read(payload, _Fix), vehicle, options)
        # A will's `tst` is when the app connected, so nothing tells the age of a retained one.
        case "lwt" if options.offline_on_will and not retained:
            return VehicleOffline(at=now, vehicle=vehicle.id)
        case "encrypted":
            raise UnreadableError("_type", "invalid", "is encrypted; clear the app's secret key")
    return None


def _position(fix: _Fix, vehicle: Vehicle, options: OwnTracksOptions) -> VehiclePosition | None:
    is_news = fix.taken_at > vehicle.located_at and (fix.error_m or 0) <= options.max_error_m
    location = Location(lat=fix.lat, lon=fix.lon) if is_news else vehicle.location
    sent_at = fix.sent_at or fix.taken_at
    if vehicle.status is VehicleStatus.OFFLINE and sent_at > vehicle.status_at:
        # A phone that has stood still comes back with its old fix, or indoors with a poor one.
        at = fix.taken_at if fix.taken_at > vehicle.status_at else sent_at
        return VehiclePosition(at=at, vehicle=vehicle.id, location=location)
    if is_news:
        return VehiclePosition(at=fix.taken_at, vehicle=vehicle.id, location=location)
    return None

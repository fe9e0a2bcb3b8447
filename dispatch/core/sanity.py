"""Refusing places and times that are well formed but cannot be meant."""

from typing import TypeVar

from attrs import evolve

from dispatch.core.turn import RefusalError, Turn
from dispatch.model.events import Event, StopCompleted, StopFailed
from dispatch.model.geometry import crow_flies_m
from dispatch.model.places import Location
from dispatch.model.rules import Rules

EventT = TypeVar("EventT", bound=Event)

# How far past the present each time may lie, and that limit in words.
_HORIZONS = {
    "at": (900, "15 minutes"),
    "placed_at": (86_400, "a day"),
    "ready_at": (90 * 86_400, "90 days"),
    "promised_at": (90 * 86_400, "90 days"),
}


def on_our_clock(event: EventT, now: float) -> EventT:
    """Bags that have moved stay moved, however wrong a clock is: such a report is redated."""
    if isinstance(event, StopCompleted | StopFailed) and event.at > now + _HORIZONS["at"][0]:
        return evolve(event, at=now)
    return event


def check_times(turn: Turn, event: object) -> None:
    for name, (horizon_s, limit) in _HORIZONS.items():
        value = getattr(event, name, None)
        if value is not None and value > turn.now + horizon_s:
            text = f"{name} is more than {limit} ahead; check the sender's clock and time zone"
            raise RefusalError(name, "in_the_future", text)


def check_location(rules: Rules, location: Location) -> None:
    """For a customer's place."""
    check_position(rules, location)
    if objection := rules.travel.objection(location):
        raise RefusalError("location", "bad_location", objection + _swap_hint(rules, location))


def check_position(rules: Rules, location: Location) -> None:
    """For a vehicle, which may well stand where no road is mapped."""
    is_coordinates = location.form == rules.location_form and location.node is None
    if not is_coordinates and (objection := unroutable(rules, location)):
        raise RefusalError("location", "bad_location", objection)
    if not _is_served(rules, location):
        text = f"location is over {rules.orders.max_distance_m / 1000:g} km from every kitchen"
        raise RefusalError("location", "outside_service_area", text + _swap_hint(rules, location))


def unroutable(rules: Rules, location: Location) -> str | None:
    if location.form != rules.location_form:
        return f"this zone's locations are given as {rules.location_form}, not {location.form}"
    return rules.travel.objection(location)


def apart_m(rules: Rules, a: Location, b: Location) -> float:
    """As the crow flies, where the places have coordinates."""
    return rules.travel.metres(a, b) if a.node or b.node else crow_flies_m(a, b)


def _is_served(rules: Rules, location: Location) -> bool:
    return any(
        apart_m(rules, kitchen.location, location) <= rules.orders.max_distance_m
        for kitchen in rules.kitchens.values()
    )


def _swap_hint(rules: Rules, location: Location) -> str:
    if location.lon is None or abs(location.lon) > 90:
        return ""
    swapped = Location(lat=location.lon, lon=location.lat)
    would_fit = _is_served(rules, swapped) and not rules.travel.objection(swapped)
    return "; lat and lon look swapped" if would_fit else ""

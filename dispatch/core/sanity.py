"""Refusing places and times that are well formed but cannot be meant."""

from dispatch.core.turn import RefusalError, Turn
from dispatch.model.places import Location
from dispatch.model.rules import Rules

# How far past the present each time may lie, and that limit in words.
_HORIZONS = {
    "at": (900, "15 minutes"),
    "placed_at": (86_400, "a day"),
    "ready_at": (90 * 86_400, "90 days"),
    "promised_at": (90 * 86_400, "90 days"),
}


def check_times(turn: Turn, event: object) -> None:
    for name, (horizon_s, limit) in _HORIZONS.items():
        value = getattr(event, name, None)
        if value is not None and value > turn.now + horizon_s:
            text = f"{name} is more than {limit} ahead; check the sender's clock and time zone"
            raise RefusalError(name, "in_the_future", text)


def check_location(rules: Rules, location: Location) -> None:
    if objection := unroutable(rules, location):
        raise RefusalError("location", "bad_location", objection)
    if not _is_served(rules, location):
        text = f"location is over {rules.orders.max_distance_m / 1000:g} km from every kitchen"
        if _would_fit_swapped(rules, location):
            text += "; lat and lon look swapped"
        raise RefusalError("location", "outside_service_area", text)


def unroutable(rules: Rules, location: Location) -> str | None:
    if location.form != rules.location_form:
        return f"this zone's locations are given as {rules.location_form}, not {location.form}"
    return rules.travel.objection(location)


def _is_served(rules: Rules, location: Location) -> bool:
    return any(
        rules.travel.metres(kitchen.location, location) <= rules.orders.max_distance_m
        for kitchen in rules.kitchens.values()
    )


def _would_fit_swapped(rules: Rules, location: Location) -> bool:
    if location.lon is None or abs(location.lon) > 90:
        return False
    swapped = Location(lat=location.lon, lon=location.lat)
    return not rules.travel.objection(swapped) and _is_served(rules, swapped)

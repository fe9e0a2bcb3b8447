"""Who may use a way, in which direction and how fast, going by its OpenStreetMap tags."""

import re
from collections.abc import Mapping
from typing import TypeAlias

from dispatch.travel.osm.options import USUAL_KMH, Mode

Tags: TypeAlias = Mapping[str, str]

# The most specific key comes first.
_ACCESS_KEYS: dict[Mode, tuple[str, ...]] = {
    "bicycle": ("bicycle", "vehicle", "access"),
    "car": ("motorcar", "motor_vehicle", "vehicle", "access"),
    "foot": ("foot", "access"),
}
_OPEN = {"yes", "designated", "permissive", "official", "destination", "delivery", "customers"}
_SHUT = {"no", "private", "permit", "use_sidepath", "agricultural", "forestry", "emergency", "psv"}

_CAR_KMH = {
    "motorway": 90,
    "trunk": 70,
    "primary": 50,
    "secondary": 45,
    "tertiary": 40,
    "unclassified": 30,
    "residential": 30,
    "road": 30,
    "service": 15,
    "living_street": 10,
}
_FOR_WALKERS = {"footway", "pedestrian", "platform", "corridor", "steps", "elevator"}
_TRAILS = {"path", "track", "cycleway"}
_BY_LEAVE_ONLY = {"bridleway", "busway"}
_HIGHWAYS = _CAR_KMH.keys() | _FOR_WALKERS | _TRAILS | _BY_LEAVE_ONLY
_STAIRS = ("steps", "elevator")
_ROUGH = {"sett", "cobblestone", "gravel", "unpaved", "ground", "dirt", "grass", "sand", "mud"}
_ROUGH_SHARE, _STAIRS_SHARE, _AMONG_WALKERS_KMH = 0.75, 0.5, 12
_LIMIT = re.compile(r"([1-9]\d{0,2})(?:\.\d+)? ?(mph|km/h)?")
_KM_PER_MILE = 1.609344

_WALLS = {"wall", "fence", "hedge", "retaining_wall", "ditch"}
_STILES = {"stile", "turnstile", "full-height_turnstile", "kissing_gate"}
_POSTS = {"bollard", "block", "chain", "cycle_barrier", "jersey_barrier", "planter", "bus_trap"}
_BARRIERS: dict[Mode, set[str]] = {
    "bicycle": _WALLS | _STILES,
    "car": _WALLS | _STILES | _POSTS,
    "foot": _WALLS,
}


def speeds_kmh(tags: Tags, mode: Mode) -> tuple[float, float]:
    """Along the way and against it, with zero where the mode may not go."""
    highway = tags["highway"].removesuffix("_link")
    if highway not in _HIGHWAYS:
        return 0, 0
    speed = {"bicycle": _cycling_kmh, "car": _driving_kmh, "foot": _walking_kmh}[mode]
    forward, backward = (
        speed(tags, highway, _permission(tags, mode, suffix)) * is_allowed
        for suffix, is_allowed in zip((":forward", ":backward"), _ways(tags, mode), strict=True)
    )
    return forward, backward


def blocks(tags: Tags, mode: Mode) -> bool:
    """Whether a node with a `barrier` tag stops the mode."""
    permission = _permission(tags, mode)
    return tags["barrier"] in _BARRIERS[mode] if permission is None else not permission


def has_doors(tags: Tags) -> bool:
    """Nobody delivers from a motorway or a tunnel, however near the house is."""
    is_motorway = tags["highway"].startswith("motorway") or tags.get("motorroad") == "yes"
    return not is_motorway and tags.get("tunnel") != "yes"


def _permission(tags: Tags, mode: Mode, suffix: str = "") -> bool | None:
    for key in _ACCESS_KEYS[mode]:
        values = set(tags.get(key + suffix, tags.get(key, "")).replace(" ", "").split(";"))
        if values & (_OPEN | _SHUT):
            return bool(values & _OPEN)
    return None


def _is_invited(tags: Tags, mode: Mode) -> bool:
    """A bare `access=yes` does not open a footway to cars, or a motorway to walkers."""
    return any(tags.get(key) in _OPEN for key in _ACCESS_KEYS[mode][:-1])


def _driving_kmh(tags: Tags, highway: str, permission: bool | None) -> float:
    if permission is False or highway in _STAIRS or tags.get("service") == "emergency_access":
        return 0
    if highway not in _CAR_KMH:
        return _CAR_KMH["living_street"] * _is_invited(tags, "car")
    if limit := _LIMIT.fullmatch(tags.get("maxspeed", "")):
        return min(_CAR_KMH[highway], int(limit[1]) * (_KM_PER_MILE if limit[2] == "mph" else 1))
    return _CAR_KMH[highway]


def _cycling_kmh(tags: Tags, highway: str, permission: bool | None) -> float:
    is_invited = _is_invited(tags, "bicycle")
    if permission is False or highway == "steps" or (_is_barred(tags, highway) and not is_invited):
        return 0
    if tags.get("bicycle") == "dismount" or (highway in _FOR_WALKERS and not is_invited):
        return _walking_kmh(tags, highway, _permission(tags, "foot"))
    if highway in _FOR_WALKERS:
        return _AMONG_WALKERS_KMH
    return USUAL_KMH["bicycle"] * (_ROUGH_SHARE if tags.get("surface") in _ROUGH else 1)


def _walking_kmh(tags: Tags, highway: str, permission: bool | None) -> float:
    if permission is False or (_is_barred(tags, highway) and not _is_invited(tags, "foot")):
        return 0
    return USUAL_KMH["foot"] * (_STAIRS_SHARE if highway in _STAIRS else 1)


def _is_barred(tags: Tags, highway: str) -> bool:
    """To those with no motor, unless a sign says otherwise."""
    return highway == "motorway" or highway in _BY_LEAVE_ONLY or tags.get("motorroad") == "yes"


def _ways(tags: Tags, mode: Mode) -> tuple[bool, bool]:
    """Whether one-way rules let the mode go along the way, and against it."""
    own = [tags[f"oneway:{key}"] for key in _ACCESS_KEYS[mode] if f"oneway:{key}" in tags]
    if own:
        oneway = own[0]
    elif mode == "foot" or (mode == "bicycle" and _has_contraflow(tags)):
        oneway = "no"
    else:
        is_ring = tags.get("junction") in ("roundabout", "circular")
        oneway = tags.get("oneway", "yes" if is_ring or tags["highway"] == "motorway" else "no")
    if oneway == "reversible":  # It depends on the hour.
        return False, False
    return oneway not in ("-1", "reverse"), oneway not in ("yes", "true", "1")


def _has_contraflow(tags: Tags) -> bool:
    keys = ("cycleway", "cycleway:left", "cycleway:right")
    return any(tags.get(key, "").startswith("opposite") for key in keys)

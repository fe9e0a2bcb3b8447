"""Small OpenStreetMap files, drawn in metres east and north of a spot in Helsinki."""

import math
from xml.sax.saxutils import quoteattr

from dispatch.api import Location
from dispatch.model.geometry import EARTH_RADIUS_M


def at(east_m, north_m):
    degrees = math.degrees(1 / EARTH_RADIUS_M)
    return Location(lat=round(60 + north_m * degrees, 7), lon=round(25 + east_m * degrees * 2, 7))


HOME = {"lat": 60, "lon": 25}


def way(*corners, **tags):
    return corners, {"highway": "residential"} | tags


def osm_xml(ways, tagged=None, sign=1):
    """`tagged` holds the tags of nodes by corner. In a key, __ stands for a colon."""
    tagged = tagged or {}
    corners = dict.fromkeys([*(corner for line, _ in ways for corner in line), *tagged])
    ids = {corner: sign * number for number, corner in enumerate(corners, 1)}
    lines = [_node(ids[corner], at(*corner), tagged.get(corner, {})) for corner in corners]
    for number, (line, tags) in enumerate(ways, 1):
        nodes = "".join(f'<nd ref="{ids[corner]}"/>' for corner in line)
        lines.append(f'<way id="{number}">{nodes}{_tags(tags)}</way>')
    return "\n".join(['<osm version="0.6">', *lines, "</osm>"])


def block(**tags):
    """From (0, 0) to (100, 0) it is 100 m by a way with these tags, or 1,100 m round."""
    return [way((0, 0), (50, 0), (100, 0), **tags), way((100, 0), (100, 500), (0, 500), (0, 0))]


def _node(number, place, tags):
    return f'<node id="{number}" lat="{place.lat}" lon="{place.lon}">{_tags(tags)}</node>'


def _tags(tags):
    return "".join(
        f"<tag k={quoteattr(key.replace('__', ':'))} v={quoteattr(value)}/>"
        for key, value in tags.items()
        if value
    )

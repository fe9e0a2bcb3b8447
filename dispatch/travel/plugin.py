"""Registers the built-in travel models, by the same door as anyone's.

Those that need numpy are imported only when a config chooses them.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dispatch.api import Factory, Travel, hookimpl
from dispatch.travel.graph.options import GraphOptions
from dispatch.travel.osm.options import OsmOptions
from dispatch.travel.osrm.options import OsrmOptions
from dispatch.travel.straight import Straight, StraightOptions


@hookimpl
def dispatch_travel_models() -> Iterator[Factory[Any, Travel]]:
    yield Factory("straight", StraightOptions, Straight, "Straight lines at a steady speed.")
    yield Factory("graph", GraphOptions, _graph, "Your own map, as an edge list or GraphML.")
    yield Factory("osm", OsmOptions, _osm, "The streets and addresses of an OpenStreetMap extract.")
    yield Factory("osrm", OsrmOptions, _osrm, "The answers of an OSRM routing server.")


def _graph(options: GraphOptions) -> Travel:
    from dispatch.travel.graph.model import Graph

    with _opening_files():
        return Graph.load(options)


def _osm(options: OsmOptions) -> Travel:
    from dispatch.travel.osm.model import Osm

    with _opening_files():
        return Osm(options)


def _osrm(options: OsrmOptions) -> Travel:
    from dispatch.travel.osrm.model import Osrm

    return Osrm(options)


@contextmanager
def _opening_files() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ValueError(f"{error.filename}: {error.strerror}") from None

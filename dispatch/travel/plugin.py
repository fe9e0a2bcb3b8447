"""Registers the built-in travel models, by the same door as anyone's.

Those that need numpy are imported only when a config chooses them.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dispatch.api import Factory, Travel, hookimpl
from dispatch.travel.graph.options import GraphOptions
from dispatch.travel.straight import Straight, StraightOptions


@hookimpl
def dispatch_travel_models() -> Iterator[Factory[Any, Travel]]:
    yield Factory("straight", StraightOptions, Straight, "Straight lines at a steady speed.")
    yield Factory("graph", GraphOptions, _graph, "Your own map, as an edge list or GraphML.")


def _graph(options: GraphOptions) -> Travel:
    from dispatch.travel.graph.model import Graph

    with _opening_files():
        return Graph.load(options)


@contextmanager
def _opening_files() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ValueError(f"{error.filename}: {error.strerror}") from None

"""Turning a networkx graph into the arrays that are searched and stored."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from dispatch.api import Location
from dispatch.model.geometry import coordinates, crow_flies_m
from dispatch.travel.graph.columns import number, recognised
from dispatch.travel.graph.files import AnyGraph, naming
from dispatch.travel.network.arcs import roads_of
from dispatch.travel.network.cache import Arrays
from dispatch.travel.network.network import build_network


def graph_arrays(graph: AnyGraph, speed_kmh: float) -> Arrays:
    if not graph.number_of_edges():
        raise ValueError("it has no edges")
    points = {node: _point(node, values) for node, values in graph.nodes(data=True)}
    forms = sorted({point.form for point in points.values() if point})
    if len(forms) > 1:
        raise ValueError(f"place all nodes in the same way, not by {' and by '.join(forms)}")
    network = build_network(
        np.array([coordinates(point) if point else (math.nan,) * 2 for point in points.values()]),
        roads_of(*zip(*_arcs(graph, points, speed_kmh / 3.6), strict=True)),
    )
    if len(network.ids) == 1:
        raise ValueError("no edge has a way back, so no vehicle could return to a kitchen")
    names = np.array([str(node) for node in graph])
    return network.packed("map") | {"names": names, "forms": np.array(forms, str)}


def _point(node: object, values: Mapping[str, Any]) -> Location | None:
    known = recognised(values)
    with naming(f"node {node!r}"):
        for pair in (("lat", "lon"), ("x", "y")):
            given: dict[str, Any] = {key: number(key, known[key]) for key in pair if key in known}
            if given:
                return Location(**given)
    return None


def _arcs(
    graph: AnyGraph, points: Mapping[Any, Location | None], metres_per_s: float
) -> Iterator[tuple[int, int, float, float]]:
    numbers = {node: position for position, node in enumerate(graph)}
    for tail, head, values in graph.edges(data=True):
        with naming(f"the edge from {tail!r} to {head!r}"):
            measures = _measures(recognised(values), points[tail], points[head], metres_per_s)
        yield numbers[tail], numbers[head], *measures
        if not graph.is_directed():
            yield numbers[head], numbers[tail], *measures


def _measures(
    values: Mapping[str, Any], tail: Location | None, head: Location | None, metres_per_s: float
) -> tuple[float, float]:
    """An edge's cost and its length. Either stands in for the other."""
    cost = number("seconds", values["seconds"]) * metres_per_s if "seconds" in values else None
    if "metres" in values:
        metres = number("metres", values["metres"])
    elif tail and head:
        metres = crow_flies_m(tail, head)
    elif cost is not None:
        metres = cost
    else:
        raise ValueError("give it metres or seconds, or give its nodes coordinates")
    return metres if cost is None else cost, metres

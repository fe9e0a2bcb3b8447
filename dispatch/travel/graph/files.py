"""Reading a map's files into a networkx graph."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias
from xml.etree.ElementTree import ParseError

import networkx as nx

from dispatch.spelling import suggestion
from dispatch.text import decode_text
from dispatch.travel.graph.columns import NUMBERS, is_one_way, number
from dispatch.travel.graph.lists import read_list

AnyGraph: TypeAlias = "nx.Graph[Any]"

_BARE_EDGE = ("from", "to", "metres")


def read_graph(file: Path, nodes: Path | None) -> AnyGraph:
    with naming(file):
        data = file.read_bytes()
        is_xml = file.suffix.lower() in (".graphml", ".xml") or b"<graphml" in data[:2000]
        graph = _graphml(data) if is_xml else _edge_list(decode_text(data))
    if nodes:
        with naming(nodes):
            _place_nodes(graph, decode_text(nodes.read_bytes()))
    return graph


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Say where the problem is."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from None


def _graphml(data: bytes) -> AnyGraph:
    try:
        graph: AnyGraph = nx.parse_graphml(data)  # type: ignore[call-overload]
    except (ParseError, nx.NetworkXError, LookupError, TypeError) as error:
        raise ValueError(f"it is not valid GraphML: {error}") from None
    if "4326" in str(graph.graph.get("crs")):  # OSMnx calls its degrees x and y.
        for _, values in graph.nodes(data=True):
            values.update(lon=values.pop("x", None), lat=values.pop("y", None))
    for _, values in graph.nodes(data=True):
        values.update(graph.graph.get("node_default", {}) | values)
    for _, _, values in graph.edges(data=True):
        values.update(graph.graph.get("edge_default", {}) | values)
    return graph


def _edge_list(text: str) -> AnyGraph:
    graph: AnyGraph = nx.MultiDiGraph()
    for line, row in read_list(text, needed=("from", "to"), unheaded=_BARE_EDGE):
        with naming(f"line {line}"):
            measures = _numbers(row)
            graph.add_edge(row["from"], row["to"], **measures)
            if not is_one_way(str(row.get("oneway", ""))):
                graph.add_edge(row["to"], row["from"], **measures)
    return graph


def _place_nodes(graph: AnyGraph, text: str) -> None:
    placed: dict[str, dict[str, float]] = {}
    for line, row in read_list(text, needed=("id",)):
        with naming(f"line {line}"):
            name, point = row["id"], _numbers(row)
            if name not in graph:
                raise ValueError(f"no edge leads to node {name!r}{suggestion(name, graph)}")
            if placed.setdefault(name, point) != point:
                raise ValueError(f"node {name!r} is already somewhere else")
            graph.add_node(name, **point)


def _numbers(row: dict[str, Any]) -> dict[str, float]:
    return {column: number(column, row[column]) for column in NUMBERS if column in row}

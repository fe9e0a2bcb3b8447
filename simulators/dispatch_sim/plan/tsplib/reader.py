"""From a TSPLIB or CVRPLIB file to a batch, with the depot as its kitchen."""

import re
from pathlib import Path

import numpy as np

from dispatch.errors import InputError
from dispatch.spelling import suggestion
from dispatch.text import decode_text
from dispatch_sim.plan.batch import Batch, Point, check_room, check_size
from dispatch_sim.plan.tsplib.distances import FROM_POINTS, degrees, explicit
from dispatch_sim.plan.tsplib.sections import Sections, read_sections
from dispatch_strategies.routers.tours.problem import Matrix, Problem

_SUFFIXES = (".tsp", ".atsp", ".vrp")
_SIGN = re.compile(rb"^\s*(DIMENSION|EDGE_WEIGHT_TYPE)\s*:", re.MULTILINE)
_HEAD_BYTES = 4096
_TYPES = ("TSP", "ATSP", "CVRP", "ACVRP")
_POINTS, _DISPLAY = "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"
_KNOWN = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_SECTION"),
    *(_POINTS, _DISPLAY, "DEMAND_SECTION", "DEPOT_SECTION"),
)


def is_tsplib(path: Path) -> bool:
    if path.suffix.lower() in _SUFFIXES:
        return True
    try:
        with path.open("rb") as file:
            return bool(_SIGN.search(file.read(_HEAD_BYTES).replace(b"\0", b"")))
    except OSError:
        return False


def read_tsplib(path: Path, capacity: int | None = None) -> Batch:
    """A `capacity` replaces the file's."""
    try:
        return _batch(read_sections(_text_of(path.read_bytes())), capacity)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None


def _text_of(data: bytes) -> str:
    """Only names and comments can be other than ASCII, so a code page does no harm."""
    if b"\0" not in data:
        data = data.decode(errors="replace").encode()
    return decode_text(data)


def _batch(file: Sections, capacity: int | None) -> Batch:
    _check_kind(file)
    nodes = _nodes(file)
    depot = _depot(file, nodes)
    names = [depot, *(node for node in nodes if node != depot)]
    rows = [nodes.index(name) for name in names]
    sizes = [1] * len(nodes)
    if "CVRP" in file.word("TYPE") or "CAPACITY" in file.keywords or "DEMAND_SECTION" in file.lines:
        capacity, sizes = capacity or file.count("CAPACITY"), _demands(file, nodes)
    sizes = [0, *(sizes[row] for row in rows[1:])]
    check_room(names, sizes, capacity)
    costs = _costs(file, nodes)[np.ix_(rows, rows)]
    np.fill_diagonal(costs, 0)
    points = _points(file, nodes)
    return Batch(
        names=names,
        problem=Problem(costs, capacity, sizes),
        points=[points[row] for row in rows] if points else None,
    )


def _check_kind(file: Sections) -> None:
    """A limit that was passed over in silence would make the routes wrong."""
    if file.word("TYPE") not in ("", *_TYPES):
        raise ValueError(f"TYPE is {file.word('TYPE')}; it may be {', '.join(_TYPES)}")
    for key in (*file.keywords, *file.lines):
        if key not in _KNOWN:
            advice = suggestion(key, _KNOWN) or "; remove it to plan without it"
            raise ValueError(f"{key} is not supported{advice}")


def _nodes(file: Sections) -> range:
    """They count from 1, though some programs write them from 0."""
    count = file.count("DIMENSION")
    if count == 1:
        raise ValueError("it has no stop but the depot")
    check_size(count - 1)
    listed = (file.lines.get(section, ()) for section in (_POINTS, "DEMAND_SECTION"))
    first = 0 if any(line.values[0] == 0 for lines in listed for line in lines) else 1
    return range(first, first + count)


def _depot(file: Sections, nodes: range) -> int:
    if "DEPOT_SECTION" not in file.lines:
        return nodes[0]
    depots = [node for node in file.numbers("DEPOT_SECTION") if node != -1]
    if len(depots) != 1 or depots[0] not in nodes:
        raise ValueError(f"DEPOT_SECTION must name one node from {nodes[0]} to {nodes[-1]}")
    return int(depots[0])


def _demands(file: Sections, nodes: range) -> list[int]:
    demands = [demand for (demand,) in file.by_node("DEMAND_SECTION", nodes, 1)]
    for node, demand in zip(nodes, demands, strict=True):
        if demand < 0 or demand % 1:
            raise ValueError(f"node {node} has a demand of {demand:g}, which is not a count")
    return [int(demand) for demand in demands]


def _costs(file: Sections, nodes: range) -> Matrix:
    kind = file.word("EDGE_WEIGHT_TYPE")
    if kind == "EXPLICIT":
        weights = file.numbers("EDGE_WEIGHT_SECTION")
        return explicit(weights, file.word("EDGE_WEIGHT_FORMAT"), len(nodes))
    if kind not in FROM_POINTS:
        known = ", ".join((*FROM_POINTS, "EXPLICIT"))
        raise ValueError(f"EDGE_WEIGHT_TYPE is {kind or 'missing'}; it may be {known}")
    return FROM_POINTS[kind](_coordinates(file, _POINTS, nodes))


def _points(file: Sections, nodes: range) -> list[Point] | None:
    section = next((name for name in (_DISPLAY, _POINTS) if name in file.lines), None)
    if section is None:
        return None
    points = _coordinates(file, section, nodes)
    if section == _POINTS and file.word("EDGE_WEIGHT_TYPE") == "GEO":
        lat, lon = degrees(points).T
        points = np.column_stack((lon * np.cos(np.radians(lat.mean())), lat))
    return [(x, y) for x, y, *_ in points.tolist()]


def _coordinates(file: Sections, section: str, nodes: range) -> Matrix:
    is_solid = section == _POINTS and file.word("EDGE_WEIGHT_TYPE") == "EUC_3D"
    return np.array(file.by_node(section, nodes, 3 if is_solid else 2))

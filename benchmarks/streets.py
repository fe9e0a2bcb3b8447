"""Routing on streets: its cost on a large map, and its agreement with a real OSRM server."""

import random
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from dispatch.api import Location, Travel
from dispatch.travel.network.network import Network
from dispatch.travel.osm.extract import read_extract
from dispatch.travel.osm.houses import house_arrays
from dispatch.travel.osm.model import Osm
from dispatch.travel.osm.options import USUAL_KMH, Mode, OsmOptions
from dispatch.travel.osrm.client import Client
from dispatch.travel.table import METRES

Row = Sequence[str]

OSRM = Path(sys.prefix, "osrm", "osrm")
"""Where .ci/install-osrm puts it."""
HELSINKI = "osm/Helsinki.osm.pbf"

_SIDE = 317  # Junctions along each side, for just over 100,000 in all.
_BLOCK_LAT, _BLOCK_LON = 0.0009, 0.0018
_OPEN_ORDERS, _NEW_ORDERS, _PAIRS = 200, 50, 200


def large_map(_data: Path, _workers: int) -> Iterator[Row]:
    """In CPU time, with orders all over the map."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        options = OsmOptions(file=folder / "grid.osm", cache=folder)
        options.file.write_text("\n".join(_grid(random.Random(0))))
        build_s, load_s = _cpu_s(partial(Osm, options)), _cpu_s(partial(Osm, options))
        travel = Osm(options)
        (stored,) = folder.glob("*.npz")
        with np.load(stored) as arrays:
            roads = {mode: Network.unpacked(arrays, mode).roads for mode in USUAL_KMH}
    yield f"{_SIDE**2:,} junctions", "Median, ms", "Worst, ms", "Plain Dijkstra over this"
    for mode, arcs in roads.items():
        plain = csr_array((arcs.costs, arcs.heads, arcs.starts), (len(arcs.starts) - 1,) * 2)
        search_s = median(
            _cpu_s(partial(dijkstra, plain, indices=[n])) for n in range(0, 9000, 999)
        )
        orders, positions = _routing_s(travel, mode, random.Random(1))
        for label, times, searches in (("order", orders, 2), ("position", positions, 1)):
            figures = (1000 * median(times), 1000 * max(times), searches * search_s / median(times))
            yield f"a new {label}, {mode}", *(f"{figure:.1f}" for figure in figures)
    yield "loading from the cache", f"{1000 * load_s:.0f}", "", ""
    yield "building, the first time", f"{1000 * build_s:.0f}", "", ""


def against_osrm(data: Path, _workers: int) -> Iterator[Row]:
    yield f"Median gap over {_PAIRS} pairs", "Door to door", "To OSRM's street distance"
    for mode in USUAL_KMH:
        with tempfile.TemporaryDirectory() as name:
            ours = Osm(OsmOptions(file=data / HELSINKI, profile=mode, cache=Path(name)))
            with osrm_server(osrm_data(data / HELSINKI, mode, Path(name))) as url:
                for label, places in sample_places(data / HELSINKI).items():
                    gaps = median_gaps(ours, url, places)
                    yield f"{mode}, {label}", *(f"{gap:.1%}" for gap in gaps)


def sample_places(file: Path) -> dict[str, list[Location]]:
    rng, doors = random.Random(0), house_arrays(read_extract(file))["doors"]
    (south, west), (north, east) = doors.min(axis=0).tolist(), doors.max(axis=0).tolist()
    return {
        "addresses": [Location(lat=lat, lon=lon) for lat, lon in doors.tolist()],
        "any points": [
            Location(lat=rng.uniform(south, north), lon=rng.uniform(west, east)) for _ in doors
        ],
    }


def median_gaps(ours: Travel, url: str, places: Sequence[Location]) -> tuple[float, float]:
    """Over seeded pairs that OSRM can route: with the stretches to the doors, and without.

    Our distances include those stretches. OSRM reports them apart.
    """
    rng, theirs, gaps = random.Random(0), Client(url, timeout_s=60), list[Sequence[float]]()
    while len(gaps) < _PAIRS:
        origin, end = rng.sample(places, 2)
        cells, away_m = theirs.table([origin], [end])
        if 0 < (street_m := cells.item(METRES)) < np.inf:
            whole_m = street_m + sum(away_m.values())
            gaps.append([abs(ours.metres(origin, end) / each - 1) for each in (whole_m, street_m)])
    to_whole, to_street = map(median, zip(*gaps, strict=True))
    return to_whole, to_street


def osrm_data(extract: Path, mode: Mode, folder: Path, *flags: str) -> Path:
    """Prepare an extract with OSRM's own profile for the mode."""
    link, data = folder / f"{mode}{''.join(extract.suffixes)}", folder / f"{mode}.osrm"
    link.symlink_to(extract.absolute())
    run = partial(subprocess.run, check=True, capture_output=True)
    run([OSRM / "bin/osrm-extract", "-t1", "-p", OSRM / f"share/profiles/{mode}.lua", *flags, link])
    run([OSRM / "bin/osrm-contract", "-t1", data])
    return data


@contextmanager
def osrm_server(data: Path, *flags: str, port: int = 0) -> Iterator[str]:
    """The address of a server on loopback."""
    with socket.create_server(("127.0.0.1", port)) as unused:
        port = unused.getsockname()[1]
    command = [f"{OSRM}/bin/osrm-routed", "-t1", "-i127.0.0.1", f"-p{port}", *flags, str(data)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server:
        try:
            while not _is_listening(port):
                if server.poll() is not None:
                    raise RuntimeError("osrm-routed did not start")
                time.sleep(0.02)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


def _is_listening(port: int) -> bool:
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True
    return False


def _routing_s(travel: Travel, mode: Mode, rng: random.Random) -> tuple[list[float], list[float]]:
    """Each new order is routed to and from all the open ones, and each position to them."""

    def anywhere() -> Location:
        north, east = rng.uniform(0, _SIDE - 1), rng.uniform(0, _SIDE - 1)
        return Location(lat=60 + north * _BLOCK_LAT, lon=25 + east * _BLOCK_LON)

    places, orders, positions = [anywhere() for _ in range(_OPEN_ORDERS)], [], []
    travel.seconds_matrix(places, places, mode)
    for _ in range(_NEW_ORDERS):
        places.append(anywhere())
        orders.append(_cpu_s(partial(travel.seconds_matrix, places, places, mode)))
        del places[0]
        positions.append(_cpu_s(partial(travel.seconds_matrix, [anywhere()], places, mode)))
    return orders, positions


def _grid(rng: random.Random) -> Iterator[str]:
    """Uneven blocks of about 100 m. Every tenth street is a main road, and a third are one-way."""
    yield '<osm version="0.6">'
    ids = np.arange(1, _SIDE**2 + 1).reshape(_SIDE, _SIDE)
    for (row, column), node in np.ndenumerate(ids):
        lat = 60 + (row + rng.uniform(-0.3, 0.3)) * _BLOCK_LAT
        lon = 25 + (column + rng.uniform(-0.3, 0.3)) * _BLOCK_LON
        yield f'<node id="{node}" lat="{lat:.7f}" lon="{lon:.7f}"/>'
    for number, street in enumerate([*ids, *ids.T], 1):
        highway = "residential" if number % 10 else "secondary"
        oneway = rng.choices(["no", "yes", "-1"], [4, 1, 1])[0]
        yield f'<way id="{number}">'
        yield from (f'<nd ref="{node}"/>' for node in street)
        yield f'<tag k="highway" v="{highway}"/><tag k="oneway" v="{oneway}"/></way>'
    yield "</osm>"


def _cpu_s(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started

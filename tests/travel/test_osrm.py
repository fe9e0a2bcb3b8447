"""Against a real server, and against a stand-in for the ways in which one can misbehave."""

import asyncio
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

from benchmarks.streets import osrm_data, osrm_server
from dispatch.api import Location
from dispatch.daemon.broker import free_port
from dispatch.errors import InputError
from dispatch.model.geometry import crow_flies_m
from dispatch.travel.osrm.client import Client
from dispatch.travel.osrm.model import Osrm
from dispatch.travel.osrm.options import OsrmOptions
from tests.support.probe import eventually
from tests.travel.maps import HOME, at, block, osm_xml, way

WEST, EAST, ISLAND, SEA = at(10, 0), at(90, 0), at(3050, 0), at(0, -2000)
ESTIMATE_M = pytest.approx(80 * 1.3, abs=0.5)
ROUND_THE_BLOCK_M = pytest.approx(1120, rel=0.01)


@pytest.fixture(scope="module")
def prepared(_osrm_programs, tmp_path_factory):
    extract = tmp_path_factory.mktemp("osrm") / "map.osm"
    island = way((3000, 0), (3100, 0))
    extract.write_text(osm_xml([*block(oneway="yes"), way((0, 0), (-50, 0)), island]))
    return {mode: osrm_data(extract, mode, extract.parent) for mode in ("car", "foot")}


@pytest.fixture(scope="module")
def url(prepared):
    with osrm_server(prepared["car"]) as url:
        yield url


@pytest.fixture
def tables(monkeypatch):
    """The shape of each table that is asked for."""
    shapes, ask = [], Client.table

    def table(client, origins, ends):
        shapes.append((len(origins), len(ends)))
        return ask(client, origins, ends)

    monkeypatch.setattr(Client, "table", table)
    return shapes


def osrm(url, **keys):
    travel = Osrm(OsrmOptions(url=url, **{"timeout_s": 60} | keys))
    travel.settle([WEST])
    return travel


def test_ways_are_the_servers(url):
    travel = osrm(url, round_up_s=60)
    assert travel.metres(WEST, EAST) == pytest.approx(80, abs=1)
    assert travel.metres(EAST, WEST, "unheard-of") == ROUND_THE_BLOCK_M
    assert travel.seconds_matrix([WEST], [WEST, EAST]).tolist() == [[0, 60]]
    assert (travel.seconds(WEST, EAST), travel.seconds(SEA, SEA)) == (60, 0)
    assert crow_flies_m(travel.along(EAST, WEST, 0.5), at(50, 500)) < 1
    assert travel.path(EAST, WEST)[0] == EAST
    assert travel.trouble() is None


def test_a_profile_may_have_a_server_of_its_own(url, prepared):
    with osrm_server(prepared["foot"]) as on_foot:
        travel = osrm(url, urls={"foot": on_foot})
        assert travel.metres(EAST, WEST, "foot") == pytest.approx(80, abs=1)
        assert travel.metres(EAST, WEST) == ROUND_THE_BLOCK_M


def test_a_large_table_is_asked_for_in_parts_and_only_once(url, tables):
    travel, places = osrm(url), [at(0, 3 * step) for step in range(1, 121)]
    expected = 3 * abs(np.subtract.outer(range(120), range(120)))
    assert np.allclose(travel.metres_matrix(places, places), expected, atol=2)
    assert tables == [(100, 100), (100, 20), (20, 100), (20, 20)]
    travel.seconds(places[7], places[110])
    travel.seconds_matrix([*places, EAST], [*places, EAST])
    assert sum(rows * columns for rows, columns in tables[4:]) == 121 + 120


def test_a_servers_tighter_limits_are_lived_with(prepared):
    with osrm_server(prepared["car"], "--max-table-size=3", "--default-radius=50") as url:
        travel = osrm(url)
        places = [EAST, WEST, SEA, *(at(0, 9 * step) for step in range(9))]
        assert travel.metres_matrix(places, places)[0, 1] == ROUND_THE_BLOCK_M
        assert travel.trouble() is None


def test_single_questions_about_many_places_take_few_requests(url, tables):
    travel, places = osrm(url), [at(0, 9 * step) for step in range(20)]
    assert sum(travel.seconds(a, b) > 0 for a in places for b in places) == 20 * 19
    assert len(tables) <= 2 * 20


def test_a_null_concerns_that_place_alone(url):
    travel = osrm(url)
    metres = travel.metres_matrix([ISLAND, EAST], [WEST])
    assert metres.tolist() == [[pytest.approx(3040 * 1.3, abs=1)], [ROUND_THE_BLOCK_M]]
    assert travel.seconds(WEST, ISLAND) == pytest.approx(3040 * 1.3 / 5, abs=1)
    assert travel.path(WEST, ISLAND) == (WEST, ISLAND)
    assert "knows no way there" in travel.objection(ISLAND)
    assert "m from the nearest street" in travel.objection(SEA)
    assert "needs lat and lon" in travel.objection(Location(node="a"))
    assert [travel.objection(WEST), travel.objection(EAST), travel.trouble()] == [None] * 3


async def test_the_event_loop_gets_an_estimate_now_and_the_truth_later(url, monkeypatch):
    travel, may_answer, fetch = osrm(url), threading.Event(), Client._fetch
    monkeypatch.setattr(Client, "_fetch", lambda *args: may_answer.wait(30) and fetch(*args))
    estimates = travel.metres_matrix([EAST], [WEST])
    assert travel.metres(EAST, WEST) == ESTIMATE_M
    assert (travel.path(EAST, WEST), travel.objection(ISLAND)) == ((EAST, WEST), None)
    may_answer.set()
    await eventually(lambda: travel.objection(ISLAND))
    assert travel.metres(EAST, WEST) == ROUND_THE_BLOCK_M
    assert len(travel.path(EAST, WEST)) > 2
    assert estimates.item() == ESTIMATE_M
    await eventually(lambda: "routing" not in [each.name for each in threading.enumerate()])


async def test_estimates_stand_in_until_the_server_is_back(prepared):
    port = free_port()
    travel = osrm(f"http://127.0.0.1:{port}", retry_s=0.01)
    assert await asyncio.to_thread(travel.metres, EAST, WEST) == ESTIMATE_M
    assert f":{port} cannot be reached (Connection refused)" in travel.trouble()
    assert travel.objection(ISLAND) is None
    with osrm_server(prepared["car"], port=port):
        await eventually(lambda: travel.trouble() is None)
        assert await asyncio.to_thread(travel.metres, EAST, WEST) == ROUND_THE_BLOCK_M
    assert travel.metres(EAST, WEST) == ROUND_THE_BLOCK_M


@pytest.fixture
def stand_in():
    """It sends its `body`, or with none stays silent."""
    is_over = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            if server.body is None:
                is_over.wait()
            else:
                self.wfile.write(server.body)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        is_over.set()
        server.shutdown()


def answer(**fields):
    return b"HTTP/1.0 200 OK\r\n\r\n" + json.dumps({"code": "Ok"} | fields).encode()


@pytest.mark.parametrize(
    ("body", "trouble"),
    [
        (None, "did not answer within 0.05 s"),
        (b"", "cannot be reached"),
        (b"SSH-2.0\r\n", "cannot be reached"),
        (b"HTTP/1.0 502 Bad Gateway\r\n\r\n<html>", "did not answer as OSRM does (HTTP 502)"),
        (answer(code="InvalidQuery", message="No"), "said 'InvalidQuery: No'"),
        (answer(code="TooBig"), "said 'TooBig"),
        (answer(), "did not answer as OSRM does"),
        (answer(durations=[[1e99]], distances=[["far"]]), "did not answer as OSRM does"),
        (answer(durations=[[]], distances=[[]]), "sent a table of the wrong size"),
    ],
    ids=range(9),
)
def test_a_bad_answer_brings_estimates_and_is_not_waited_for_again(stand_in, tables, body, trouble):
    stand_in.body = body
    keys = {"timeout_s": 60 if body is not None else 0.05, "retry_s": 600}
    travel = osrm(f"http://127.0.0.1:{stand_in.server_port}", **keys)
    assert travel.metres_matrix([EAST], [WEST]).item() == travel.metres(WEST, EAST) == ESTIMATE_M
    assert trouble in travel.trouble()
    assert len(tables) == 1


@pytest.mark.parametrize(
    "url",
    ["127.0.0.1:5000", "ftp://127.0.0.1", "http://", "http://127.0.0.1:x", "http://a:b@[::1]"],
)
def test_a_bad_url_is_a_config_error(configured, url):
    with pytest.raises(InputError, match=r"travel\.url: must be http"):
        configured(HOME, model="osrm", url=url)

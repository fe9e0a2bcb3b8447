import networkx as nx
import pytest

from dispatch.api import Location
from dispatch.errors import InputError
from dispatch.testing import point
from dispatch.travel.graph import model

A, C = Location(node="a"), Location(node="c")


@pytest.fixture
def load(configured, tmp_path):
    def load(edges, nodes=None, name="map.csv", kitchen=None):
        keys = {}
        for key, file, content in (("file", name, edges), ("nodes", "nodes.csv", nodes)):
            if content is not None:
                data = content if isinstance(content, bytes) else content.encode()
                (tmp_path / file).write_bytes(data)
                keys[key] = file
        return configured(kitchen or {"node": "a"}, model="graph", **keys)

    return load


@pytest.mark.parametrize(
    "edges",
    [
        "from,to,metres\na,b,100.5\nb,c,1200\n",
        "a b 100.5\n# A comment\n\nb\tc   1200",
        "a,b,100.5\nb,c,1200",
        'a,b,100.5\nb,c,"1,200"',
        "a;b;100,5\nb;c;1.200",
        "a;b;100,5\nb;c;1\u00a0200,0",
        "a b 100.5\nb start 200\nstart end 500\nend c 500",
        "a b {'weight': 100.5}\nb c {'weight': 1200, 'colour': 'red'}",
        "Our streets;;\r\n\r\nSource;TARGET;Length (m)\r\na;b;100,5\r\n;;\r\n b ;c;1200\r\n",
        'street,metres,to,from,\n"Quay, north","100.5",b,a,\nMill,1.2E3,c,b,\n',
        "from\tto\tmetres\na\tb\t100.5\nb\tc\t1200\n".encode("utf-16"),
        "from,to,metres\na,b,100.5\nb,c,1200\nb,c,5000\nb,b,1\n".encode("utf-8-sig"),
    ],
)
def test_an_edge_list_is_read_however_it_was_saved(load, edges):
    travel = load(edges)
    assert travel.metres(A, C) == travel.metres(C, A) == 1300.5
    assert travel.is_tree


def test_an_edge_may_be_one_way_or_have_its_own_time(load):
    travel = load("from,to,metres,seconds,oneway\na,c,100,,yes\na,b,100,7,no\nb,c,100,,\n")
    assert (travel.metres(A, C), travel.metres(C, A)) == (100, 200)
    assert (travel.seconds(A, C), travel.seconds(C, A)) == (20, 27)


def test_a_list_of_nodes_lets_places_be_coordinates(load):
    travel = load(
        "from,to\na,b\nb,c", "id,x,y\na,\u22125,0\nb,100,0\nc,100,100", kitchen={"x": 0, "y": 0}
    )
    assert travel.metres(point(0, 0), point(100, 40)) == pytest.approx(140)


def test_graphml_gives_lengths_directions_and_coordinates(load):
    graph = nx.cycle_graph("abc", nx.MultiDiGraph)
    graph.graph["crs"] = "epsg:4326"
    for name, lat in zip("abc", ("60.0", "60.001", "60.002"), strict=True):
        graph.add_node(name, y=lat, x="25.0")
    graph.edges["c", "a", 0]["length"] = "500.0"
    travel = load("\n".join(nx.generate_graphml(graph)), name="map.graphml")
    assert (travel.metres(A, C), travel.metres(C, A)) == (pytest.approx(222.4, abs=0.1), 500)
    assert travel.point(C) == Location(lat=60.002, lon=25)


@pytest.mark.parametrize(
    ("edges", "nodes", "message"),
    [
        ("", None, "map.csv: it is empty"),
        ("from,to,metres\n", None, "map.csv: it has no edges"),
        ("from,to,metres\na,b,1\nb,c,far", None, "map.csv: line 3: metres must be a number"),
        ("a b -1", None, "line 1: metres must be a number from 0"),
        ("a;b;1,5\nb;c;2.5x", None, "line 2: metres must be a number"),
        ("a b nan", None, "line 1: metres must be a number"),
        ("a b 1\nb c", None, "the edge from 'b' to 'c': give it metres or seconds"),
        ("a b 1\nb", None, "line 2 has no 'to'"),
        ("from,to,metres\na,b,1,5", None, "line 2 has more than 3 cells"),
        ("from;to;metres\na;b;1.200\nb;c;300", None, "line 2: metres '1.200' is ambiguous"),
        ('from,to,metres\na,b,"1,200"', None, "line 2: metres '1,200' is ambiguous"),
        ("from,to,metres,oneway\na,b,1,maybe", None, "line 2: oneway must be yes or no"),
        ("from,to,metres,oneway\na,b,1,yes", None, "no edge has a way back"),
        ("from,to,Length (km)\na,b,1", None, "'Length (km)' must be in metres"),
        ("from,to,metres,minutes\na,b,1,1", None, "'minutes' must be in seconds"),
        ("from,to,metres\na,b\0,1\nb,c,1", None, "NUL"),
        ("a b {'weight': 1}\nb c {oops}", None, "line 2 is not like the first"),
        ("a töölö 1".encode("cp1252"), None, "line 1 is not UTF-8"),
        ("<graphml><graph>", None, "map.csv: it is not valid GraphML"),
        ("b c 1", None, "'k' cannot be reached: the map has no node 'a'"),
        ("a b 1", "a,0,0", "nodes.csv: no line names the column id"),
        ("a b 1", "id,x,y\nz,0,0", "nodes.csv: line 2: no edge leads to node 'z'"),
        ("a b 1", "id,x,y\na,0,0\na,1,1", "line 3: node 'a' is already somewhere else"),
        ("a b 1", "id,x,y\na,0,", "node 'a': give either"),
        ("a b 1", "id,lat,lon\na,91,0", "line 2: lat must be a number from -90 to 90"),
        ("a b 1", "id,x,y,lat,lon\na,0,0,,\nb,,,1,1", "place all nodes in the same way"),
    ],
)
def test_a_bad_map_is_a_config_error_that_names_the_cause(load, edges, nodes, message):
    with pytest.raises(InputError) as error:
        load(edges, nodes)
    assert message in str(error.value)


def test_a_missing_map_is_named(configured):
    with pytest.raises(InputError, match=r"gone\.csv: No such file"):
        configured({"node": "a"}, model="graph", file="gone.csv")


def test_a_cached_graph_follows_its_files_and_its_speed(configured, tmp_path, monkeypatch):
    monkeypatch.setattr(model, "_WORTH_CACHING_BYTES", 0)
    (tmp_path / "edges").write_text("from,to,seconds\na,b,10\nb,c,")

    def seconds(c_at, speed_kmh):
        (tmp_path / "nodes").write_text(f"id,x,y\nb,0,0\nc,{c_at},0")
        keys = {"file": "edges", "nodes": "nodes", "speed_kmh": speed_kmh, "cache": "built"}
        return configured({"node": "a"}, model="graph", **keys).seconds(A, C)

    answers = [seconds(100, 18), seconds(200, 18), seconds(200, 36), seconds(100, 18)]
    assert answers == [30, 50, 30, 30]
    assert len(list((tmp_path / "built").iterdir())) == 3

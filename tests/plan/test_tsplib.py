import math

import numpy as np
import pytest
import vrplib

from dispatch.errors import InputError
from dispatch_sim.plan.tsplib.reader import is_tsplib, read_tsplib

SQUARE = """NAME : square
COMMENT : no EOF in a comment ends the file
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 5
NODE_COORD_SECTION
1 0 0
2 0 2.5
3 6 2.5
4 6 0
DEMAND_SECTION
1 2
2 0
3 3
4 1
DEPOT_SECTION
2
-1
EOF
"""
MATRIX = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "a.vrp").write_bytes(text.encode(encoding))
        return read_tsplib(tmp_path / "a.vrp", **options)

    return read


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (SQUARE, "utf-8-sig"),
        (SQUARE.replace("\n", "\r\n"), "utf-16"),
        (SQUARE.replace("square", "Grötschel"), "cp1252"),
        (SQUARE.lower().replace(" ", "\t").replace("\n", " \n\n").replace("eof \n", ""), "utf-8"),
        (SQUARE.replace("1 0 0\n2 0 2.5", "2 0.0e0 25e-1\n1 0 0"), "utf-8"),
    ],
)
def test_the_depot_comes_first_and_halves_round_up(read, text, encoding):
    batch = read(text, encoding)
    assert (batch.names, batch.points[0]) == ([2, 1, 3, 4], (0, 2.5))
    assert (batch.problem.sizes, batch.problem.capacity) == ([0, 2, 3, 1], 5)
    assert batch.problem.costs[0].tolist() == [0, 3, 6, 7]


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "9999 1 2 3 1 9999\n4 5 2 4 9999 6 3 5 6 9999"),
        ("UPPER_ROW", "1 2 3\n4 5\n6"),
        ("LOWER_ROW", "1\n2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_each_layout_of_a_matrix(read, layout, weights):
    head = "TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT"
    batch = read(f"{head}\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{weights}")
    assert batch.problem.costs.tolist() == MATRIX
    assert (batch.problem.capacity, batch.points) == (None, None)


@pytest.mark.parametrize(
    ("kind", "far", "distance"),
    [
        ("EUC_2D", "30 11", 32),
        ("FLOOR_2D", "30 11", 31),
        ("CEIL_2D", "30 1", 31),
        ("MAN_2D", "30 11", 41),
        ("MAX_2D", "30 11", 30),
        ("ATT", "30 11", 11),
        ("GEO", "0 -10.30", math.floor(6378.388 * math.radians(10.5)) + 1),
    ],
)
def test_each_rule_for_distance(read, kind, far, distance):
    batch = read(f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n0 0 0\n1 {far}")
    assert batch.problem.costs.tolist() == [[0, distance], [distance, 0]]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (SQUARE, "", "DIMENSION must be a whole number above zero, and it is missing"),
        (SQUARE, "hello", "line 1: expected KEYWORD : VALUE"),
        ("CVRP", "VRPTW", "TYPE is VRPTW"),
        ("CAPACITY : 5", "CAPACITY : 5\nDISTANCE : 9", "DISTANCE is not supported; remove it"),
        ("CAPACITY", "CAPACTY", "did you mean 'CAPACITY'"),
        ("CAPACITY : 5\n", "", "CAPACITY must be"),
        ("CAPACITY : 5", "CAPACITY : 2", "stop 3 has a size of 3, and a vehicle holds 2"),
        ("CAPACITY : 5", "CAPACITY : 5\nCAPACITY : 6", "line 7: CAPACITY is given twice"),
        ("DIMENSION : 4", "DIMENSION : 5", "lacks node 5"),
        ("DIMENSION : 4", "DIMENSION : 3", "line 16: node 4 is not from 1 to 3"),
        ("DIMENSION : 4", "DIMENSION : 1", "no stop but the depot"),
        ("DIMENSION : 4", "DIMENSION : 85900", "may have 3000 stops"),
        ("EUC_2D", "XRAY1", "EDGE_WEIGHT_TYPE is XRAY1"),
        ("EUC_2D", "EXPLICIT", "no EDGE_WEIGHT_SECTION"),
        ("3 6 2.5", "3 6 2,5", "line 10: '2,5' is not a number"),
        ("3 6 2.5", "3 6 nan", "line 10: 'nan' is not a number"),
        ("3 6 2.5", "3 6", "line 10: NODE_COORD_SECTION needs a node and 2 more"),
        ("3 6 2.5", "2 6 2.5", "line 10: node 2 is in NODE_COORD_SECTION twice"),
        ("3 3", "3 -3", "node 3 has a demand of -3"),
        ("2\n-1", "2\n3\n-1", "must name one node"),
    ],
)
def test_a_fault_is_named(read, old, new, words):
    with pytest.raises(InputError, match=words):
        read(SQUARE.replace(old, new))


def test_the_format_is_known_by_its_keywords_under_any_name(tmp_path):
    (tmp_path / "square.txt").write_text(SQUARE)
    (tmp_path / "orders.txt").write_text("id,x,y,dimension\nA,1,2,3\n")
    assert [is_tsplib(tmp_path / name) for name in ("square.txt", "orders.txt")] == [True, False]


def test_published_solutions_cost_what_they_say(data):
    files = sorted((data / "cvrplib").glob("*.vrp"))
    assert len(files) > 27
    for file in files:
        problem, best = read_tsplib(file).problem, vrplib.read_solution(file.with_suffix(".sol"))
        assert problem.length(best["routes"]) == best["cost"]
        assert np.array_equal(problem.sizes, vrplib.read_instance(file, "vrplib", False)["demand"])

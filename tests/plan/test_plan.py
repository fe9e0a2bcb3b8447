"""`dispatch plan`, in this process for speed, and against published optima."""

import json
import random
from itertools import combinations
from statistics import fmean
from xml.etree import ElementTree

import pytest

from benchmarks.routing import best_latencies, best_routings, optimal_tours
from dispatch.errors import InputError
from dispatch_sim.plan import command, methods
from tests.support.commands import dispatch, in_process

LINE = """TYPE : TSP
DIMENSION : 5
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 10 0
3 20 0
4 -15 0
5 -40 0
"""
ORDERS = """id,kitchen,kitchen_x,kitchen_y,x,y,size
<b>&1,west,0,0,0,1500,1
A2,west,0,0,0,3000,3
A3,west,0,0,-600,0,2
B1,east,5000,0,5000,900,1
"""
SVG = "{http://www.w3.org/2000/svg}"


def run(*arguments):
    return in_process(command.plan, *arguments).stdout


def plan(*arguments):
    return json.loads(run(*arguments, "--json"))


def stops(report):
    return sorted(sorted(route["stops"]) for route in report["routes"])


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "line.tsp").write_text(LINE)
    (tmp_path / "orders.csv").write_text(ORDERS)


def write_matrix(path, rows):
    head = f"DIMENSION: {len(rows)}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX"
    weights = "\n".join(" ".join(map(str, row)) for row in rows)
    path.write_text(f"{head}\nEDGE_WEIGHT_SECTION\n{weights}")
    return path


def test_the_command_prints_routes_cost_bound_and_guarantee():
    assert dispatch("plan", "line.tsp", "--method", "exact", "--capacity", 3).stdout == (
        "Route 1      2 > 3  (from 1, load 2, 40)\n"
        "Route 2      4 > 5  (from 1, load 2, 80)\n"
        "Method       exact: dynamic program\n"
        "Cost         length 120\n"
        "Lower bound  120\n"
        "Guarantee    no plan costs less\n"
    )


@pytest.mark.parametrize("method", ["tsp", "cvrp", "exact", "pyvrp"])
def test_each_router_finds_the_least_driving(method):
    report = plan("line.tsp", "--method", method, "--capacity", 2)
    assert (report["cost"], stops(report)) == (120, [[2, 3], [4, 5]])
    assert 85 <= report["lower_bound"] <= 120


def test_the_file_decides_the_usual_method():
    assert [plan(file)["method"] for file in ("line.tsp", "orders.csv")] == ["tsp", "cvrp"]


@pytest.mark.parametrize(
    ("options", "cost"),
    [((), 10 + 20 + 55 + 80), (("--count-return",), 285), (("--vehicles", 2), 30 + 55)],
)
def test_min_latency_counts_waits(options, cost):
    report = plan("line.tsp", "--method", "min-latency", *options)
    assert (report["objective"], report["cost"]) == ("total_wait", cost)
    assert report["routes"][0]["vehicle"] == 1


@pytest.mark.parametrize(("longest", "tours"), [(120, 1), (119, 2)])
def test_range_tours_counts_tours(longest, tours):
    report = plan("line.tsp", "--method", "range-tours", "--range", longest)
    assert (report["cost"], report["lower_bound"], report["guarantee"]) == (tours, tours, 1)
    assert all(route["length"] <= longest for route in report["routes"])


def test_an_order_file_is_planned_kitchen_by_kitchen_under_the_config():
    report = plan("orders.csv")
    assert stops(report) == [["<b>&1", "A2"], ["A3"], ["B1"]]
    assert (report["unit"], report["cost"]) == ("s", (6000 + 1200 + 1800) / 5)
    assert plan("orders.csv", "--set", "travel.speed_kmh=36")["cost"] == report["cost"] / 2
    assert stops(plan("orders.csv", "--capacity", 3)) == [["<b>&1", "A3"], ["A2"], ["B1"]]
    assert "length 30.0 min" in run("orders.csv")


def test_an_order_files_range_is_in_metres():
    options = "orders.csv", "--method", "range-tours", "--capacity", 9, "--range"
    assert [plan(*options, metres)["cost"] for metres in (6000, 8000)] == [3, 2]


def test_the_drawing_has_every_route_and_keeps_names_as_text(tmp_path):
    run("orders.csv", "--svg", "routes.svg")
    drawing = ElementTree.parse(tmp_path / "routes.svg").getroot()
    assert len(drawing.findall(f".//{SVG}polyline")) == 3
    heights = {text.text: float(text.get("y")) for text in drawing.iter(f"{SVG}text")}
    assert heights["A2"] < heights["<b>&1"] < heights["west"], "north is up"


@pytest.mark.parametrize(("uphill", "words"), [(0, "triangle inequality"), (1, "symmetric costs")])
def test_no_guarantee_is_claimed_without_a_metric(tmp_path, uphill, words):
    rng, rows = random.Random(0), [[0] * 11 for _ in range(11)]
    for a, b in combinations(range(11), 2):
        rows[a][b] = 2 ** rng.randrange(12)
        rows[b][a] = rows[a][b] + uphill
    file = write_matrix(tmp_path / "lawless.tsp", rows)
    report = plan(file, "--effort", 0)
    assert report["guarantee"] is None
    assert words in report["notes"][0]
    assert report["cost"] > 1.5 * plan(file, "--method", "exact")["cost"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("missing.tsp",), "No such file"),
        (("missing.csv",), "missing.csv"),
        (("line.tsp", "--vehicles", 2), "only for --method min-latency"),
        (("line.tsp", "--range", 99), "only for --method range-tours"),
        (("line.tsp", "--method", "range-tours", "--range", "nan"), "must be a number"),
        (("line.tsp", "--method", "range-tours", "--range", 79), "stop 5 is 80 there and back"),
        (("line.tsp", "--set", "fleet.capacity=2"), "brings its own rules"),
        (("line.tsp", "--svg", "line.tsp"), "ends in .svg"),
        (("line.tsp", "--svg", "nowhere/a.svg"), "no folder nowhere"),
        (("orders.csv", "--capacity", 2), "stop 'A2' has a size of 3"),
        (("orders.csv", "--roster", "orders.csv"), "no shifts"),
        (("large.tsp", "--method", "exact"), "at most 12 stops, not 13"),
        (("large.tsp", "--svg", "a.svg"), "no coordinates"),
        (("line.tsp", "--method", "pyvrp"), r"pip install '\.\[pyvrp\]'"),
    ],
)
def test_a_slip_is_named(tmp_path, monkeypatch, arguments, words):
    write_matrix(tmp_path / "large.tsp", [[1] * 14] * 14)
    monkeypatch.setattr(methods, "find_spec", lambda _: None)
    with pytest.raises(InputError, match=words):
        run(*arguments)


def gaps(best, *options):
    reports = {file: plan(file, *options) for file in best}
    assert all(report["lower_bound"] <= best[file] for file, report in reports.items())
    found = [report["cost"] / best[file] - 1 for file, report in reports.items()]
    assert min(found) >= 0, "nothing beats an optimum, so the costs are being misread"
    return found


@pytest.mark.long
def test_tsp_is_within_two_percent_of_each_optimum(data):
    assert max(gaps(optimal_tours(data))) <= 0.02


@pytest.mark.long
def test_cvrp_is_within_two_percent_of_set_a_on_average(data):
    assert fmean(gaps(best_routings(data, "A"))) <= 0.02


@pytest.mark.long
def test_min_latency_is_within_one_percent_of_silvas_table(data):
    assert max(gaps(best_latencies(data), "--method", "min-latency", "--count-return")) <= 0.01

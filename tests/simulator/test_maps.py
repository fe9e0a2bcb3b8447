"""Generated towns and order files on maps, and with handovers."""

import pytest

from dispatch.config.sources import Sources
from dispatch.errors import RunError
from dispatch.model.trips import StopKind
from dispatch_sim.compare.timelines import timelines
from dispatch_sim.days.load import DaySize, load_day
from dispatch_sim.days.reading import Reading
from dispatch_sim.solution import write_solution
from dispatch_sim.summary import handovers, summarise
from dispatch_sim.virtual import VirtualRun
from tests.support.commands import ROOT
from tests.support.order_files import load, write

ROAD = "from,to,metres\nshop,mill,600\nmill,7,900\nfar,island,100"


def delivered(day, config):
    run = VirtualRun(day, config)
    run.run()
    assert not run.complaints
    return summarise(day, run.vehicles.values(), config.rules)


@pytest.fixture
def road(tmp_path):
    file = write(tmp_path / "road.csv", ROAD)
    keys = "travel.model=graph", f"travel.file={file}", f"travel.cache={tmp_path}/cache"
    return *keys, "kitchens=[{id='k',node='shop'}]"


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    return tmp_path_factory.mktemp("maps")


@pytest.fixture
def helsinki(data, cache):
    (extract,) = (data / "osm").glob("*.pbf")
    return "travel.model=osm", f"travel.file={extract}", f"travel.cache={cache}"


def test_a_town_on_a_graph_lives_at_the_nodes_that_can_be_reached(road):
    day, config = load("town", *road)
    assert {order.location.node for order in day.orders} == {"mill", "7"}
    assert delivered(day, config).delivered == 80


def test_an_order_file_may_name_nodes(road, tmp_path):
    day, config = load(write(tmp_path / "orders.csv", "time,node\n18:00,7\n19:00,7.0"), *road)
    assert [order.location.node for order in day.orders] == ["7", "7"]
    assert delivered(day, config).floor_min.worst == 1500 / 5 / 60 + 2


@pytest.mark.long
def test_a_town_keeps_to_the_streets_of_a_small_extract(helsinki):
    day, config = load("town", *helsinki)
    assert len({order.location for order in day.orders}) == delivered(day, config).delivered == 80


@pytest.mark.long
def test_an_order_file_may_give_addresses_alone(helsinki, tmp_path):
    rows = "time;street;house no\n18:00;ALEKSANTERINKATU;15\n18:05;Nowhere Lane;1"
    day, config = load(write(tmp_path / "orders.csv", rows), *helsinki, skips_bad_rows=True)
    assert day.orders[0].location == config.rules.travel.locate("Aleksanterinkatu 15")
    assert "line 3" in day.warnings[0]
    assert delivered(day, config).delivered == 1


@pytest.mark.long
def test_handovers_are_summarised_and_drawn_but_are_no_grubhub_solution(tmp_path):
    campus, sources = ROOT / "config/campus", Sources(file=ROOT / "config/relay.toml")
    reading = Reading(roster=campus / "porters.csv")
    day, config = load_day(str(campus / "lunch.csv"), sources, 0, DaySize(), reading)
    run = VirtualRun(day, config)
    run.run()
    vehicles = run.vehicles.values()
    assert handovers(vehicles, StopKind.GIVE)
    assert summarise(day, vehicles, config.rules).delivered == len(day.orders)
    lines = timelines(day, {vehicle.id: vehicle.drives for vehicle in vehicles})
    drives = (
        drive for each in vehicles for drive in each.drives if drive.origin != drive.stop.location
    )
    to_doors = {drive.stop.orders[0] for drive in drives if drive.stop.kind is StopKind.DROPOFF}
    assert {drive.order for line in lines for drive in line.drives} == {None, *to_doors}
    with pytest.raises(RunError, match="cannot hold a handover"):
        write_solution(tmp_path, day, vehicles)

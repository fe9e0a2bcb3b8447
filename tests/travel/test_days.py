"""Whole days and a live daemon, on each model."""

import json
import random
from itertools import pairwise

import pytest

from benchmarks.streets import HELSINKI, median_gaps, osrm_data, osrm_server, sample_places
from dispatch.config.sources import Sources
from dispatch.daemon.broker import free_port
from dispatch.model.geometry import crow_flies_m
from dispatch.travel.osm import access
from dispatch.travel.osm.extract import read_extract
from dispatch.travel.osm.model import Osm
from dispatch.travel.osm.options import OsmOptions
from dispatch_sim.days.load import DaySize, load_day
from dispatch_sim.virtual import VirtualRun
from tests.support.commands import ROOT, dispatch
from tests.support.probe import eventually
from tests.travel.maps import at, block, osm_xml, way

STREETS = ROOT / "config/streets.toml"


def run_day(day, *settings, file=None, strategy="shelf"):
    sources = Sources(file=file, strategy=strategy, assignments=settings, environ={})
    size = DaySize(orders=20, vehicles=2) if day == "town" else DaySize(vehicles=2)
    run = VirtualRun(*load_day(str(day), sources, 0, size))
    run.run()
    assert not run.complaints
    return run


def deliveries(run):
    handovers = (each for vehicle in run.vehicles.values() for each in vehicle.handovers)
    return [each for each in handovers if each.stop.kind == "dropoff"]


def test_the_shipped_orders_are_delivered_by_address():
    assert len(deliveries(run_day(ROOT / "config/streets/orders.csv", file=STREETS))) == 12


@pytest.mark.parametrize("kitchen", ["node='a'", "x=0,y=0"])
def test_a_generated_town_fits_a_graph(tmp_path, kitchen):
    (tmp_path / "edges").write_text("a b 900\nb c 400\nb d 700")
    (tmp_path / "nodes").write_text("id,x,y\na,0,0\nb,900,0\nc,900,400\nd,900,-700")
    travel = f"travel={{model='graph',file='{tmp_path}/edges',nodes='{tmp_path}/nodes'}}"
    assert len(deliveries(run_day("town", travel, f"kitchens=[{{id='k',{kitchen}}}]"))) == 20


@pytest.mark.long
@pytest.mark.usefixtures("_osrm_programs")
def test_a_day_on_a_routing_server_repeats_exactly(tmp_path):
    with osrm_server(osrm_data(ROOT / "config/streets/town.osm", "bicycle", tmp_path)) as url:
        travel = f"travel={{model='osrm',url='{url}',timeout_s=60}}"
        first, second = (run_day("town", travel, strategy="lookahead") for _ in range(2))
    assert len(deliveries(first)) == 20
    assert deliveries(first) == deliveries(second)


@pytest.mark.long
@pytest.mark.usefixtures("_osrm_programs")
@pytest.mark.parametrize("mode", ["bicycle", "car"])
def test_helsinkis_distances_are_within_a_tenth_of_osrms(data, tmp_path, mode):
    ours = Osm(OsmOptions(file=data / HELSINKI, profile=mode))
    with osrm_server(osrm_data(data / HELSINKI, mode, tmp_path)) as url:
        assert max(median_gaps(ours, url, sample_places(data / HELSINKI)["addresses"])) < 0.1


@pytest.mark.long
def test_a_one_way_street_in_helsinki_matters(data, tmp_path, monkeypatch):
    def there_and_back(cache):
        travel = Osm(OsmOptions(file=data / HELSINKI, profile="car", cache=tmp_path / cache))
        ends = travel.locate("Uudenmaankatu 9"), travel.locate("Uudenmaankatu 13")
        return sorted([travel.metres(*ends), travel.metres(*ends[::-1])])

    along_m, against_m = there_and_back("as mapped")
    assert against_m > 3 * along_m
    monkeypatch.setattr(access, "_ways", lambda *_: (True, True))
    assert there_and_back("two-way") == pytest.approx([along_m, along_m])


@pytest.mark.long
def test_a_day_in_helsinki_runs_from_addresses_alone(data, tmp_path):
    houses = [tags for tags, _ in read_extract(data / HELSINKI).houses if "addr:street" in tags]
    lines = [
        f"2026-05-15 {17 + n // 20}:{n % 20 * 3:02};"
        f"{tags['addr:street']} {tags['addr:housenumber']}"
        for n, tags in enumerate(random.Random(0).sample(houses, 60))
    ]
    (tmp_path / "day.csv").write_text("\n".join(["placed_at;address", *lines]))
    flags = "--config", STREETS, "--set", f"travel.file={data / HELSINKI}", "--vehicles", 3
    summary = json.loads(dispatch("simulate", tmp_path / "day.csv", *flags, "--json").stdout)
    assert (summary["delivered"], summary["undelivered"]) == (60, [])


def test_a_simulated_vehicle_keeps_to_the_streets(osm):
    travel, start, end = osm(osm_xml(block(oneway="yes"))), at(90, 0), at(10, 0)
    fixes = [travel.along(start, end, step / 112) for step in range(113)]
    assert [crow_flies_m(*leg) for leg in pairwise(fixes)] == pytest.approx([10] * 112, abs=0.2)
    assert max(fix.lat for fix in fixes) == at(0, 500).lat


@pytest.mark.long
@pytest.mark.usefixtures("_osrm_programs")
async def test_a_daemon_outlasts_its_routing_server_and_a_null(site):
    extract, port = site.folder / "map.osm", free_port()
    extract.write_text(osm_xml([*block(), way((3000, 0), (3100, 0))]))
    prepared = osrm_data(extract, "car", site.folder)
    travel = f'{{ model = "osrm", url = "http://127.0.0.1:{port}", timeout_s = 20, retry_s = 0.1 }}'
    site.configure(f'travel = {travel}\nstrategy.name = "shelf"\nplanning.every_s = 0.2')
    site.config.write_text(site.config.read_text().replace("x = 0, y = 0", "lat = 60, lon = 25"))

    def located(*corner):
        return {"lat": at(*corner).lat, "lon": at(*corner).lon}

    with osrm_server(prepared, port=port):
        await site.start()
    async with site.probe() as client:
        for id, corner in {"near": (0, 300), "island": (3050, 0)}.items():
            await client.send("orders", type="placed", id=id, location=located(*corner))
        alert = await client.expect("alerts", code="travel_degraded")
        assert "straight-line estimates" in alert["text"]
        with osrm_server(prepared, port=port):
            status = await client.expect(
                "orders/island/status", lambda m: m.get("reason", {}).get("code") == "unreachable"
            )
            assert "knows no way there" in status["reason"]["text"]
        await client.report("ana", type="online", location=located(0, 100))
        await client.expect("orders/near/status", lambda m: "eta" in m, status="assigned")
        await eventually(lambda: client.latest("vehicles/ana/trip").get("stops"))
        assert client.latest("vehicles/ana/trip")["stops"][0]["orders"] == ["near"]

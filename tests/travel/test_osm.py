import gzip
import sys
from itertools import pairwise

import pytest

from dispatch.api import Location
from dispatch.errors import InputError
from dispatch.model.geometry import crow_flies_m
from dispatch.travel.osm import model
from dispatch.travel.osm.access import blocks, speeds_kmh
from tests.travel.maps import HOME, at, block, osm_xml, way

WEST, EAST = at(0, 0), at(100, 0)
MODES = ("car", "bicycle", "foot")


def about(metres):
    return pytest.approx(metres, abs=0.5)


def tags_of(text):
    return dict(each.split("=") for each in text.split())


@pytest.mark.parametrize(
    ("tags", "car", "bicycle", "foot"),
    [
        ("highway=residential", (30, 30), (18, 18), (5, 5)),
        ("highway=residential oneway=yes", (30, 0), (18, 0), (5, 5)),
        ("highway=residential oneway=-1", (0, 30), (0, 18), (5, 5)),
        ("highway=residential oneway=yes oneway:bicycle=no", (30, 0), (18, 18), (5, 5)),
        ("highway=residential oneway=yes cycleway=opposite_lane", (30, 0), (18, 18), (5, 5)),
        ("highway=residential oneway:motor_vehicle=yes", (30, 0), (18, 18), (5, 5)),
        ("highway=residential motor_vehicle:backward=no", (30, 0), (18, 18), (5, 5)),
        ("highway=residential junction=roundabout", (30, 0), (18, 0), (5, 5)),
        ("highway=residential oneway=reversible", (0, 0), (0, 0), (5, 5)),
        ("highway=residential access=private", (0, 0), (0, 0), (0, 0)),
        ("highway=residential access=no foot=yes", (0, 0), (0, 0), (5, 5)),
        ("highway=residential vehicle=no motorcar=delivery", (30, 30), (0, 0), (5, 5)),
        ("highway=residential surface=sett maxspeed=none", (30, 30), (13.5, 13.5), (5, 5)),
        ("highway=primary maxspeed=40 bicycle=use_sidepath", (40, 40), (0, 0), (5, 5)),
        ("highway=primary_link maxspeed=25mph", (40.2336, 40.2336), (18, 18), (5, 5)),
        ("highway=motorway access=yes", (90, 0), (0, 0), (0, 0)),
        ("highway=trunk motorroad=yes", (70, 70), (0, 0), (0, 0)),
        ("highway=footway access=permissive", (0, 0), (5, 5), (5, 5)),
        ("highway=footway bicycle=yes", (0, 0), (12, 12), (5, 5)),
        ("highway=pedestrian motor_vehicle=destination bicycle=no", (10, 10), (0, 0), (5, 5)),
        ("highway=cycleway foot=no", (0, 0), (18, 18), (0, 0)),
        ("highway=steps", (0, 0), (0, 0), (2.5, 2.5)),
        ("highway=construction access=yes", (0, 0), (0, 0), (0, 0)),
    ],
)
def test_tags_set_each_modes_speed_in_each_direction(tags, car, bicycle, foot):
    speeds = [speeds_kmh(tags_of(tags), mode) for mode in MODES]
    assert speeds == [pytest.approx(car), bicycle, foot]


@pytest.mark.parametrize(
    ("tags", "stopped"),
    [
        ("barrier=gate", []),
        ("barrier=bollard motorcar=yes", []),
        ("barrier=stile", ["car", "bicycle"]),
        ("barrier=gate access=private foot=yes", ["car", "bicycle"]),
    ],
)
def test_a_barrier_stops_only_some(tags, stopped):
    assert [mode for mode in MODES if blocks(tags_of(tags), mode)] == stopped


def test_a_one_way_street_sends_all_but_walkers_round(osm):
    travel = osm(osm_xml(block(oneway="yes")))
    assert [travel.metres(WEST, EAST, mode) for mode in MODES] == about([100, 100, 100])
    assert [travel.metres(EAST, WEST, mode) for mode in MODES] == about([1100, 1100, 100])
    assert travel.path(EAST, WEST) == (EAST, at(100, 500), at(0, 500), WEST)
    assert crow_flies_m(travel.along(EAST, WEST, 0.5), at(50, 500)) == about(0)
    assert crow_flies_m(travel.along(EAST, WEST, 0.5, "foot"), at(50, 0)) == about(0)
    assert not travel.is_symmetric


def test_a_car_can_drive_up_to_a_bollard_but_not_past_it(osm):
    travel = osm(osm_xml(block(), {(50, 0): {"barrier": "bollard"}}))
    assert [travel.metres(WEST, EAST, mode) for mode in MODES] == about([1100, 100, 100])
    assert travel.path(WEST, at(45, 10), "car")[1].lon == pytest.approx(at(45, 0).lon)


def test_the_quicker_way_beats_the_shorter(osm):
    lane = way((0, 0), (500, 0), highway="living_street")
    travel = osm(osm_xml([lane, way((0, 0), (0, 100), (500, 100), (500, 0))]), profile="car")
    assert travel.metres(WEST, at(500, 0)) == about(700)
    assert travel.seconds(WEST, at(500, 0)) == about(700 * 3.6 / 30)


def test_a_profile_has_its_own_speed_or_its_modes_or_the_zones(osm):
    keys = {"speed_kmh": 12, "modes": {"van": "car", "robot": "foot"}, "profiles": {"robot": 6}}
    travel = osm(osm_xml(block(oneway="-1")), **keys)
    expected = {None: 330, "bicycle": 330, "camel": 330, "van": 132, "foot": 72, "robot": 60}
    assert {each: travel.seconds(WEST, EAST, each) for each in expected} == about(expected)


@pytest.mark.parametrize(
    "nearer",
    [
        way((40, 30), (60, 30)),
        way((0, 0), (50, 30), oneway="yes"),
        way((0, 0), (50, 30), (100, 0), tunnel="yes"),
    ],
    ids=["an island", "a one-way dead end", "a tunnel"],
)
def test_a_place_joins_a_street_that_can_be_reached_and_left(osm, nearer):
    travel = osm(osm_xml([*block(), nearer]))
    assert travel.path(at(50, 31), EAST) == (at(50, 31), at(50, 0), EAST)


def test_a_place_far_from_any_street_is_objected_to(osm):
    travel = osm(osm_xml(block()), snap_m=100)
    assert travel.objection(at(0, -99)) is None
    assert "101 m from the nearest street" in travel.objection(at(0, -101))
    assert "lat and lon, not x and y" in travel.objection(Location(x=0, y=0))
    assert travel.metres(Location(lat=-60, lon=-155), WEST) == pytest.approx(2e7, rel=0.01)


def test_a_mode_with_no_streets_goes_by_the_zones(osm):
    paths = osm_xml([way((0, 0), (100, 0), highway="footway")])
    assert osm(paths, profile="foot").metres(WEST, EAST, "car") == about(100)
    with pytest.raises(InputError, match="no streets for the profile 'car'"):
        osm(paths, profile="car")


def test_extracts_that_are_drawn_unsorted_clipped_or_misnamed_are_read(osm, configured, tmp_path):
    start, *lines, end = osm_xml(block()).splitlines()
    assert osm(osm_xml(block(), sign=-1)).metres(WEST, EAST) == about(100)
    assert osm("\n".join([start, *reversed(lines), end])).metres(WEST, EAST) == about(100)
    clipped = "\n".join([start, *(each for each in lines if '<node id="2"' not in each), end])
    assert osm(clipped).metres(WEST, EAST) == about(1100)
    (tmp_path / "download").write_bytes(gzip.compress(osm_xml(block()).encode()))
    assert configured(HOME, model="osm", file="download").metres(WEST, EAST) == about(100)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "map.osm is not an OpenStreetMap file"),
        ("<html>Not found</html>", "map.osm is not an OpenStreetMap file"),
        ("\0\0\0\x0dnot a block", "map.osm is not an OpenStreetMap file"),
        (osm_xml(block())[:-40], "map.osm is not an OpenStreetMap file"),
        (osm_xml(block()).replace('lat="60.0"', 'lat="north"'), "is not an OpenStreetMap file"),
        (osm_xml([]), "map.osm has no streets"),
        (osm_xml([way((0, 0), (9, 9), oneway="yes")]), "no streets for the profile 'bicycle'"),
        (osm_xml([way((900, 0), (999, 0))]), "'k' cannot be reached: it is 900 m from"),
    ],
    ids=range(8),
)
def test_a_bad_extract_is_a_config_error_that_names_the_cause(osm, text, message):
    with pytest.raises(InputError, match=message):
        osm(text)


def test_without_osmium_the_error_says_what_to_install(osm, monkeypatch):
    monkeypatch.setitem(sys.modules, "osmium", None)
    with pytest.raises(InputError, match=r"pip install '\.\[osm\]'"):
        osm(osm_xml(block()))


@pytest.fixture
def reads(monkeypatch):
    paths, read = [], model.read_extract
    monkeypatch.setattr(model, "read_extract", lambda path: paths.append(path) or read(path))
    return paths


def test_an_extract_is_read_once_until_it_changes(osm, reads):
    osm(osm_xml(block()))
    assert osm(osm_xml(block()), speed_kmh=36).seconds(EAST, WEST) == about(10)
    assert len(reads) == 1
    assert osm(osm_xml(block(oneway="yes"))).metres(EAST, WEST) == about(1100)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data.replace(b"\0\0\0\0\0\0\x4e\x40", b"\0\0\0\0\0\0\x4f\x40"),
        lambda data: data.replace(b"car.roads", b"cat.roads"),
    ],
    ids=["emptied", "cut short", "a latitude changed", "an array lost"],
)
def test_a_damaged_cache_is_rebuilt(osm, reads, tmp_path, damage):
    osm(osm_xml(block()), cache="built")
    (stored,) = (tmp_path / "built").iterdir()
    stored.write_bytes(damage(stored.read_bytes()))
    for _ in range(2):
        assert osm(osm_xml(block()), cache="built").metres(WEST, EAST) == about(100)
        assert len(reads) == 2


def test_a_cache_that_cannot_be_written_is_done_without(osm):
    assert osm(osm_xml(block()), cache="map.osm/built").metres(WEST, EAST) == about(100)


def test_the_cache_keeps_only_the_latest_maps(osm, tmp_path):
    (tmp_path / "mine.npz").touch()
    for edition in range(10):
        osm(osm_xml(block(name=str(edition))), cache=".")
    assert len(list(tmp_path.glob("dispatch-map-*"))) == 8
    assert (tmp_path / "mine.npz").exists()


def test_a_real_xml_extract_is_routed_and_has_addresses(configured, data):
    file = str(data / "osm/West-Oakland.osm.bz2")
    travel = configured({"lat": 37.8077, "lon": -122.3021}, model="osm", file=file, profile="car")
    cafe, corner = travel.locate("1612 7th St, Oakland, CA"), Location(lat=37.8090, lon=-122.2995)
    driven_m = sum(crow_flies_m(*leg) for leg in pairwise(travel.path(cafe, corner)))
    assert crow_flies_m(cafe, corner) < driven_m == about(travel.metres(cafe, corner))

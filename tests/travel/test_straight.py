import random

import pytest

from dispatch.api import Location, Travel
from dispatch.testing import point
from dispatch.travel.straight import Straight, StraightOptions


def test_a_degree_along_a_meridian_is_about_111_km():
    metres = Straight(StraightOptions()).metres(Location(lat=60, lon=25), Location(lat=61, lon=25))
    assert metres == pytest.approx(111_195, abs=1)


def test_the_date_line_is_no_obstacle():
    travel = Straight(StraightOptions())
    west, east = Location(lat=0, lon=179.99), Location(lat=0, lon=-179.99)
    assert travel.metres(west, east) == pytest.approx(2224, abs=1)
    assert travel.along(west, east, 0.75).lon == pytest.approx(-179.995)


def test_detours_and_profiles_change_the_time():
    travel = Straight(StraightOptions(speed_kmh=18, detour=1.5, profiles={"foot": 3.6}))
    assert travel.seconds(point(0, 0), point(300, 400)) == pytest.approx(150)
    assert travel.seconds(point(0, 0), point(300, 400), "foot") == pytest.approx(750)


@pytest.mark.parametrize("metres_per_minute", [314, 320, 427])
def test_rounding_up_leaves_whole_minutes_whole(metres_per_minute):
    travel = Straight(StraightOptions(speed_kmh=metres_per_minute * 60 / 1000, round_up_s=60))
    for minutes in range(60):
        assert travel.seconds(point(0, 0), point(minutes * metres_per_minute, 0)) == minutes * 60
        assert (
            travel.seconds(point(0, 0), point(minutes * metres_per_minute, 1)) == minutes * 60 + 60
        )


@pytest.mark.parametrize("form", [("x", "y"), ("lat", "lon")])
@pytest.mark.parametrize("model", [Straight, Travel])
def test_a_matrix_holds_what_single_questions_give(form, model):
    rng = random.Random(1)
    places = [Location(**{key: rng.uniform(-80, 80) for key in form}) for _ in range(7)]
    travel = Straight(StraightOptions(detour=1.2, round_up_s=5, profiles={"foot": 4}))
    for single, matrix in (
        (travel.seconds, model.seconds_matrix),
        (travel.metres, model.metres_matrix),
    ):
        expected = [single(a, b, "foot") for a in places[:3] for b in places]
        assert matrix(travel, places[:3], places, "foot").ravel().tolist() == pytest.approx(
            expected
        )

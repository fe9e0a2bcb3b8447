import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dispatch.links.vda5050.options import Origin
from dispatch.links.vda5050.projection import Projection


@pytest.mark.parametrize(
    ("lat", "east_m", "north_m"),
    [(0, 111_320, 110_574), (45, 78_847, 111_132), (60, 55_800, 111_412)],
)
def test_a_degree_has_its_length_on_the_ellipsoid(lat, east_m, north_m):
    x, y = Projection(Origin(lat=lat, lon=25)).metres(lat + 1e-4, 25 + 1e-4)
    assert (x * 1e4, y * 1e4) == pytest.approx((east_m, north_m), abs=1)


def test_a_map_turned_a_quarter_has_its_x_to_the_north():
    x, y = Projection(Origin(lat=0, lon=0, rotation_deg=90)).metres(0.001, 0)
    assert (x, y) == pytest.approx((110.574, 0), abs=0.001)


@settings(max_examples=50, deadline=None, derandomize=True)
@given(st.floats(-85, 85), st.floats(-180, 180), st.floats(-360, 360), st.floats(-1e5, 1e5))
def test_a_place_survives_the_round_trip(lat, lon, rotation_deg, away_m):
    projection = Projection(Origin(lat=lat, lon=lon, rotation_deg=rotation_deg))
    place = projection.degrees(away_m, away_m / 3)
    assert projection.metres(*place) == pytest.approx((away_m, away_m / 3), abs=0.001)


def test_a_point_off_the_earth_is_refused():
    with pytest.raises(ValueError, match="edge of the Earth"):
        Projection(Origin(lat=60, lon=25)).degrees(1e8, 0)

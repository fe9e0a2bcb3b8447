"""Who works when."""

import pytest

from dispatch.api import Location
from tests.support.order_files import load, orders_at, when, write

EVENING = orders_at("18:00", "21:00", "23:50", "00:40")
WEEKEND = orders_at("2026-03-14 19:00", "2026-03-15 19:00")


def spans(day):
    return [f"{each.vehicle} {when(each.starts_at)} {when(each.ends_at)}" for each in day.shifts]


def test_with_no_roster_a_fleet_stands_by_from_the_first_order(read):
    assert "2 vehicles" in read(EVENING).warnings[-1]
    shifts = read(EVENING, vehicles=3).shifts
    assert [when(shift.starts_at) for shift in shifts] == ["01 18:00"] * 3
    assert when(shifts[0].ends_at) == "02 12:40"


def test_shifts_may_be_split_and_may_run_past_midnight(read):
    roster = "Driver;From;To\na;11.00;14.00\na;17.00;01.00\nnight;00:00;03:00"
    assert spans(read(EVENING, roster=roster)) == [
        "a 01 11:00 01 14:00",
        "a 01 17:00 02 01:00",
        "night 02 00:00 02 03:00",
    ]


def test_an_undated_shift_is_worked_every_day_and_a_dated_one_on_its_own(read, refusal):
    assert spans(read(WEEKEND, roster="name,start,end\na,17:00,22:00")) == [
        "a 14 17:00 14 22:00",
        "a 15 17:00 15 22:00",
    ]
    dated = "name,date,start,end\na,14.3.2026,17:00,22:00\nb,15.3.2026,17:00,0:30"
    assert spans(read(WEEKEND, roster=dated, day="2026-03-15")) == ["b 15 17:00 16 00:30"]
    assert "--day" in refusal(EVENING, roster=dated)
    assert spans(read(EVENING, roster=dated, day="2026-03-14")) == ["a 14 17:00 14 22:00"]


def test_a_courier_with_no_times_among_those_with_times_has_the_day_off(read):
    day = read(EVENING, roster="name,start,end\na,17:00,22:00\nb,,")
    assert spans(day) == ["a 01 17:00 01 22:00"]
    assert "line 3: no start and no end" in day.warnings[0]


def test_a_list_of_names_is_a_roster(read):
    assert spans(read(EVENING, roster="Courier\na")) == ["a 01 18:00 02 12:40"]


def test_a_shift_has_its_vehicles_traits(read):
    roster = "courier_id,vehicle,on_lat,on_lng,bags,range (km)\n7,Cargo Bike,60.1,24.9,6,12.5\n"
    day = read(EVENING, "travel.profiles={cargo_bike=14}", roster=roster + "8,Walking,,,,800 m")
    assert [(s.vehicle, s.profile, s.capacity, s.range_m, s.location) for s in day.shifts] == [
        ("7", "cargo_bike", 6, 12_500, Location(lat=60.1, lon=24.9)),
        ("8", "foot", None, 800, Location(lat=60.1699, lon=24.9384)),
    ]


def test_a_rosters_columns_can_be_mapped(read):
    columns = {"roster.vehicle": "Fahrer", "roster.starts_at": "Von", "roster.ends_at": "Bis"}
    day = read(EVENING, roster="Fahrer,Von,Bis\na,17:00,22:00", columns=columns)
    assert spans(day) == ["a 01 17:00 01 22:00"]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("a,21:00,23:00", "line 3: this shift of 'a' overlaps the one on line 2"),
        ("b,2026-01-01 21:00,2026-01-01 20:00", "line 3: end is before start"),
        ("b,soon,23:00", "line 3: start must be a time"),
    ],
)
def test_a_bad_shift_is_reported_by_line(refusal, row, words):
    assert words in refusal(EVENING, roster=f"name,start,end\na,17:00,22:00\n{row}")


def test_a_roster_can_work_the_town_by_the_towns_clock(tmp_path):
    roster = write(tmp_path / "roster.csv", "name,start,end\na,17:00,22:00")
    day, _ = load("town", "timezone=Asia/Tokyo", roster=roster)
    assert [(shift.starts_at - day.midnight) / 3600 for shift in day.shifts] == [17]


def test_vehicles_copies_a_courier_with_all_their_shifts(read):
    day = read(EVENING, roster="name,start,end\na,11:00,14:00\na,17:00,22:00", vehicles=2)
    assert [shift.vehicle for shift in day.shifts] == ["a", "a", "a+1", "a+1"]


def test_a_roster_with_only_a_heading_is_refused(refusal):
    assert "a heading but no shifts" in refusal(EVENING, roster="name,start,end")

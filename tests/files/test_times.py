"""Dates and times in order files."""

from datetime import datetime

import pytest

from tests.support.order_files import orders_at, when

HELSINKI = "timezone=Europe/Helsinki"


@pytest.mark.parametrize(
    "written",
    [
        "2026-03-14T16:30:00Z",
        "2026-03-14 18:30:00.000",
        "2026-03-14 11:30 -0500",
        "2026-03-14 18:30 GMT+2",
        "2026-03-14 18:30 EET",
        "2026/3/14 18:30",
        "20260314 18:30",
        "14.3.2026 klo 18.30",
        "14/03/26 18h30",
        "3/14/2026 6:30 PM",
        "14-Mar-26 18:30",
        "14. März 2026 18:30 Uhr",
        '"Saturday, March 14th, 2026 at 6:30 p.m."',
        '"Sat, 14 Mar 2026 16:30:00 GMT"',
        "46095.7708333333",
        '"46095,7708333333"',
        "1773505800",
        "1773505800000",
    ],
)
def test_every_spelling_gives_the_same_time(read, written):
    (order,) = read(orders_at(written), HELSINKI).orders
    assert order.at == datetime.fromisoformat("2026-03-14T16:30Z").timestamp()


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ("31/02/2026 18:30", "is not a date"),
        ("1999-03-14 18:30", "years 2000 to 2099"),
        ("2026-03-14", "no time of day"),
        ("2026-03-14 18:30 PST", "--set timezone"),
        ("18:75", "such as 18:30"),
        ("13:30 PM", "such as 18:30"),
        ("1830", "such as 18:30"),
    ],
)
def test_a_time_that_cannot_be_read_is_reported_by_line(refusal, written, words):
    problem = refusal(orders_at(written))
    assert "line 2: placed" in problem
    assert words in problem


def test_day_and_month_are_told_apart_by_the_file_or_by_the_user(read, refusal):
    table = orders_at("03/04/2026 18:30")
    assert "'03/04/2026' is ambiguous" in refusal(table)
    assert "--date-order" in refusal(table, skips_bad_rows=True)
    assert when(read(table, dialect={"date_order": "mdy"}).orders[0].at) == "04 18:30"
    assert when(read(orders_at("03/04/2026 18:30", "13/04/2026 9:00")).orders[0].at) == "03 18:30"
    assert when(read(orders_at("03/04/2026 18:30", "03/13/2026 9:00")).orders[0].at) == "04 18:30"
    assert when(read(orders_at("04/04/2026 18:30")).orders[0].at) == "04 18:30"


@pytest.mark.parametrize(
    ("times", "days"),
    [
        ("23:50 00:10", "12"),
        ("21:00 23:59 00:01 23:58 01:30", "11212"),
        ("00:40 00:10 23:50 21:00 18:00", "22111"),
        ("22:00 00:15 18:00 23:30 12:00", "12111"),
        ("00:05 02:00 09:00 15:00 23:30", "11111"),
        ("00:05 09:00 23:30 00:10", "1112"),
        ("11:00 22:00 11:30 21:00", "1111"),
        ("08:00 21:00", "11"),
        ("23:00 24:30", "12"),
        ("11:45pm 12:15am", "12"),
        ("0.25 0.770833333", "11"),
    ],
)
def test_times_of_day_may_run_past_midnight(read, times, days):
    orders = sorted(read(orders_at(*times.split())).orders, key=lambda order: order.id)
    assert "".join(when(order.at)[1] for order in orders) == days


def test_a_reading_past_midnight_is_told_and_can_be_overruled(read):
    table = orders_at("23:50", "00:10")
    assert "line 3: read as past midnight; --day-starts" in read(table).warnings[0]
    assert [when(o.at) for o in read(table, day_starts_s=0).orders] == ["01 00:10", "01 23:50"]


@pytest.mark.parametrize(
    ("cells", "ready"),
    [("23:30,00:01", "02 00:01"), ("18:30,18:25", "01 18:25"), ("20:00,11:00", "02 11:00")],
)
def test_a_ready_time_follows_its_order(read, cells, ready):
    assert when(read(orders_at(cells, heading="placed,ready")).orders[0].ready_at) == ready


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Prep time", "12"), ("prep (s)", "720"), ("Prep", "0.2 h"), ("cook_time", "00:12:00")],
)
def test_a_prep_time_stands_in_for_a_ready_time(read, heading, cell):
    (order,) = read(orders_at(f"18:00,{cell}", heading=f"placed,{heading}")).orders
    assert when(order.ready_at) == "01 18:12"


def test_seconds_are_not_taken_for_minutes(refusal):
    assert "prep_s" in refusal(orders_at("18:00,720", heading="placed,prep time"))


def test_a_business_date_runs_on_past_its_midnight(read, refusal):
    cells = "2026-03-14,22:00", "2026-03-14,00:20", "2026-03-15,12:00"
    times = [when(order.at) for order in read(orders_at(*cells, heading="date,time")).orders]
    assert times == ["14 22:00", "15 00:20", "15 12:00"]
    assert "no times of day" in refusal(orders_at("46095", "46096", heading="date"))


def test_the_hour_that_comes_twice_is_read_in_the_order_of_the_rows(read):
    times = (f"2026-10-25 {time}" for time in ("02:50", "03:20", "03:55", "03:05", "04:10"))
    orders = read(orders_at(*times), HELSINKI).orders
    assert [order.id for order in orders] == ["o1", "o2", "o3", "o4", "o5"]


def test_one_day_can_be_picked_from_several(read, refusal):
    table = orders_at("2026-03-14 19:00", "2026-03-15 00:30", "2026-03-15 19:00")
    assert len(read(table).orders) == 3
    assert len(read(table, day="2026-03-14").orders) == 1
    assert len(read(table, day="2026-03-14", day_starts_s=4 * 3600).orders) == 2
    assert "from 2026-03-14 to 2026-03-15" in refusal(table, day="2026-04-01")
    assert "--day soon" in refusal(table, day="soon")


@pytest.mark.parametrize(
    ("remark", "cell", "expected"),
    [
        ("UTC", "18:00", "01 18:00"),
        ("utc+1", "18:00", "01 17:00"),
        ("America/New_York", "18:00", "01 23:00"),
        ("EET", "18:00", "01 16:00"),
        ("UTC", "18:00+03:00", "01 15:00"),
        ("local", "18:00", "01 16:00"),
        ("Date/Time", "18:00", "01 16:00"),
    ],
)
def test_a_heading_may_name_the_time_zone(read, remark, cell, expected):
    day = read(orders_at(cell, heading=f"placed ({remark})"), "timezone=Europe/Helsinki")
    assert when(day.orders[0].at) == expected


def test_a_heading_in_a_zone_that_cannot_be_told_is_refused(refusal):
    assert "is in CST" in refusal(orders_at("18:00", heading="placed (CST)"))

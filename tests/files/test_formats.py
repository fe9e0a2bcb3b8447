"""However a table was saved, it gives the day that a clean one does."""

import io
import json
import re
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from dispatch.api import Location
from dispatch.errors import InputError
from dispatch.text import from_inert, inert
from tests.support.order_files import HOME, when

HEADING = ["id", "placed_at", "ready_at", "lat", "lon", "size", "note"]
ROWS = [
    ["7", "2026-03-14 18:30", "2026-03-14 18:42", "60.175", "24.95", "2", "Töölö"],
    ["8", "2026-03-14 23:55", "2026-03-15 00:10", "60.161", "24.9412", "1", ""],
]
CLEAN = "".join(",".join(row) + "\n" for row in [HEADING, *ROWS])
RECORDS = [
    {"ID": 7, "placedAt": "2026-03-14T18:30:00Z", "readyAt": 1773513720, "size": 2}
    | {"location": {"lat": 60.175, "lon": 24.95}, "note": "Töölö"},
    {"ID": "8", "placedAt": 1773532500000, "readyAt": "2026-03-15T02:10+02:00", "size": 1.0}
    | {"location": {"lat": 60.161, "lon": 24.9412}, "note": None},
]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def typed(row):
    times = map(datetime.fromisoformat, row[1:3])
    return [int(row[0]), *times, *map(float, row[3:6]), row[6] or None]


SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "western code page": CLEAN.encode("cp1252"),
    "old Mac": CLEAN.replace("\n", "\r").replace("ö", "o\N{COMBINING DIAERESIS}"),
    "decimal commas": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "title": 'Friday, "busy" night\nDate,14.3.2026\n\n' + CLEAN,
    "empty rows and a total": CLEAN.replace("\n8", "\n\n,,,\n  \n8") + "Total,,,,,3,\n\x1a",
    "two exports joined": CLEAN.replace("\n8", f"\n{','.join(HEADING)}\n8"),
    "other headings": CLEAN.replace(
        ",".join(HEADING), "Order No.,ORDER TIME (local),Ready ,Latitude,Delivery Lng,Bags,Notes"
    ),
    "ids as floats and formulas": CLEAN.replace("\n7", "\n7.0").replace("\n8", '\n="8"'),
    "JSON Lines": "\n\n".join(map(json.dumps, RECORDS)),
    "JSON list": json.dumps(RECORDS, indent=2).encode("utf-16"),
    "xlsx": workbook(Notes=[["id"]], Data=[["Orders"], [], HEADING, *map(typed, ROWS)]),
    "xlsx of text": workbook(Data=[HEADING, *ROWS]),
}


def test_a_clean_file_is_read_as_written(read):
    first, second = read(CLEAN).orders
    assert (first.id, first.size, first.note, first.kitchen) == ("7", 2, "Töölö", "central")
    assert first.location == Location(lat=60.175, lon=24.95)
    assert [when(t) for t in (first.at, first.ready_at, second.ready_at)] == [
        "14 18:30",
        "14 18:42",
        "15 00:10",
    ]


@pytest.mark.parametrize("how", SAVED)
def test_a_file_as_people_save_it_gives_the_same_orders(read, how):
    assert read(SAVED[how]).orders == read(CLEAN).orders


def test_a_guess_at_the_code_page_is_told_and_can_be_corrected(read, refusal):
    polish = CLEAN.replace("Töölö", "Łąka 5").encode("cp1250")
    assert "line 2: it is not UTF-8" in read(polish).warnings[0]
    assert read(polish, dialect={"encoding": "cp1250"}).orders[0].note == "Łąka 5"
    russian = CLEAN.replace("Töölö", "Звонить").encode("cp1251")
    assert "--encoding" in refusal(russian)
    assert read(russian, dialect={"encoding": "cp1251"}).orders[0].note == "Звонить"


def test_a_workbooks_own_dates_times_and_durations_are_read(read):
    rows = [
        ["Date", "Time", "Prep time", "Promised", "Coordinates"],
        [date(2026, 3, 4), time(23, 50), timedelta(minutes=12), timedelta(hours=24.5), HOME],
        [46085, 0.75, time(0, 15), 46085.78125, "(60,175; 24,95)"],
    ]
    times = [(o.at, o.ready_at, o.promised_at) for o in read(workbook(Data=rows)).orders]
    assert [[*map(when, each)] for each in times] == [
        ["04 18:00", "04 18:15", "04 18:45"],
        ["04 23:50", "05 00:02", "05 00:30"],
    ]


def test_of_several_sheets_that_fit_one_must_be_chosen(read, refusal):
    book = workbook(Friday=[HEADING, ROWS[0]], Saturday=[HEADING, ROWS[1]])
    assert "'Friday', 'Saturday' all fit; choose with --sheet" in refusal(book)
    assert [o.id for o in read(book, dialect={"sheets": ("saturday",)}).orders] == ["8"]
    assert "did you mean 'Friday'" in refusal(book, dialect={"sheets": ("Fridy",)})


def test_group_names_tell_columns_of_one_name_apart(read, refusal):
    table = "time,lat,lon,lat,lon\n18:00,60.1,24.9,60.2,24.8"
    assert "2 columns are headed 'lat'" in refusal(table)
    (order,) = read(f",Pickup,,Delivery,\n{table}").orders
    assert (order.kitchen, order.location.lat) == ("kitchen-1", 60.2)


def test_a_mark_that_may_part_thousands_is_not_guessed_at(read, refusal):
    table, zone = "time;x;y\n18:00;1.250;40\n18:05;{};0", "kitchens=[{id='k',x=0,y=0}]"
    assert "line 2: x '1.250' is ambiguous" in refusal(table.format(7), zone, skips_bad_rows=True)
    assert read(table.format("7,5"), zone).orders[0].location.x == 1250
    assert read(table.format("7.5"), zone).orders[0].location.x == 1.25
    assert read(table.format(7), zone, dialect={"decimal": "comma"}).orders[0].location.x == 1250


def test_a_stray_quote_does_not_swallow_the_rows_below(read):
    day = read(
        CLEAN.replace("Töölö", '"big') + f"9,2026-03-15 00:01,,{HOME},1,\n", skips_bad_rows=True
    )
    assert [order.id for order in day.orders] == ["8", "9"]
    assert "line 2: a quotation mark" in day.warnings[0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "it is empty"),
        (",".join(HEADING), "no order"),
        (b"\xd0\xcf\x11\xe0 and so on", "save it as plain xlsx or CSV"),
        (SAVED["xlsx"][:900], "not a readable xlsx"),
        (SAVED["JSON Lines"] + '\n{"ID": 9,\n[1]', "line 4: it is not valid JSON"),
        (CLEAN.replace("Töölö", "a, b"), "line 2: it has more cells than the heading"),
    ],
    ids=range(6),
)
def test_a_damaged_file_says_what_is_wrong(refusal, content, words):
    assert words in refusal(content)


@settings(
    max_examples=60,
    deadline=None,
    derandomize=True,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    st.integers(0, 6),
    st.text("0123456789:./-+,; eTZapm\"'\n\0é", max_size=22) | st.floats().map(str) | st.text(),
)
def test_no_cell_loses_a_row_in_silence_or_shows_a_traceback(read, column, cell):
    row = [*ROWS[0][:column], cell, *ROWS[0][column + 1 :]]
    try:
        day = read("\n".join(map(",".join, [HEADING, row, ROWS[1]])), vehicles=1)
    except InputError as error:
        assert "line " in str(error)  # noqa: PT017
    else:
        assert len(day.orders) == 2 or "line " in day.warnings[0]


def test_text_that_a_spreadsheet_would_turn_into_another_number_is_guarded():
    texts = "007", "3/4", "358401234567", "4711", "5 Elm Street"
    assert [inert(text)[0] for text in texts] == ["'", "'", "'", "4", "5"]


def test_rows_are_not_hidden_by_a_pair_of_stray_quotes_or_by_a_fuller_heading(read, refusal):
    paired = CLEAN.replace("Töölö", '"big').replace(",1,\n", ',1,12"\n')
    assert "line 2: a quoted cell runs on" in read(paired).warnings[0]
    assert "lines 3-5" in refusal(f"time,lat,lon\n18:00,{HOME}\n{CLEAN}")


@given(st.text("'=+@ ;\t\na01/", max_size=6))
def test_text_is_never_a_formula_and_always_comes_back(text):
    cells = re.split("[;\t\n]", inert(text))
    assert not any(cell.lstrip().startswith(("=", "+", "@")) for cell in cells)
    assert from_inert(inert(text)) == text

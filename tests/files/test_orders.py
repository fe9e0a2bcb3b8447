"""What the rows of an order file mean."""

import json

import pytest

from dispatch.api import Location
from dispatch_sim.summary import summarise
from dispatch_sim.virtual import VirtualRun
from tests.support.commands import ROOT, dispatch
from tests.support.order_files import HOME, load, orders_at, when, write

TWO_KITCHENS = (
    "kitchens=[{id='Töölö',lat=60.18,lon=24.92,prep_s=600},{id='east',lat=60.175,lon=24.96}]"
)


def test_other_columns_can_be_mapped_and_unused_ones_are_named(read, refusal):
    table = "Bon,Eingang,Breite,Länge,Fertig\nB1,18:00,60.175,24.95,18:20"
    problem = refusal(table)
    assert "--column lat=HEADING" in problem
    assert "'Eingang', 'Breite'" in problem
    columns = {"id": "bon", "placed_at": "Eingang", "lat": "Breite", "lon": "Länge"}
    assert "no use was made of 'Fertig'" in read(table, columns=columns).warnings[0]
    (order,) = read(table, columns=columns | {"ready_at": "Fertig"}).orders
    assert (order.id, when(order.ready_at)) == ("B1", "01 18:20")
    assert "did you mean 'Fertig'" in refusal(table, columns=columns | {"ready_at": "Fetrig"})
    assert "did you mean 'ready_at'" in refusal(table, columns={"redy_at": "Fertig"})


BAD_ROWS = f"""id,time,lat,lon,size
good,18:00,{HOME},1
a,18:01,24.95,60.175,1

b,later,{HOME},1
c,18:03,,,1
d,18:04,{HOME},1.5
e,18:05,#REF!,24.95,1
,18:06,{HOME},1
f,18:07,,,1
"""
TOLD = [
    "line 3: location is over 100 km from every kitchen; lat and lon look swapped",
    "line 5: time must be a time",
    "lines 6, 10: it gives no place",
    "line 7: size must be a whole number",
    "line 8: lat must be a plain number, not '#REF!'",
    "line 9: id must not be empty",
]


def test_every_bad_row_is_reported_by_line_whether_or_not_the_run_goes_on(read, refusal):
    problems = refusal(BAD_ROWS)
    day = read(BAD_ROWS, skips_bad_rows=True)
    assert [order.id for order in day.orders] == ["good"]
    assert "--skip-bad-rows" in problems
    for words in TOLD:
        assert words in problems
        assert words in "\n".join(day.warnings)


def test_orders_far_from_the_default_kitchen_ask_for_a_config(refusal):
    assert "--config" in refusal("time,lat,lon\n18:00,4.8,-75.7")


def test_a_repeated_id_is_one_order_or_a_new_one_or_a_mistake(read, refusal):
    rows = f"id,time,lat,lon\n1,12:00,{HOME}\n1,12:00,{HOME}\n1,19:00,{HOME}\n"
    day = read(rows)
    assert [order.id for order in day.orders] == ["1", "1~2"]
    assert "line 3: the same id and place" in day.warnings[0]
    assert "line 5: order '1' is on line 4 too" in refusal(rows + "1,19:00,60.16,24.9")


def test_a_cancelled_order_is_replayed_if_the_file_says_when(tmp_path):
    cells = "18:00,18:20,Done,", "18:01,18:20,CANCELED by customer,", "18:02,18:20,,18:10"
    table = orders_at(*cells, heading="placed,ready,status,cancelled at")
    day, config = load(write(tmp_path / "orders.csv", table))
    assert "line 3: cancelled, and left out" in day.warnings[0]
    run = VirtualRun(day, config)
    run.run()
    assert run.zone.state.orders["o3"].status == "cancelled"
    summary = summarise(day, run.vehicles.values(), config.rules)
    assert (summary.delivered, summary.cancelled, summary.undelivered) == (1, ("o3",), ())


def test_a_row_names_a_kitchen_of_the_config_or_leaves_the_choice(read, refusal):
    day = read(orders_at("18:00,TOOLO", "18:01,", heading="time,store"), TWO_KITCHENS)
    assert [order.kitchen for order in day.orders] == ["Töölö", None]
    wrong = orders_at("18:00,eats", heading="time,store")
    assert "line 2: no kitchen of the config is 'eats'; did you" in refusal(wrong, TWO_KITCHENS)
    assert read(wrong).orders[0].kitchen == "central"


def test_the_floor_of_an_order_with_no_kitchen_or_ready_time_is_the_configs(tmp_path):
    path = write(tmp_path / "orders.csv", "time,x,y\n18:00,900,0")
    day, config = load(path, "kitchens=[{id='a',x=0,y=0,prep_s=600},{id='b',x=-9000,y=0}]")
    assert summarise(day, [], config.rules).floor_min.mean == 10 + 2 + 3


def test_rows_may_place_their_own_kitchens(tmp_path):
    cells = "18:00,Chain,60.1,24.9", "18:01,Chain,60.2,24.9", "18:02,,60.18,24.92"
    table = orders_at(*cells, cells[0], heading="time,restaurant,pickup lat,pickup lng")
    day, config = load(write(tmp_path / "orders.csv", table), TWO_KITCHENS)
    assert [order.kitchen for order in day.orders] == ["Chain", "Chain", "Chain~2", "Töölö"]
    assert config.rules.kitchens["Chain~2"].location == Location(lat=60.2, lon=24.9)
    assert config.rules.kitchens["Töölö"].prep_s == 600


def test_an_address_alone_needs_a_map(refusal):
    assert "line 2: this zone's travel model knows no addr" in refusal("time,address\n9:00,Elm 5")


def test_with_no_map_the_addresses_of_a_kitchen_and_of_couriers_stop_nothing(read):
    table = orders_at("18:00,Luigi's,Elm 5", heading="time,store,store address")
    day = read(table, roster="name,address\na,Oak 1")
    assert (day.orders[0].kitchen, len(day.shifts)) == ("central", 1)
    assert "line 2: with no map" in day.warnings[0]


@pytest.mark.long
def test_the_sample_files_run_under_each_command(tmp_path):
    def delivered(*arguments):
        return json.loads(dispatch("simulate", *arguments, "--strategy=fifo", "--json").stdout)

    by_folder = delivered(ROOT / "config")
    assert by_folder["delivered"] == 10
    saved = (ROOT / "config/orders.csv").read_text().replace("2026-05-15", "05/06/2026")
    orders = write(tmp_path / "till.txt", saved.replace("order,", "Bon,").encode("cp1252"))
    roster = "--roster", ROOT / "config/couriers.csv"
    flags = "--column", "id=Bon", "--date-order", "DMY", "--encoding", "cp1252", *roster
    assert delivered(orders, *flags) == by_folder
    runs = dispatch("compare", orders, *flags, "--strategy=fifo", "--jobs=1", "--json").stdout
    assert json.loads(runs)[0]["mean_wait_min"] == by_folder["wait_min"]["mean"]


@pytest.mark.long
@pytest.mark.parametrize(
    "flag", ["--encoding=rot13", "--column=id", "--day-starts=25", "--roster=no"]
)
def test_a_bad_reading_option_is_named(flag):
    error = dispatch("simulate", ROOT / "config", flag, code=2).stderr
    assert flag.partition("=")[2] in error


@pytest.mark.long
def test_a_name_that_the_terminal_cannot_show_is_spelt_out(tmp_path):
    path = write(tmp_path / "orders.csv", f"id,time,lat,lon,size\nTöölö,18:00,{HOME},9")
    run = dispatch("simulate", path, "--strategy=fifo", env={"PYTHONIOENCODING": "ascii"})
    assert r"Undelivered  T\xf6\xf6l\xf6" in run.stdout


def test_a_heading_may_name_the_unit(read):
    rows = "placed,x (km),y [in miles],prep time (hours)\n18:00,-3,1,0.5\n18:00,1,1,12 min"
    first, second = read(rows, 'kitchens=[{ id = "central", x = 0, y = 0 }]').orders
    assert (first.location.x, first.location.y) == (-3000, 1609.344)
    assert (first.ready_at - first.at, second.ready_at - second.at) == (1800, 720)

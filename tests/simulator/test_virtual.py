import json
from collections import Counter
from itertools import pairwise

import pytest
from attrs import evolve

from dispatch.api import OrderCancelled, Stop, StopCompleted, StopKind, Trip
from dispatch.config.sources import Sources
from dispatch.model.events import PlanAdopted
from dispatch.testing import point
from dispatch.wire.encode import trip_payload
from dispatch_sim.days.load import DaySize, load_day
from dispatch_sim.fleet import fleet_of
from dispatch_sim.virtual import VirtualRun
from tests.support.commands import ROOT, dispatch
from tests.support.days import TABLES, write_day


@pytest.fixture
def day(tmp_path):
    return write_day(tmp_path)


def simulate(*arguments, **options):
    return json.loads(dispatch("simulate", *arguments, "--json", **options).stdout)


def test_a_small_day_comes_out_as_worked_by_hand(day):
    # Pickup at 10, away at 12, 5 minutes to o1, handed over at 18, 3 minutes on, o2 at 23.
    assert simulate(day, "--strategy", "shelf", "--solution", day) == {
        "strategy": "shelf",
        "orders": 3,
        "delivered": 2,
        "undelivered": ["late"],
        "wait_min": {"mean": 15, "p90": 17, "worst": 17},
        "floor_min": {"mean": 12, "p90": 14, "worst": 14},
        "driving_min_per_order": 7.5,
        "mean_bundle": 2,
    }
    written = {path.stem[14:]: path.read_text().splitlines()[1:] for path in day.glob("solution*")}
    assert written == {
        "assignments": ["10 10 c1 o1 o2"],
        "orders": ["o1 5 10 10 18 c1", "o2 6 10 10 23 c1"],
        "couriers": ["c1 0 0 r1", "c1 12 r1 o1", "c1 19 o1 o2", "c1 24 o2 r1"],
    }


def test_a_day_has_no_capacity_unless_one_is_set_and_keeps_its_own_rules(day):
    more = "".join(f"m{n}\t500\t0\t5\tr1\t10\n" for n in range(5))
    (day / "orders.txt").write_text(f"{TABLES['orders']}\n{more}")
    (day / "zone.toml").write_text("travel.speed_kmh = 99\nfleet.capacity = 4")
    assert simulate(day, "--strategy", "shelf")["mean_bundle"] == 7
    limited = simulate(day, "--strategy", "shelf", "--config", day / "zone.toml")
    assert (limited["mean_bundle"], limited["floor_min"]["worst"]) == (3.5, 14)


@pytest.mark.long
def test_tables_saved_by_a_spreadsheet_give_the_same_day(day):
    clean = simulate(day)
    (day / "orders.txt").write_text(f"Friday\n\n{TABLES['orders']}\n\t\t\n", encoding="utf-16")
    couriers = TABLES["couriers"].replace("\t", ";").replace("on_time", "On Time")
    (day / "couriers.txt").write_text(couriers, encoding="utf-8-sig", newline="\r\n")
    assert simulate(day) == clean


def test_every_bad_row_is_reported_by_line(day):
    rows = "\no1\t1\t1\t1\tr1\t1\no4\tnan\t1\t1\tr9\t-1\no5\t1"
    (day / "orders.txt").write_text(TABLES["orders"] + rows)
    errors = dispatch("simulate", day, code=2).stderr
    for words in (
        "5: order 'o1' is listed twice",
        "6: x must be",
        "6: restaurant 'r9'",
        "7: y must",
    ):
        assert f"orders.txt, line {words}" in errors


def test_a_point_that_may_group_thousands_is_not_guessed_at(day):
    (day / "orders.txt").write_text(TABLES["orders"].replace("700", "1.700"))
    assert "line 3: x '1.700' is ambiguous" in dispatch("simulate", day, code=2).stderr


def test_a_day_with_no_couriers_reports_its_orders_and_succeeds(day):
    (day / "couriers.txt").write_text(TABLES["couriers"].splitlines()[0])
    assert "Undelivered  o1, o2, late" in dispatch("simulate", day).stdout


@pytest.mark.long
def test_a_seed_repeats_exactly_in_another_process():
    def town(seed, hashing):
        return simulate("town", "--seed", seed, "--vehicles", 2, env={"PYTHONHASHSEED": hashing})

    assert town(5, "1") == town(5, "2") != town(6, "1")


def test_the_town_has_a_lunch_and_a_dinner_peak():
    day, _ = load_day("town", Sources(), 0, DaySize(orders=2000))
    by_hour = Counter((order.at - day.midnight) // 3600 for order in day.orders)
    assert min(by_hour[12], by_hour[18]) > 5 * by_hour[15] > 0


def test_the_core_foresees_what_the_simulated_vehicles_do():
    run = VirtualRun(*load_day("town", Sources(), 1, DaySize(orders=120, vehicles=4)))
    run.run()
    handovers = [each for vehicle in run.vehicles.values() for each in vehicle.handovers]
    assert len(handovers) > 120
    assert all(each.at == pytest.approx(each.stop.eta, abs=0.001) for each in handovers)
    assert not run.complaints


def trips_until(day, config, cut_at):
    run = VirtualRun(day, config, records=True)
    run.run()
    early = (outcome for outcome in run.outcomes if outcome.received_at < cut_at)
    return [trip_payload(n) for each in early for n in each.notices if isinstance(n, Trip)]


@pytest.mark.parametrize("config", ["dispatch.toml", "town.toml"])
def test_cutting_off_later_orders_changes_no_earlier_trip(config):
    sources = Sources(file=ROOT / "config" / config, strategy="lookahead")
    day, config = load_day("town", sources, 2, DaySize(orders=90, vehicles=4))
    cut_at = day.orders[60].at
    whole = trips_until(day, config, cut_at)
    assert len(whole) > 100
    assert trips_until(evolve(day, orders=day.orders[:60]), config, cut_at) == whole


def test_a_bag_that_two_vehicles_are_sent_for_is_loaded_once(day):
    """As when the trip that takes it from the first is still on its way."""
    loaded, config = load_day(str(day), Sources(environ={}), 0, DaySize(vehicles=2))
    order, now = loaded.orders[0], loaded.starts_at
    pickup = Stop(id="s1", kind=StopKind.PICKUP, location=point(0, 0), orders=(order.id,))
    reports = []
    for vehicle in fleet_of(loaded, config).values():
        vehicle.receive(Trip(vehicle=vehicle.id, revision=1, stops=(pickup,)), now)
        reports += [each for each in vehicle.advance(now + 600) if isinstance(each, StopCompleted)]
    assert [report.orders for report in reports] == [(order.id,), ()]


def test_a_courier_may_work_two_shifts_and_a_till_may_cancel(day):
    loaded, config = load_day(str(day), Sources(environ={}), 0, DaySize())
    (shift,) = loaded.shifts
    second = evolve(shift, starts_at=shift.ends_at + 1800, ends_at=shift.ends_at + 3600)
    cancelled = OrderCancelled(at=loaded.orders[1].at + 1, id="o2")
    run = VirtualRun(evolve(loaded, shifts=(second, shift), changes=(cancelled,)), config)
    run.run()
    orders = run.zone.state.orders
    assert [orders[id].status for id in ("o1", "o2")] == ["delivered", "cancelled"]
    assert orders["late"].picked_up_at > second.starts_at


@pytest.mark.parametrize("gap_s", [0, 90])
def test_rounds_keep_their_gap_and_every_order_still_arrives(gap_s):
    sources = Sources(strategy="shelf", assignments=[f"simulation.round_gap_s={gap_s}"], environ={})
    run = VirtualRun(*load_day("town", sources, 0, DaySize(orders=20)), records=True)
    run.run()
    rounds = sorted({o.received_at for o in run.outcomes if isinstance(o.event, PlanAdopted)})
    assert (min(b - a for a, b in pairwise(rounds)) > 89.99) == bool(gap_s)
    assert {order.status for order in run.zone.state.orders.values()} == {"delivered"}

"""Replaying a journal, and exporting one."""

import csv
import io
import json
from datetime import date

import pytest
from attrs import evolve

from dispatch.api import Location
from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.core.zone import Zone
from dispatch.errors import InputError
from dispatch.model import events
from dispatch.store.journal import open_journal
from dispatch_sim.compare.cases import Comparison
from dispatch_sim.compare.runs import run_case
from dispatch_sim.days.day import VIRTUAL_MIDNIGHT
from dispatch_sim.days.load import DaySize
from dispatch_sim.days.reading import Reading
from dispatch_sim.summary import summarise
from dispatch_sim.virtual import VirtualRun
from tests.support.commands import ROOT, dispatch
from tests.support.order_files import load, when

HERE, THERE = Location(lat=60.17, lon=24.94), Location(lat=60.18, lon=24.95)
NOTES = ['=HYPERLINK("x")', "+358 40 1", "'=quoted", 'a, "b"\nc; Töölö 🍕', "@here", "-"]


def simulated(day, config):
    run = VirtualRun(day, config, records=True)
    run.run()
    return run, summarise(day, run.vehicles.values(), config.rules, "shelf")


@pytest.fixture(scope="module")
def evening(tmp_path_factory):
    """The sample day under `shelf`, with a slip, a cancellation and awkward notes."""
    day, config = load(ROOT / "config", "kitchens=[{id='mine',lat=60.172,lon=24.941}]")
    orders = [evolve(o, note=NOTES[n % 6], meta={"n": n}) for n, o in enumerate(day.orders)]
    changes = (
        events.OrderUpdated(at=orders[3].at + 60, id="104", ready_at=orders[3].ready_at + 600),
        events.OrderCancelled(at=orders[4].at + 120, id="105"),
    )
    day = evolve(day, orders=tuple(orders), changes=changes)
    run, summary = simulated(day, config)
    path = tmp_path_factory.mktemp("evening") / "day.db"
    with open_journal(path, "main") as journal:
        journal.append(run.outcomes)
    return path, day, summary


def cases_of(path, *strategies):
    return Comparison(
        inputs=[str(path)],
        strategies=strategies,
        seeds=[0],
        sweep=None,
        config=None,
        assignments=(),
        size=DaySize(),
        reading=Reading(),
    ).cases()


def test_a_replay_under_the_same_strategy_repeats_the_day_with_no_config(evening):
    path, original, summary = evening
    day, config = load(path)
    assert (day.changes, set(day.shifts)) == (original.changes, set(original.shifts))
    assert simulated(day, config)[1] == summary
    assert (summary.delivered, summary.cancelled) == (9, ("105",))


def test_compare_shows_what_really_happened_beside_the_replays(evening):
    path, _, summary = evening
    actual, fifo = map(run_case, cases_of(path, "fifo"))
    assert actual.summary == evolve(summary, strategy="(actual)")
    assert fifo.summary.mean_bundle == 1 < summary.mean_bundle
    assert sum(bool(d.order) for line in actual.timelines for d in line.drives) == 9


@pytest.mark.parametrize("form", ["csv", pytest.param("jsonl", marks=pytest.mark.long)])
def test_an_export_reads_back_as_the_same_day(evening, tmp_path, form):
    path, original, summary = evening
    zone = "--set", "timezone=Asia/Kathmandu", "--day-starts", "06:00"
    dispatch("export", "--journal", path, "--format", form, "--out", tmp_path, *zone)
    day, config = load(tmp_path)
    wanted = {name: evolve(o, priority=0) for name, o in original.wanted_orders().items()}
    assert (day.wanted_orders(), day.warnings) == (wanted, ())
    assert (day.changes, set(day.shifts)) == (original.changes[1:], set(original.shifts))
    assert simulated(day, config)[1].floor_min == summary.floor_min


@pytest.mark.long
def test_an_export_tells_each_stop_and_keeps_text_from_being_a_formula(evening, tmp_path):
    path, _, summary = evening
    orders = list(csv.DictReader(io.StringIO(dispatch("export", "--journal", path).stdout)))
    assert [order["note"][0] for order in orders[:6]] == ["'", "'", "'", "a", "'", "'"]
    waits = [float(order["wait_min"]) for order in orders if order["status"] == "delivered"]
    assert max(waits) == pytest.approx(summary.wait_min.worst, abs=0.01)

    lines = dispatch("export", "trips", "--journal", path, "--format", "jsonl").stdout.splitlines()
    dropoffs = [stop for stop in map(json.loads, lines) if stop["kind"] == "dropoff"]
    assert {(s["orders"][0], s["vehicle"], s["done_at"]) for s in dropoffs} == {
        (o["id"], o["vehicle"], o["ended_at"]) for o in orders if o["status"] == "delivered"
    }


class Desk:
    """Stores events as a daemon does. Times are hours from the first of January."""

    def __init__(self, journal):
        self._zone, self._journal = Zone(load_config(Sources(strategy="fifo")).rules), journal

    def send(self, hours, kind, **fields):
        at = VIRTUAL_MIDNIGHT + hours * 3600
        self._journal.append([self._zone.apply(kind(at=at, **fields), at)])

    def place(self, hours, id):
        self.send(hours, events.OrderPlaced, id=id, location=THERE)

    def online(self, hours, vehicle):
        self.send(hours, events.VehicleOnline, vehicle=vehicle, location=HERE)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "dispatch.db"


@pytest.fixture
def desk(path):
    with open_journal(path, "main") as journal:
        yield Desk(journal)


def test_shifts_are_replayed_as_worked(desk, path):
    desk.online(-5, "robot")
    desk.online(-4, "gone")
    desk.send(-3, events.VehicleOffDuty, vehicle="gone")
    desk.online(10, "a")
    desk.send(11, events.VehicleOffline, vehicle="a")
    desk.online(11.05, "a")
    desk.place(12, "1")
    desk.send(13, events.Pause, vehicle="a")
    desk.send(14, events.Resume, vehicle="a")
    desk.send(15, events.VehicleOffline, vehicle="a")
    desk.online(16, "a")
    desk.send(17, events.VehicleOffDuty, vehicle="a")
    assert [(s.vehicle, when(s.starts_at), when(s.ends_at)) for s in load(path)[0].shifts] == [
        ("robot", "01 00:00", "02 00:00"),
        ("a", "01 10:00", "01 13:00"),
        ("a", "01 14:00", "01 15:00"),
        ("a", "01 16:00", "01 17:00"),
    ]


def test_the_latest_day_is_replayed_unless_another_is_chosen(desk, path):
    with pytest.raises(InputError, match="no order yet"):
        load(path)
    desk.place(12, "1")
    desk.send(12.5, events.OrderCancelled, id="1")
    desk.place(20, "1")
    desk.place(24.5, "2")

    def ids(**reading):
        return [order.id for order in load(path, **reading)[0].orders]

    assert ids() == ids(day="2026-01-01", day_starts_s=4 * 3600) == ["1", "1~2", "2"]
    desk.place(36, "3")
    assert (ids(), ids(day=str(date(2026, 1, 1)))) == (["2", "3"], ["1", "1~2"])
    with pytest.raises(InputError, match="no order on 2026-02-01; its latest is on 2026-01-02"):
        ids(day="2026-02-01")


def test_a_comparison_has_one_day_however_the_journal_grows(desk, path):
    desk.online(11, "a")
    desk.place(12, "1")
    cases = cases_of(path, "fifo")
    desk.place(12.1, "2")
    actual, fifo = map(run_case, cases)
    assert (actual.summary.undelivered, fifo.summary.delivered) == (("1",), 1)
    assert actual.warnings == ("1 still open, counted as undelivered",)


@pytest.mark.long
async def test_a_running_daemons_journal_can_be_compared_and_exported(site):
    async with site.running() as probe:
        await probe.place("A")
        await probe.online("v")
        await probe.expect("orders/A/status", status="assigned")
        zone = "--config", site.config
        flags = "--json", "--strategy", "fifo", "--html", site.folder / "report.html"
        runs = json.loads(dispatch("compare", site.folder / "dispatch.db", *zone, *flags).stdout)
        assert [(r["strategy"], r["undelivered"]) for r in runs] == [("(actual)", 1), ("fifo", 0)]
        assert json.loads(dispatch("export", *zone, "--format", "jsonl").stdout)["x"] == 1000
        await probe.place("B")
        await probe.expect("orders/B/status")


def test_an_order_that_was_overdue_when_placed_is_still_replayed(desk, path):
    desk.online(11, "a")
    desk.send(12, events.OrderPlaced, id="1", location=THERE, promised_at=VIRTUAL_MIDNIGHT)
    assert simulated(*load(path))[1].delivered == 1

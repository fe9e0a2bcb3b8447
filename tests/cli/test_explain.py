import json

import pytest

from dispatch.api import Assign, TripDeclined
from dispatch.core.planning import NamedStrategy, propose
from dispatch.store.journal import open_journal
from dispatch.testing import START, Bench, strategy
from tests.support.commands import dispatch
from tests.support.days import write_day
from tests.support.zones import Scripted, command, report


def test_a_simulated_order_is_told_with_its_strategy_and_its_waits(tmp_path):
    journal = "--journal", tmp_path / "day.db"
    simulate = "simulate", write_day(tmp_path), "--strategy", "fifo", *journal
    dispatch(*simulate)
    (story,) = json.loads(dispatch("explain", "o2", *journal, "--json").stdout)
    assert story["spent_s"] == {
        "not_ready": 240,
        "vehicles_busy": 480,
        "assigned": 480,
        "picked_up": 600,
    }
    assert [step.get("strategy") for step in story["steps"] if step["status"] == "assigned"] == [
        "fifo"
    ]
    assert "delivered after 30.0 min" in dispatch("explain", "o2", *journal).stdout

    assert "no order 'o9'" in dispatch("explain", "o9", *journal, code=2).stderr
    assert "it exists" in dispatch(*simulate, code=2).stderr


@pytest.fixture
def stored_bench(tmp_path):
    with open_journal(tmp_path / "dispatch.db", "main") as journal:
        bench = Bench(strategy("shelf"))
        bench._record = lambda outcome: journal.append([outcome]) or outcome.notices
        yield bench


def test_mishaps_and_a_reused_id_are_told(stored_bench, tmp_path):
    bench = stored_bench
    bench.online("ana")
    bench.place("A", (1000, 0))
    broken, shelf = (
        NamedStrategy("mine", Scripted(lambda _: 1 / 0)),
        NamedStrategy("shelf", bench.strategy),
    )
    bench._record(bench._zone.adopt(propose(broken, shelf, bench._zone.snapshots(START)), START))
    report(bench, TripDeclined, "ana", revision=1)
    command(bench, Assign, order="A", vehicle="ana")
    bench.run(3600)
    bench.place("A", (0, 1000), placed_at=bench.now)

    text = dispatch("explain", "A", cwd=tmp_path).stdout
    for words in ("planned by shelf, as strategy 'mine' raised", "declined by ana", "by a person"):
        assert words in text
    assert text.count("Order A from central") == 2

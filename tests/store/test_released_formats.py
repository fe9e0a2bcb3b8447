"""Every journal that a release has written must open, whole, in all later ones."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from dispatch.core.zone import Zone
from dispatch.store import codec, schema
from dispatch.store.journal import open_journal
from dispatch.testing import START, Bench, strategy
from tests.support.chaos import RULES


def holds(now, then):
    """Later versions may add fields, but must keep each that was stored."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


@pytest.mark.parametrize("version", range(1, schema.VERSION + 1))
def test_a_released_journal_opens_whole_and_its_day_goes_on(tmp_path, version):
    with closing(sqlite3.connect(tmp_path / "old.db")) as db:
        db.executescript((Path(__file__).parent / f"journals/{version}.sql").read_text("utf-8"))
        events = [json.loads(text) for (text,) in db.execute("SELECT event FROM journal")]
        rows = {(kind, id): text for *_, kind, id, text in db.execute("SELECT * FROM changes")}
    with open_journal(tmp_path / "old.db", "main") as journal:
        state = journal.recover()
        assert holds([json.loads(codec.dump(event)) for event in journal.events()], events)
    recovered = {(row.kind, row.id): json.loads(codec.dump(row.value)) for row in state.rows()}
    assert holds(recovered, {key: json.loads(text) for key, text in rows.items() if text})

    bench = Bench(strategy("shelf"))
    bench._zone, bench.now = Zone(RULES, state), START + 600
    bench.online("dee")
    bench.run(3 * 3600)
    statuses = [bench.order(id).status for id in "ABCDEF"]
    assert statuses == ["delivered", "failed", "delivered", "delivered", "delivered", "cancelled"]

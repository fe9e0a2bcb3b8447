"""Every journal that a release has written must open, whole, in all later ones."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from benchmarks.postgres import sql
from dispatch.core.zone import Zone
from dispatch.store import codec, schema
from dispatch.store.journal import open_journal
from dispatch.store.postgres import schema as postgres_schema
from dispatch.testing import START, Bench, strategy
from tests.store.stores import writing
from tests.support.chaos import RULES

JOURNALS = Path(__file__).with_name("journals")
QUERIES = (
    "SELECT event FROM {}journal ORDER BY seq",
    "SELECT kind, id, value FROM {}changes ORDER BY seq",
)


def holds(now, then):
    """Later versions may add fields, but must keep each that was stored."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


def check_whole_and_go_on(journal, events, changes):
    state, rows = journal.recover(), {(kind, id): text for kind, id, text in changes}
    read = [json.loads(codec.dump(event)) for event in journal.events()]
    assert holds(read, [json.loads(text) for (text,) in events])
    recovered = {(row.kind, row.id): json.loads(codec.dump(row.value)) for row in state.rows()}
    assert holds(recovered, {key: json.loads(text) for key, text in rows.items() if text})

    bench = Bench(strategy("shelf"))
    bench._zone, bench.now = Zone(RULES, state), START + 600
    bench.online("dee")
    bench.run(3 * 3600)
    statuses = [bench.order(id).status for id in "ABCDEF"]
    assert statuses == ["delivered", "failed", "delivered", "delivered", "delivered", "cancelled"]


@pytest.mark.parametrize("version", range(1, schema.VERSION + 1))
def test_a_released_file_opens_whole_and_its_day_goes_on(tmp_path, version):
    with closing(sqlite3.connect(tmp_path / "old.db")) as db:
        db.executescript((JOURNALS / f"{version}.sql").read_text("utf-8"))
        stored = [db.execute(query.format("")).fetchall() for query in QUERIES]
    with open_journal(tmp_path / "old.db", "main") as journal:
        check_whole_and_go_on(journal, *stored)


@pytest.mark.long
@pytest.mark.parametrize("version", range(1, postgres_schema.VERSION + 1))
def test_a_released_postgres_schema_opens_whole_and_its_day_goes_on(postgres, version):
    url = postgres.new_database()
    sql(url, (JOURNALS / f"postgres-{version}.sql").read_text("utf-8"))
    stored = [sql(url, query.format("dispatch_main.")) for query in QUERIES]
    with writing(url) as journal:
        check_whole_and_go_on(journal, *stored)

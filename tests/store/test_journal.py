import sqlite3
from contextlib import closing

import pytest
from attrs import evolve

from dispatch.core.state import Change, Kind
from dispatch.store import schema
from dispatch.store.journal import StoreError, open_journal, read_journal
from tests.support.chaos import Chaos


@pytest.fixture
def path(tmp_path):
    return tmp_path / "odd name?#%" / "zone.db"


def sql(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as db:
        return db.execute(statement).fetchall()


@pytest.mark.parametrize("checkpoint_every", [1, 37, 10_000])
def test_the_recovered_state_equals_the_live_one(path, checkpoint_every):
    chaos, events = Chaos(seed=checkpoint_every), []
    for _ in range(12):
        with open_journal(path, "main", checkpoint_every) as journal:
            assert journal.recover().rows() == chaos.zone.state.rows()
            outcomes = list(chaos.outcomes(50))
            journal.append(outcomes)
            events += [outcome.event for outcome in outcomes]
    with read_journal(path, "main") as journal:
        assert list(journal.events()) == events


def test_recovery_needs_nothing_from_before_the_checkpoint(path):
    chaos = Chaos(seed=1)
    with open_journal(path, "main", checkpoint_every=100) as journal:
        for outcome in chaos.outcomes(250):
            journal.append([outcome])
    assert sql(path, "SELECT checkpoint_seq FROM meta") == [(200,)]
    sql(path, "DELETE FROM changes WHERE seq <= 200")
    with read_journal(path, "main") as journal:
        assert journal.recover().rows() == chaos.zone.state.rows()


def test_a_group_is_stored_whole_or_not_at_all(path):
    good = [outcome for outcome in Chaos(seed=1).outcomes(30) if outcome.changes]
    bad = evolve(good[0], changes=(Change(Kind.ORDER, None, None),))
    with open_journal(path, "main") as journal:
        with pytest.raises(StoreError, match="cannot write"):
            journal.append([*good, bad])
        assert journal.recover().rows() == []


def test_commits_are_synced_to_a_write_ahead_log(path):
    with open_journal(path, "main") as journal:
        assert journal.db.run("PRAGMA synchronous") == [(2,)]
        assert sql(path, "PRAGMA journal_mode") == [("wal",)]


def expect_refusal(path, words, zone="main"):
    before = path.read_bytes()
    with pytest.raises(StoreError, match=words), open_journal(path, zone):
        pass
    assert path.read_bytes() == before


def test_a_second_writer_is_refused(path):
    with open_journal(path, "main"):
        expect_refusal(path, "another daemon")


def test_another_zone_or_a_later_version_is_refused(path):
    with open_journal(path, "main"):
        pass
    expect_refusal(path, "belongs to zone 'main'", zone="other")
    sql(path, f"PRAGMA user_version = {schema.VERSION + 1}")
    expect_refusal(path, "upgrade")


def test_a_file_that_is_not_a_journal_is_left_untouched(tmp_path):
    sql(tmp_path / "recipes.db", "CREATE TABLE recipes (name)")
    expect_refusal(tmp_path / "recipes.db", "another program")
    (tmp_path / "notes.db").write_text("shopping list " * 100)
    expect_refusal(tmp_path / "notes.db", "not a database")

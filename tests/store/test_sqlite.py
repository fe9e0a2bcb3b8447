import sqlite3
from contextlib import closing

import pytest

from dispatch.store import schema
from dispatch.store.database import StoreError
from dispatch.store.journal import open_journal
from tests.support.chaos import Chaos


@pytest.fixture
def path(tmp_path):
    return tmp_path / "odd name?#%" / "zone.db"


def sql(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as db:
        return db.execute(statement).fetchall()


def test_commits_are_synced_to_a_write_ahead_log(path):
    with open_journal(path, "main") as journal:
        assert journal.db.run("PRAGMA synchronous") == [(2,)]
        assert sql(path, "PRAGMA journal_mode") == [("wal",)]


def test_a_new_journal_and_its_log_are_for_their_owner_alone(tmp_path):
    with open_journal(tmp_path / "new.db", "main"):
        modes = [(tmp_path / name).stat().st_mode & 0o777 for name in ("new.db", "new.db-wal")]
    assert modes == [0o600, 0o600]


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


def test_a_file_that_is_taken_away_is_not_written_until_it_is_back(path):
    outcomes = list(Chaos(seed=1).outcomes(5))
    with open_journal(path, "main") as journal:
        moved = path.rename(path.with_name("elsewhere"))
        with pytest.raises(StoreError, match="moved, replaced or deleted"):
            journal.append(outcomes)
        moved.rename(path)
        journal.append(outcomes)
        assert len(list(journal.events())) == len(outcomes)

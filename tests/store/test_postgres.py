"""The lease, the fence, and what only PostgreSQL can get wrong."""

import sys
from contextlib import closing

import pytest

from benchmarks.postgres import PASSWORD, sql
from dispatch.config.store import StoreSettings
from dispatch.errors import InputError
from dispatch.store.database import DeposedError, StoreError
from tests.store.stores import store_at, writing
from tests.support.chaos import Chaos
from tests.support.probe import eventually

pytestmark = pytest.mark.long

OUTCOMES = list(Chaos(seed=1).outcomes(20))
EXPIRE = "UPDATE dispatch_main.lease SET expires_at = '-infinity'"


@pytest.fixture
def url(postgres):
    return postgres.new_database()


def test_zones_share_a_database_and_nothing_else(url):
    zones = ["main", "Main", "a-b", "a_b", 'x"; DROP SCHEMA --%', "é" * 90, "é" * 91]
    for count, zone in enumerate(zones, 1):
        with writing(url, zone) as journal:
            journal.append(OUTCOMES[:count])
    for count, zone in enumerate(zones, 1):
        with store_at(url, zone).read() as journal:
            assert len(list(journal.events())) == count
    with pytest.raises(InputError, match="no journal of zone 'new'"), store_at(url, "new").read():
        pass


def test_a_deposed_leader_can_commit_nothing(url):
    with closing(store_at(url).claim()) as old, closing(store_at(url).claim()) as new:
        journal = old.attempt()
        journal.append(OUTCOMES[:5])
        assert "the zone is led by" in new.attempt()
        sql(url, EXPIRE)
        successor = new.attempt()
        with pytest.raises(DeposedError):
            journal.append(OUTCOMES[5:])
        with pytest.raises(DeposedError):
            old.links.write(b"{}")
        with pytest.raises(DeposedError):
            old.attempt()
        assert len(list(successor.events())) == 5


def test_a_leader_frozen_in_mid_transaction_is_thrown_out(url):
    with closing(store_at(url).claim()) as old, closing(store_at(url).claim()) as new:
        journal, successors = old.attempt(), []

        def freeze_until_replaced():
            with journal.db.writing():
                journal.db.insert("journal", [(1, 0.0, "zone.tick", '{"at":0}')])
                sql(url, EXPIRE)
                successors.append(new.attempt())

        with pytest.raises(StoreError):
            freeze_until_replaced()
        successors[0].append(OUTCOMES)
        assert list(successors[0].events()) == [outcome.event for outcome in OUTCOMES]


async def test_a_lease_lapses_by_the_holders_own_clock_if_the_server_does_not_answer(url):
    with closing(store_at(url, lease_s=1).claim()) as claim:
        journal = claim.attempt()
        with journal.db.writing():
            journal.db.run("LOCK TABLE lease")
            await eventually(claim.lapse)
        await eventually(
            lambda: sql(url, "SELECT 1 FROM dispatch_main.lease WHERE expires_at > now()")
        )
        assert claim.lapse()


def test_a_cut_connection_is_made_again(url):
    with writing(url) as journal:
        others = "datname = current_database() AND pid <> pg_backend_pid()"
        sql(url, f"SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity WHERE {others}")
        with pytest.raises(StoreError, match="cannot write"):
            journal.append(OUTCOMES)
        journal.append(OUTCOMES)


def test_commits_are_synced_whatever_the_databases_default(url):
    sql(url, f"ALTER DATABASE {url.rpartition('/')[2]} SET synchronous_commit = off")
    with writing(url) as journal, journal.db.reading():
        assert journal.db.run("SHOW synchronous_commit") == [["on"]]


def test_a_later_version_or_a_narrow_encoding_is_refused(url, postgres):
    with writing(url):
        sql(url, "UPDATE dispatch_main.meta SET version = version + 1")
    latin = postgres.new_database("ENCODING 'LATIN1' TEMPLATE template0")
    for each, words in ((url, "upgrade"), (latin, "UTF8")):
        with pytest.raises(StoreError, match=words), writing(each):
            pass


@pytest.mark.parametrize("password", ["hush", "hush@hush", "hush/hush", "hush%zz", "hush hush?#"])
def test_no_error_quotes_a_password(url, password):
    in_query = f"{url.replace(f':{PASSWORD}', '')}?password={password}"
    for wrong in (url.replace(PASSWORD, password), in_query):
        with pytest.raises((StoreError, InputError, ValueError)) as caught, writing(wrong):
            pass
        assert "hush" not in str(caught.value)
    assert PASSWORD not in repr(StoreSettings(url=url))


def test_without_the_driver_the_extra_is_named(url, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    with pytest.raises(InputError, match=r"pip install '\.\[postgres\]'"):
        store_at(url)

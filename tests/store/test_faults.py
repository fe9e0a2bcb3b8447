"""A daemon whose disk or database fails under it."""

import resource
import sys

import psycopg
import pytest

from dispatch.store.journal import open_journal
from tests.store.stores import stored, use
from tests.support.chaos import Chaos
from tests.support.commands import dispatch
from tests.support.probe import eventually

pytestmark = pytest.mark.long


async def complaint_about_an_order(site, probe):
    await probe.place("B")
    (complaint, *_) = await eventually(lambda: site.logged("nothing is acknowledged"))
    assert not probe.latest("orders/B/status")
    return complaint["cause"]


@pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit")
async def test_orders_wait_while_no_file_can_grow(site):
    use(site, "sqlite:///dispatch.db")
    async with site.running() as probe:
        size = (site.folder / "dispatch.db-wal").stat().st_size
        _, most = limits = resource.prlimit(site.daemon.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(site.daemon.pid, resource.RLIMIT_FSIZE, (max(size, 8192), most))
        assert "disk" in await complaint_about_an_order(site, probe)
        assert not stored(site).orders
        resource.prlimit(site.daemon.pid, resource.RLIMIT_FSIZE, limits)
        await probe.expect("orders/B/status", status="accepted")
    assert stored(site).header.orders == 1


async def test_orders_wait_while_a_table_is_locked_in_postgres(site, postgres):
    use(site, url := postgres.new_database(), lease_s=60)
    async with site.running() as probe:
        with psycopg.connect(url) as intruder:
            intruder.execute("LOCK TABLE dispatch_main.journal")
            assert "lock timeout" in await complaint_about_an_order(site, probe)
        await probe.expect("orders/B/status", status="accepted")


def test_a_damaged_file_is_named_and_left_as_it_is(site):
    path = site.folder / "dispatch.db"
    with open_journal(path, "main", checkpoint_every=10) as journal:
        journal.append(list(Chaos(seed=1).outcomes(100)))
    damaged = path.read_bytes()[:4096].ljust(path.stat().st_size, b"\xff")
    path.write_bytes(damaged)
    assert "restore a backup" in dispatch("run", "--config", site.config, code=1).stderr
    assert path.read_bytes() == damaged

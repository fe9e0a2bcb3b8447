import json
import math

import pytest

from dispatch.core.zone import Zone
from dispatch.errors import InputError
from dispatch.store.backup import back_up, restore
from dispatch.store.journal import open_journal, read_journal
from dispatch.store.links import LinksFile
from tests.store.stores import store_at, use, writing
from tests.support.chaos import RULES, Chaos
from tests.support.commands import dispatch


def contents(journal):
    return journal.recover().rows(), list(journal.entries(-math.inf, math.inf))


def test_a_backup_holds_all_and_is_private(url, tmp_path):
    chaos, path = Chaos(seed=3), tmp_path / "safe/backup.db"
    with writing(url, checkpoint_every=70) as journal:
        for _ in range(3):
            journal.append(list(chaos.outcomes(50)))
            back_up(store_at(url), "main", path)
            with read_journal(path, "main") as backup:
                assert contents(backup) == contents(journal)
    assert [each.stat().st_mode & 0o777 for each in path.parent.iterdir()] == [0o600]


def test_a_backup_is_restored_only_into_an_empty_store(url, tmp_path):
    live, path = f"sqlite:///{tmp_path}/live.db", tmp_path / "backup.db"
    LinksFile.beside(tmp_path / "live.db").write(b"secrets")
    with writing(live, checkpoint_every=70) as journal:
        journal.append(list(Chaos(seed=3).outcomes(100)))
        back_up(store_at(live), "main", path)
        restore(path, "main", store_at(url))
        with pytest.raises(InputError, match="already holds"):
            restore(path, "main", store_at(url))
        with store_at(url).read() as restored:
            assert contents(restored) == contents(journal)
            assert restored.is_backup()
    assert store_at(url).links.read() == b"secrets"


def test_a_backup_replaces_nothing_but_a_backup(tmp_path):
    live, notes = tmp_path / "live.db", tmp_path / "notes.txt"
    notes.write_text("shopping list")
    with open_journal(live, "main"):
        for path in (live, notes, tmp_path):
            with pytest.raises(InputError, match="no backup of this zone"):
                back_up(store_at(f"sqlite:///{live}"), "main", path)
    assert notes.read_text() == "shopping list"


def test_a_second_restore_outranks_the_first_and_a_slow_clock_lowers_nothing():
    first, second = Zone(RULES), Zone(RULES)
    for zone, wall_time in ((first, 1.8e9), (first, 1.8e9 + 5), (second, 1.8e9 + 7)):
        zone.take_over(wall_time, 0)
    one, two = first.state.header, second.state.header
    assert (one.epoch < two.epoch, one.stops < two.stops, one.trips < two.trips) == (True,) * 3
    second.take_over(0, 0)
    assert second.state.header.epoch == two.epoch + 1


@pytest.mark.long
async def test_a_daemon_on_a_backup_outranks_all_that_was_said_since(site, url):
    path, config = site.folder / "backup.db", ("--config", site.config)
    use(site, url, lease_s=60)
    async with site.running() as probe:
        await probe.report("ana", type="online", location={"x": 0, "y": 0}, capacity=1)
        await probe.place("A")
        await probe.expect("vehicles/ana/trip")
        dispatch("backup", path, *config)
        await probe.online("ben")
        await probe.place("B")
        lost = await probe.expect("vehicles/ben/trip")
        site.daemon.terminate()
        assert await site.ended() == 0
    assert json.loads(dispatch("status", "--json", *config).stdout)["counts"] == {"assigned": 2}
    assert "planned by shelf" in dispatch("explain", "B", *config).stdout
    assert "Exported" in dispatch("export", *config).stderr

    use(site, f"sqlite:///{path}")
    async with site.running() as probe:
        epoch = lost["epoch"]
        assert await site.retains(lambda p: p.latest("vehicles/ana/trip").get("epoch", 0) > epoch)
        await probe.online("ben")
        await probe.place("C")
        new = await probe.expect("vehicles/ben/trip", lambda trip: trip["epoch"] > lost["epoch"])
    assert new["trip"] != lost["trip"]
    assert not {stop["stop"] for stop in new["stops"]} & {stop["stop"] for stop in lost["stops"]}
    with read_journal(path, "main") as journal:
        assert not journal.is_backup()

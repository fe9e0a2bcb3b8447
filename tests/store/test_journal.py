"""What holds of the journal on either database."""

import math

import pytest
from attrs import evolve

from dispatch.core.state import Change, Kind
from dispatch.core.zone import Zone
from dispatch.model.events import OrderPlaced
from dispatch.store.database import DeposedError, StoreError
from dispatch.testing import START, point
from tests.store.stores import store_at, writing
from tests.support.chaos import RULES, Chaos


@pytest.mark.parametrize("checkpoint_every", [1, 37, 10_000])
def test_the_recovered_state_equals_the_live_one(url, checkpoint_every):
    chaos, events = Chaos(seed=checkpoint_every), []
    for _ in range(8):
        with writing(url, checkpoint_every=checkpoint_every) as journal:
            assert journal.recover().rows() == chaos.zone.state.rows()
            outcomes = list(chaos.outcomes(50))
            journal.append(outcomes)
            events += [outcome.event for outcome in outcomes]
    with store_at(url).read() as journal:
        assert list(journal.events()) == events


def test_recovery_needs_nothing_from_before_the_checkpoint(url):
    chaos = Chaos(seed=1)
    with writing(url, checkpoint_every=100) as journal:
        for _ in range(25):
            journal.append(list(chaos.outcomes(10)))
        with journal.db.writing():
            assert journal.db.run("SELECT checkpoint_seq FROM meta")[0][0] == 200
            journal.db.run("DELETE FROM changes WHERE seq <= 200")
        assert journal.recover().rows() == chaos.zone.state.rows()


def test_a_group_is_stored_whole_or_not_at_all(url):
    good = [outcome for outcome in Chaos(seed=1).outcomes(30) if outcome.changes]
    bad = evolve(good[0], changes=(Change(Kind.ORDER, None, None),))
    with writing(url) as journal:
        with pytest.raises(StoreError, match="cannot write"):
            journal.append([*good, bad])
        assert journal.recover().rows() == []


def test_the_past_reads_back_as_it_was_written(url):
    outcomes = [outcome for outcome in Chaos(seed=2).outcomes(200) if outcome.changes]
    noon = outcomes[len(outcomes) // 2].received_at
    changes = [(each.received_at, change) for each in outcomes for change in each.changes]
    vehicles = {c.id: c for at, c in changes if c.kind is Kind.VEHICLE and at < noon}
    with writing(url) as journal:
        journal.append(outcomes)
        assert list(journal.entries(noon, math.inf)) == [
            (each.received_at, each.event, list(each.changes))
            for each in outcomes
            if each.received_at >= noon
        ]
        assert journal.rows_before(noon, Kind.VEHICLE) == [vehicles[id] for id in sorted(vehicles)]
        orders = [revision.order for revision in journal.revisions_of("o1")]
        assert orders == [c.value for _, c in changes if (c.kind, c.id) == (Kind.ORDER, "o1")] != []
        assert journal.last_received_at() == outcomes[-1].received_at


def test_an_id_may_be_any_text(url):
    zone, ids = Zone(RULES), ["a\0b", "a\x010b", "\x01", "\\N", "%s?", "'\t\n", "寿司🍣"]
    with writing(url, checkpoint_every=3) as journal:
        for id in ids:
            placed = OrderPlaced(at=START, id=id, location=point(1, 1), note=id)
            journal.append([zone.apply(placed, START)])
        assert journal.recover().orders.keys() == set(ids)
        assert [journal.revisions_of(id)[0].order.note for id in ids] == ids


def test_a_commit_whose_answer_was_lost_is_not_stored_twice(url, monkeypatch):
    outcomes = list(Chaos(seed=1).outcomes(20))
    with writing(url) as journal:
        journal.append(outcomes[:5])
        journal.append(outcomes[5:10])
        monkeypatch.setattr(journal, "_seq", 5)
        journal.append(outcomes[5:10])
        journal.append(outcomes[10:])
        assert list(journal.events()) == [outcome.event for outcome in outcomes]


def test_a_writer_notices_that_the_database_has_lost_entries(url):
    outcomes = list(Chaos(seed=1).outcomes(20))
    with writing(url) as journal:
        journal.append(outcomes[:10])
        with journal.db.writing():
            journal.db.run("DELETE FROM journal WHERE seq > 7")
        with pytest.raises(DeposedError, match="ends at entry 7, not at 10"):
            journal.append(outcomes[10:])

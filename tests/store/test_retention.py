import random
import re
import sqlite3
from contextlib import closing

import pytest
from attrs import evolve

from dispatch.core.zone import Zone
from dispatch.model.events import OrderCancelled, OrderPlaced, Tick, VehicleOnline
from dispatch.store.journal import open_journal
from dispatch.testing import START, point
from tests.store.stores import writing
from tests.support.chaos import RULES

HOUR = 3600


class Shop:
    """Each hour it takes some orders and cancels them. It keeps them for three hours."""

    def __init__(self, journal):
        self.zone = Zone(evolve(RULES, orders=evolve(RULES.orders, keep_s=3 * HOUR)))
        self.journal, self.now, self.rng = journal, START, random.Random(1)

    def hour(self, orders):
        now = self.now = self.now + HOUR
        events = [Tick(at=now)]
        for id in (f"{self.rng.getrandbits(40):010x}" for _ in range(orders)):
            address = f"Street-{id}" + "." * self.rng.randrange(200)
            events += [OrderPlaced(at=now, id=id, location=point(1, 1), address=address)]
            events += [OrderCancelled(at=now, id=id)]
        self.journal.append([self.zone.apply(event, now) for event in events])


def readable_in(folder):
    found = (re.findall(rb"Street-(\w{10})", path.read_bytes()) for path in folder.iterdir())
    return {id.decode() for ids in found for id in ids}


def test_old_entries_go_and_the_state_stays_whole(url):
    with writing(url) as journal:
        shop = Shop(journal)
        for _ in range(8):
            shop.hour(5)
            assert journal.recover().rows() == shop.zone.state.rows()
        placed = {event.id for event in journal.events() if isinstance(event, OrderPlaced)}
        assert placed == shop.zone.state.orders.keys()
        assert len(placed) == 15


def test_a_zone_with_vehicles_and_no_orders_drops_its_old_entries_too(url):
    with writing(url) as journal:
        zone = Shop(journal).zone
        for now in range(int(START), int(START) + 24 * HOUR, HOUR):
            online = VehicleOnline(at=now, vehicle="ana", location=point(0, 0))
            journal.append([zone.apply(online, now)])
        assert 3 <= len(list(journal.events())) <= 5
        assert journal.recover().rows() == zone.state.rows()


def test_numbers_go_on_rising_when_every_entry_has_gone(url):
    with writing(url) as journal:
        shop = Shop(journal)
        shop.hour(5)
        journal.append([evolve(shop.zone.apply(Tick(at=0), shop.now), forgets_before=shop.now)])
        assert not list(journal.events())
    with writing(url) as shop.journal:
        shop.hour(1)
        assert shop.journal.recover().rows() == shop.zone.state.rows()


@pytest.mark.parametrize("hours", [12, pytest.param(100, marks=pytest.mark.long)])
def test_no_purged_address_stays_in_any_file(tmp_path, hours):
    with open_journal(tmp_path / "zone.db", "main", checkpoint_every=50) as journal:
        shop = Shop(journal)
        for _ in range(hours):
            shop.hour(60)
            assert readable_in(tmp_path) == shop.zone.state.orders.keys()


def test_a_reader_delays_the_wiping_but_not_dispatch(tmp_path):
    with open_journal(tmp_path / "zone.db", "main") as journal:
        shop = Shop(journal)
        shop.hour(5)
        with closing(sqlite3.connect(tmp_path / "zone.db")) as reader:
            reader.execute("BEGIN").execute("SELECT * FROM journal").fetchall()
            for _ in range(3):
                shop.hour(0)
            assert not shop.zone.state.orders
        shop.hour(0)
        assert not readable_in(tmp_path)

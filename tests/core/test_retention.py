import pytest

from dispatch.api import OrderCancelled, VehicleOffDuty
from dispatch.core.answers import present_state
from dispatch.model.notices import OrderPurged
from dispatch.store.codec import dump
from dispatch.testing import point
from dispatch.wire.encode import Message, encode
from dispatch.wire.topics import Topics
from tests.support.zones import complete, report, told

WEEK_S = 7 * 86_400


@pytest.fixture
def ended(bench):
    """A was delivered to an address that changed on the way, and B is too large to go."""
    bench.online("ana")
    bench.place("A", (1000, 0), address="Elm Street 1", note="blue door")
    bench.place("B", (1000, 0), size=99)
    bench.plan()
    bench.update("A", size=2, location=point(1234, 0))
    bench.run(3600)
    report(bench, VehicleOffDuty, "ana")
    return bench


def stored(bench):
    return dump([row.value for row in bench._zone.state.rows()])


def test_a_finished_order_goes_after_its_time_with_its_address_and_its_retained_status(ended):
    ended.restart(ended.strategy)
    ended.now += WEEK_S - 7200
    ended.plan()
    assert "Elm Street" in stored(ended)
    ended.run(3 * 3600)
    assert not [word for word in ("Elm Street", "blue door", "1234") if word in stored(ended)]
    (purged,) = told(ended.notices, OrderPurged)
    cleared = Message("dispatch/v1/main/orders/A/status", b"", retain=True)
    assert list(encode(Topics("main"), purged)) == [cleared]
    assert ended.order("B").is_open


def test_an_idle_zone_wakes_for_the_purge(ended):
    ended.cancel("B")
    ended.run(WEEK_S + 7200)
    assert not ended._zone.state.orders


def test_a_purge_is_told_again_after_a_crash_unless_the_id_is_in_use_again(ended):
    ended.now += WEEK_S
    ended.plan()
    assert OrderPurged("A") in present_state(ended._zone.state)
    ended.place("A", (5, 5))
    assert not told(present_state(ended._zone.state), OrderPurged)


def test_a_forgotten_vehicles_revision_goes_on_rising(ended):
    revision = ended.trip("ana").revision
    ended.now += WEEK_S
    ended.plan()
    assert "ana" not in ended._zone.state.vehicles
    ended.online("ana", capacity=99)
    ended.plan()
    assert ended.trip("ana").revision == revision + 1


def test_a_bag_that_has_yet_to_be_returned_is_kept(bench):
    bench.online("ana")
    bench.place("A", (1000, 0))
    bench.plan()
    complete(bench, "ana")
    bench.send(OrderCancelled(at=bench.now, id="A"))
    bench.now += 2 * WEEK_S
    bench.plan()
    assert bench.order("A").status == "cancelled"

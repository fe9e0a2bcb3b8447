import pytest

from dispatch.api import (
    Alert,
    Dropoff,
    Give,
    Pickup,
    Plan,
    StopFailed,
    Take,
    TripDeclined,
    VehicleOffDuty,
    VehicleOffline,
)
from dispatch.core.planning import NamedStrategy, Proposal, attempt
from dispatch.testing import START, Bench, point
from dispatch.wire.encode import trip_payload
from tests.support.zones import Scripted, complete, report, stops, told

CORNER, FURTHER = point(1000, 0), point(1000, 500)
RELAY = {
    "ana": [Pickup(["A", "B"]), Give("B", "ben", CORNER), Dropoff("A")],
    "ben": [Take("B", "ana", CORNER), Dropoff("B")],
}
CHAIN = RELAY | {
    "ben": [Take("B", "ana", CORNER), Give("B", "cai", FURTHER)],
    "cai": [Take("B", "ben", FURTHER), Dropoff("B")],
}


def zone(trips):
    bench = Bench(Scripted(lambda s: Plan(trips=trips if len(s.waiting) == 2 else {})))
    bench.online("ana")
    bench.online("ben", (1000, -3000))
    bench.online("cai", (1000, 500))
    bench.place("A", (2000, 0))
    bench.place("B", (1000, 1000))
    return bench


def under_way(trips=RELAY):
    bench = zone(trips)
    bench.plan()
    bench.strategy = Scripted()
    return bench


@pytest.fixture
def relay():
    """Ana has both bags, and is to give B to Ben."""
    bench = under_way()
    complete(bench, "ana")
    return bench


def alerts(bench):
    return [alert.code for alert in told(bench.notices, Alert)]


def test_both_stops_name_the_partner_and_the_time_when_the_later_can_be_there():
    bench = under_way()
    give, take = bench.trip("ana").stops[1], bench.trip("ben").stops[0]
    assert give.not_before == take.not_before == START + 600 + 10
    assert [trip_payload(bench.trip(v)).stops[n].partner for v, n in [("ana", 1), ("ben", 0)]] == [
        "ben",
        "ana",
    ]
    assert (bench.order("B").vehicle, bench.order("B").eta) == ("ana", START + 620 + 200 + 60)


@pytest.mark.parametrize(("trips", "last"), [(RELAY, "ben"), (CHAIN, "cai")])
def test_a_relay_arrives_when_it_said_it_would(trips, last):
    bench = under_way(trips)
    eta = bench.order("B").eta
    bench.run(3600)
    assert (bench.order("B").vehicle, bench.order("B").ended_at) == (last, eta)
    assert bench.order("A").status == "delivered"
    assert not alerts(bench)


@pytest.mark.parametrize("first", ["ana", "ben"])
def test_custody_passes_on_the_first_word_and_the_second_changes_nothing(relay, first):
    due = {vehicle: relay.trip(vehicle).stops[0].id for vehicle in ("ana", "ben")}
    complete(relay, first)
    assert (relay.order("B").status, relay.order("B").vehicle) == ("picked_up", "ben")
    for vehicle, stop in due.items():
        complete(relay, vehicle, stop=stop)
    assert (stops(relay, "ana"), stops(relay, "ben")) == (["dropoff A"], ["dropoff B"])
    assert not alerts(relay)


def test_reports_in_reverse_order_end_the_same():
    bench = under_way(CHAIN)
    due = [(v, stop.id) for v in ("ana", "ben", "cai") for stop in bench.trip(v).stops]
    for vehicle, stop in reversed(due[:-1]):
        complete(bench, vehicle, stop=stop)
    assert [stops(bench, v) for v in ("ana", "ben", "cai")] == [[], [], ["dropoff B"]]
    assert bench.order("B").vehicle == "cai"
    assert not alerts(bench)


@pytest.mark.parametrize(
    "mishap",
    [
        lambda b: report(b, VehicleOffDuty, "ben"),
        lambda b: report(b, TripDeclined, "ben", revision=1),
        lambda b: report(b, StopFailed, "ben", stop=b.trip("ben").stops[0].id),
        lambda b: report(b, StopFailed, "ana", stop=b.trip("ana").stops[0].id),
        lambda b: complete(b, "ben", orders=()),
        lambda b: complete(b, "ana", orders=()),
    ],
)
def test_the_carrier_delivers_when_a_handover_falls_through(relay, mishap):
    mishap(relay)
    assert (stops(relay, "ana"), stops(relay, "ben")) == (["dropoff A", "dropoff B"], [])
    assert relay.order("B").vehicle == "ana"


@pytest.mark.parametrize("signal_lost", [False, True])
def test_the_carrier_delivers_if_nobody_comes(relay, signal_lost):
    if signal_lost:
        report(relay, VehicleOffline, "ben")
    relay.now += 121 if signal_lost else 610 + 300
    relay.plan()
    assert (stops(relay, "ana"), stops(relay, "ben")) == (["dropoff A", "dropoff B"], [])
    assert alerts(relay) == ([] if signal_lost else ["handover_missed"])


def test_a_handover_that_was_called_off_but_took_place_counts(relay):
    take = relay.trip("ben").stops[0]
    relay.now += 1000
    relay.plan()
    complete(relay, "ben", stop=take.id)
    assert (stops(relay, "ana"), stops(relay, "ben")) == (["dropoff A"], ["dropoff B"])


def test_a_taker_who_denies_the_handover_is_told_of(relay):
    complete(relay, "ana")
    report(relay, StopFailed, "ben", stop=relay.trip("ben").stops[0].id)
    assert alerts(relay) == ["handover_disputed"]


def test_a_cancelled_bag_goes_back_with_whoever_has_it(relay):
    take = relay.trip("ben").stops[0]
    relay.cancel("B")
    assert (stops(relay, "ana"), stops(relay, "ben")) == (["dropoff A", "return B"], [])
    complete(relay, "ben", stop=take.id)
    assert (stops(relay, "ana"), stops(relay, "ben")) == (["dropoff A"], ["return B"])


def test_a_bag_left_at_the_kitchen_leaves_the_whole_chain():
    bench = under_way(CHAIN)
    complete(bench, "ana", orders=("A",))
    assert [stops(bench, v) for v in ("ana", "ben", "cai")] == [["dropoff A"], [], []]
    assert bench.order("B").status == "accepted"


def test_a_new_address_reaches_the_last_carrier(relay):
    relay.update("B", location=point(5, 5))
    assert relay.trip("ben").stops[-1].location == point(5, 5)


def test_no_plan_can_change_a_relay():
    vehicles = under_way().snapshot().vehicles
    assert not [v for v in ("ana", "ben") if vehicles[v].planned or vehicles[v].is_idle]


def test_a_relay_is_adopted_whole_or_not_at_all():
    bench = zone(RELAY)
    seen = bench.snapshot()
    plan = attempt(NamedStrategy("relay", bench.strategy), seen)
    report(bench, VehicleOffDuty, "ben")
    bench._zone.adopt(Proposal("relay", plan, seen), bench.now)
    assert (stops(bench, "ana"), bench.order("A").status) == ([], "accepted")


@pytest.mark.parametrize(
    ("ben", "words"),
    [
        ([], "no vehicle would meet 'ana'"),
        ([Take("B", "ana", FURTHER), Dropoff("B")], "no vehicle would meet"),
        ([Take("B", "ana", CORNER)], "never dropped off"),
        ([Take("Z", "ana", CORNER), Dropoff("Z")], "open orders"),
        ([Give("B", "ana", CORNER)], "given away without being aboard"),
    ],
)
def test_a_handover_without_its_match_is_an_invalid_plan(ben, words):
    with pytest.raises(AssertionError, match=words):
        zone(RELAY | {"ben": ben}).plan()


def test_two_vehicles_that_would_wait_for_each_other_are_an_invalid_plan():
    ana = [Pickup("A"), Give("A", "ben", CORNER), Take("B", "ben", FURTHER), Dropoff("B")]
    ben = [Pickup("B"), Give("B", "ana", FURTHER), Take("A", "ana", CORNER), Dropoff("A")]
    with pytest.raises(AssertionError, match="no vehicle would meet"):
        zone({"ana": ana, "ben": ben}).plan()

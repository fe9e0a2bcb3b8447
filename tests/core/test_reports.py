import pytest

from dispatch.api import (
    Alert,
    Assign,
    Release,
    StopArrived,
    StopCompleted,
    StopFailed,
    Trip,
    TripAccepted,
    TripDeclined,
    VehicleOffline,
)
from tests.support.zones import assign_pair, command, complete, refusal, report, stops, told


def top_up(bench):
    """Ana's pickup grows from A to A and B. Gives the revision before."""
    bench.online("ana")
    bench.place("A", (1000, 0))
    bench.plan()
    before = bench.trip("ana")
    report(bench, TripAccepted, "ana", revision=before.revision)
    bench.place("B", (1200, 0))
    bench.plan()
    assert bench.trip("ana").stops[0].orders == ("A", "B")
    return before


def test_a_completed_stop_leaves_the_trip_and_revisions_rise_across_trips(bench):
    assign_pair(bench)
    complete(bench, "ana")
    assert (stops(bench, "ana"), bench.order("A").status) == (
        ["dropoff A", "dropoff B"],
        "picked_up",
    )
    bench.run(3600)
    bench.place("C", (500, 0))
    bench.plan()
    trips = list(dict.fromkeys((trip.revision, trip.id) for trip in told(bench.notices, Trip)))
    assert trips == [(1, "t1"), (2, "t1"), (3, "t1"), (4, "t1"), (5, "t2")]


def test_stop_ids_survive_a_revision(bench):
    before = top_up(bench)
    assert bench.trip("ana").stops[0].id == before.stops[0].id
    assert bench.trip("ana").stops[1].id == before.stops[1].id


@pytest.mark.parametrize(
    ("fields", "aboard"),
    [
        ({"orders": ("B",), "revision": 1}, ["dropoff B"]),
        ({"revision": 1}, ["dropoff A"]),
        ({"revision": 2}, ["dropoff A", "dropoff B"]),
        ({}, ["dropoff A"]),
        ({"orders": ()}, []),
    ],
)
def test_what_was_loaded_is_what_is_routed(bench, fields, aboard):
    top_up(bench)
    complete(bench, "ana", **fields)
    assert stops(bench, "ana") == aboard
    for order in "AB":
        expected = "picked_up" if f"dropoff {order}" in aboard else "accepted"
        assert bench.order(order).status == expected


def test_a_report_on_a_stop_counts_as_accepting(bench):
    top_up(bench)
    report(bench, StopArrived, "ana", stop=bench.trip("ana").stops[0].id)
    complete(bench, "ana")
    assert stops(bench, "ana") == ["dropoff A", "dropoff B"]


def test_a_repeated_report_counts_once_and_gets_the_trip_again(bench):
    assign_pair(bench)
    pickup = bench.trip("ana").stops[0].id
    complete(bench, "ana")
    trip = bench.trip("ana")
    for cls in (StopCompleted, StopArrived, StopFailed):
        (answer,) = report(bench, cls, "ana", stop=pickup)
        assert (answer.revision, answer.stops) == (trip.revision, trip.stops)


def test_a_drop_off_may_overtake_its_pickup(bench):
    assign_pair(bench)
    complete(bench, "ana", index=1)
    assert bench.order("A").status == "delivered"
    complete(bench, "ana", revision=1)
    assert (stops(bench, "ana"), bench.order("A").status) == (["dropoff B"], "delivered")
    assert not told(bench.notices, Alert)


def give_to_ben(bench):
    assign_pair(bench)
    pickup = bench.trip("ana").stops[0].id
    report(bench, VehicleOffline, "ana")
    bench.online("ben")
    bench.now += 200
    bench.plan()
    assert bench.order("A").vehicle == "ben"
    return pickup


def test_the_vehicle_that_turns_up_with_the_bags_wins(bench):
    pickup = give_to_ben(bench)
    notices = report(bench, StopCompleted, "ana", stop=pickup, revision=1)
    assert (stops(bench, "ana"), stops(bench, "ben")) == (["dropoff A", "dropoff B"], [])
    assert {trip.vehicle for trip in told(notices, Trip)} == {"ana", "ben"}


def test_a_bag_loaded_twice_stays_with_the_first_and_a_person_is_told(bench):
    pickup = give_to_ben(bench)
    complete(bench, "ben")
    notices = report(bench, StopCompleted, "ana", stop=pickup, orders=("A",))
    assert [alert.code for alert in told(notices, Alert)] == ["loaded_twice"]
    assert (bench.order("A").vehicle, stops(bench, "ana")) == ("ben", [])


def test_a_cancelled_bag_that_was_loaded_anyway_goes_back(bench):
    assign_pair(bench)
    bench.cancel("A")
    complete(bench, "ana", revision=1)
    assert (stops(bench, "ana"), bench.order("A").status) == (
        ["dropoff B", "return A"],
        "cancelled",
    )


def test_a_withdrawn_stop_cannot_touch_a_later_order_with_the_same_id(bench):
    assign_pair(bench)
    dropoff = bench.trip("ana").stops[1].id
    bench.cancel("A")
    bench.now += 60
    bench.place("A", (0, 900), placed_at=bench.now)
    report(bench, StopCompleted, "ana", stop=dropoff, orders=("A",))
    assert bench.order("A").status == "accepted"


def test_nobody_at_the_door_fails_the_order_and_the_trip_goes_on(bench):
    assign_pair(bench)
    complete(bench, "ana")
    door = bench.trip("ana").stops[0].id
    notices = report(bench, StopFailed, "ana", stop=door, reason="nobody home")
    assert (bench.order("A").status, bench.order("A").reason.text) == ("failed", "nobody home")
    assert stops(bench, "ana") == ["dropoff B", "return A"]
    assert [alert.code for alert in told(notices, Alert)] == ["delivery_failed"]

    report(bench, StopCompleted, "ana", stop=door)
    assert (bench.order("A").status, stops(bench, "ana")) == ("delivered", ["dropoff B"])


@pytest.mark.parametrize("cls", [TripDeclined, StopFailed])
def test_work_turned_down_goes_to_another_and_the_vehicle_rests(bench, cls):
    assign_pair(bench)
    bench.online("ben", (400, 0))
    fields = {"revision": 1} if cls is TripDeclined else {"stop": bench.trip("ana").stops[0].id}
    report(bench, cls, "ana", **fields)
    bench.plan()
    assert (bench.order("A").vehicle, stops(bench, "ana")) == ("ben", [])
    assert "ana" not in bench.snapshot().vehicles
    bench.now += 120
    assert "ana" in bench.snapshot().vehicles


def test_a_late_decline_spares_a_newer_trip(bench):
    assign_pair(bench)
    for order in "AB":
        command(bench, Release, order=order)
    bench.plan()
    report(bench, TripDeclined, "ana", revision=1)
    assert bench.order("A").vehicle == "ana"


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"stop": "s999"}, "stop"),
        ({"stop": "s²"}, "stop"),
        ({"stop": "s1", "revision": 7}, "revision"),
        ({"stop": "s1", "orders": ("A", "Z")}, "orders"),
    ],
)
def test_an_impossible_report_is_refused_and_changes_nothing(bench, fields, field):
    assign_pair(bench)
    trip = bench.trip("ana")
    assert refusal(report(bench, StopCompleted, "ana", **fields)).field == field
    assert (bench.trip("ana"), bench.order("A").status) == (trip, "assigned")


def test_a_stop_is_listed_as_withdrawn_until_a_report_on_it_comes(bench):
    assign_pair(bench)
    pickup, first, second = (stop.id for stop in bench.trip("ana").stops)
    report(bench, TripDeclined, "ana", revision=1)
    assert bench.trip("ana").withdrawn == (pickup, first, second)
    complete(bench, "ana", stop=pickup, orders=())
    assert (bench.trip("ana").withdrawn, bench.trip("ana").revision) == ((first, second), 3)


def churn(bench):
    """Give Ana, and take away, far more stops than are remembered."""
    for number in range(40):
        bench.place(f"x{number}", (500, 0))
        command(bench, Assign, order=f"x{number}", vehicle="ana")
        bench.cancel(f"x{number}")


@pytest.mark.parametrize("pickup_is_heard_first", [False, True])
def test_a_vehicle_that_is_many_revisions_behind_is_still_believed(bench, pickup_is_heard_first):
    assign_pair(bench)
    pickup, dropoff, _ = bench.trip("ana").stops
    report(bench, TripAccepted, "ana", revision=1)
    for order in pickup.orders:
        command(bench, Release, order=order)
    if pickup_is_heard_first:
        complete(bench, "ana", stop=pickup.id)
        report(bench, TripAccepted, "ana", revision=bench.trip("ana").revision)
    churn(bench)
    assert dropoff.id in bench.trip("ana").withdrawn
    assert len(bench.trip("ana").withdrawn) < 40

    complete(bench, "ana", stop=pickup.id)
    complete(bench, "ana", stop=dropoff.id)
    assert bench.order(dropoff.orders[0]).status == "delivered"


def test_a_delivery_counts_though_the_clock_is_hours_fast(bench):
    assign_pair(bench)
    complete(bench, "ana", 1, at=bench.now + 7200)
    assert (bench.order("A").status, bench.order("A").ended_at) == ("delivered", bench.now)

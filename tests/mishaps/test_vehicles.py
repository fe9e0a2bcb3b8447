import random

import pytest

from tests.support.evening import at, seconds


def test_an_order_does_not_flip_between_two_jittering_couriers(evening):
    rng = random.Random(1)
    evening.online("ana", at(800))
    evening.online("ben", at(-800))
    evening.place("A", at(0, 1000))
    for _ in range(20):
        evening.now += 2
        evening.report("ana", "position", location=at(800 + rng.uniform(-30, 30)))
        evening.report("ben", "position", location=at(-800 + rng.uniform(-30, 30)))
    assert len({status.get("vehicle") for status in evening.on("orders/A/status")} - {None}) == 1


def test_a_closer_courier_after_pickup_changes_nothing(pair):
    pair.finish("ana")
    pair.online("ben", at(1000))
    assert (pair.stops("ana"), pair.stops("ben")) == (["dropoff A", "dropoff B"], [])


def test_a_trip_never_answered_is_sent_again_and_then_given_to_another(evening):
    evening.silent.add("ana")
    evening.online("ana")
    evening.online("ben", at(3000))
    evening.place("A", at(1000))
    first = evening.trip("ana")
    evening.wait(179)
    assert evening.on("vehicles/ana/trip").count(first) == 6
    evening.wait(600)
    assert (evening.stops("ana"), evening.codes("alerts")) == ([], ["trip_unanswered"])
    assert evening.status("A")["vehicle"] == "ben"


def test_a_vehicle_that_answers_late_gets_work_again(evening):
    evening.silent.add("ana")
    evening.online("ana")
    evening.place("A", at(1000))
    evening.wait(400)
    assert evening.status("A")["reason"]["code"] == "no_vehicle"
    evening.report("ana", "position", location=at(0))
    assert evening.status("A")["vehicle"] == "ana"


def test_an_accepted_trip_is_kept_though_a_change_of_bundle_goes_unanswered(pair):
    pair.silent.add("ana")
    pair.send("orders", "cancelled", id="B")
    pair.wait(400)
    assert (pair.status("A")["vehicle"], pair.codes("alerts")) == ("ana", [])


def test_offline_before_pickup_it_is_reassigned_but_the_bag_in_hand_wins(pair):
    pickup = pair.trip("ana")["stops"][0]["stop"]
    pair.report("ana", "offline")
    pair.online("ben")
    pair.wait(119)
    assert not pair.stops("ben")
    pair.wait(2)
    assert pair.stops("ben")[0] == "pickup A B"
    pair.report("ana", "completed", stop=pickup)
    assert (sorted(pair.stops("ana")), pair.stops("ben")) == (["dropoff A", "dropoff B"], [])


def test_offline_after_pickup_the_bags_wait_for_a_persons_word(pair):
    pair.finish("ana")
    pair.report("ana", "offline")
    pair.online("ben")
    pair.wait(3600)
    assert (pair.codes("alerts"), pair.stops("ben")) == (["vehicle_offline"], [])
    pair.send("control", "release", order="A")
    assert pair.stops("ben") == ["pickup A", "dropoff A"]


@pytest.mark.parametrize(("sends_fixes", "alerts"), [(False, ["vehicle_overdue"]), (True, [])])
def test_a_phone_that_dies_with_bags_aboard_is_missed(pair, sends_fixes, alerts):
    pair.finish("ana")
    for _ in range(5):
        pair.wait(300)
        if sends_fixes:
            pair.report("ana", "position", location=at(500))
    assert (pair.codes("alerts"), pair.stops("ana")) == (alerts, ["dropoff A", "dropoff B"])


def test_a_bag_that_was_looked_for_and_not_found_is_told_to_the_kitchen(pair):
    revision = pair.trip("ana")["revision"]
    pair.place("C", at(1100))
    pair.finish("ana", revision=revision, orders=["A"])
    assert [(each["code"], each["orders"]) for each in pair.on("alerts")] == [
        ("bag_missing", ["B"])
    ]


def test_a_pause_that_misspells_its_vehicle_does_not_stop_the_zone(evening):
    evening.online("ana")
    evening.send("control", "pause", vehcle="ben")
    evening.place("A", at(1000))
    assert (evening.codes("rejected"), evening.status("A")["vehicle"]) == (["missing"], "ana")


def test_the_bundle_of_the_revision_before_is_what_is_routed(pair):
    revision = pair.trip("ana")["revision"]
    pair.place("C", at(1100))
    assert pair.stops("ana")[0] == "pickup A B C"
    pair.finish("ana", revision=revision)
    assert pair.stops("ana")[:2] == ["dropoff A", "dropoff B"]
    assert pair.status("C")["status"] != "picked_up"


def test_completed_before_arrived_or_twice_counts_once(pair):
    pair.finish("ana")
    stop = pair.trip("ana")["stops"][0]["stop"]
    pair.finish("ana")
    delivered, trip = pair.status("A"), pair.trip("ana")
    pair.now += 5
    for type in ("arrived", "completed"):
        pair.report("ana", type, stop=stop)
    assert (pair.status("A"), pair.trip("ana")) == (delivered, trip)


@pytest.mark.parametrize(
    ("fixes", "is_far"),
    [
        ([(-600, 5000)], False),
        ([(5, 5000)], False),
        ([(5, 5000), (5, 5000)], False),
        ([(5, 5000), (10, -5000)], False),
        ([(5, 5000), (10, 20), (15, 5000)], False),
        ([(5, 5000), (10, 5020)], True),
        ([(600, 5000)], True),
    ],
)
def test_an_old_fix_or_a_jump_is_ignored_unless_later_ones_confirm_it(evening, fixes, is_far):
    evening.online("ana")
    start = evening.now
    for after_s, x in fixes:
        evening.now = max(evening.now, start + after_s)
        evening.report("ana", "position", location=at(x), at=start + after_s)
    evening.place("A", at(0, 500))
    assert (seconds(evening.status("A")["eta"]) - evening.now > 1000) == is_far


def test_with_nobody_at_the_door_the_trip_goes_on_and_the_bag_comes_back(pair):
    pair.finish("ana")
    pair.finish("ana", "failed", reason="nobody home")
    assert pair.status("A")["reason"] == {"code": "delivery_failed", "text": "nobody home"}
    assert pair.stops("ana") == ["dropoff B", "return A"]


@pytest.mark.parametrize(("limit_s", "pickup"), [(600, "pickup A"), (720, "pickup A B")])
def test_a_bundle_that_needs_twelve_minutes_is_split_by_a_limit_of_ten(open_with, limit_s, pickup):
    evening = open_with(orders={"max_aboard_s": limit_s})
    evening.place("A", at(2000))
    evening.place("B", at(2400))
    evening.online("ana")
    assert evening.stops("ana")[0] == pickup

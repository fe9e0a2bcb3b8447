import pytest
from attrs import evolve

from dispatch.travel.straight import Straight, StraightOptions
from tests.support.evening import Evening, at, seconds

HELSINKI = [{"id": "central", "lat": 60.17, "lon": 24.94}]


def test_the_same_order_twice_with_a_restart_between_is_one(pair):
    told = len(pair.on("orders/A/status"))
    pair.restart()
    pair.place("A", at(1000))
    assert len(pair.on("orders/A/status")) == told + 1
    assert pair.stops("ana") == ["pickup A B", "dropoff A", "dropoff B"]


def test_an_open_id_with_another_address_leaves_the_first_standing(pair):
    pair.place("A", at(-500))
    assert "`updated`" in pair.on("rejected")[-1]["text"]
    assert pair.trip("ana")["stops"][1]["location"] == at(1000)


def test_yesterdays_number_makes_a_new_order(pair):
    for _ in range(3):
        pair.finish("ana")
    pair.now += 86_400
    pair.place("A", at(-500))
    assert pair.status("A")["status"] in ("accepted", "assigned")
    assert seconds(pair.status("A")["placed_at"]) == pair.now


@pytest.mark.parametrize(("lat", "lon", "is_swapped"), [(24.95, 60.18, True), (0, 0, False)])
def test_swapped_or_zero_coordinates_are_outside_the_service_area(lat, lon, is_swapped):
    evening = Evening(kitchens=HELSINKI)
    evening.place("A", {"lat": lat, "lon": lon})
    reason = evening.status("A")["reason"]
    assert (reason["code"], "swapped" in reason["text"]) == ("outside_service_area", is_swapped)


class Coast(Straight):
    """Like a routing server, it may learn only after a while that a place is at sea."""

    is_charted = False

    def objection(self, location):
        return "it is in the sea" if self.is_charted and location.x < 0 else None


@pytest.mark.parametrize(("at_once", "status"), [(True, "rejected"), (False, "accepted")])
def test_an_order_in_the_sea_concerns_itself_alone(evening, at_once, status):
    coast = Coast(StraightOptions())
    evening.config = evolve(evening.config, rules=evolve(evening.config.rules, travel=coast))
    evening.restart()
    coast.is_charted = at_once
    for id, x in [("A", 1000), ("wet", -900), ("B", 1100), ("C", 1200)]:
        evening.place(id, at(x))
    coast.is_charted = True
    evening.online("ana")
    assert evening.stops("ana")[0] == "pickup A B C"
    assert evening.status("wet")["status"] == status
    assert evening.codes("alerts") == ([] if at_once else ["unreachable"])
    assert "in the sea" in evening.status("wet")["reason"]["text"]


def test_an_order_too_large_for_any_vehicle_is_held_for_that_reason_alone(evening):
    evening.online("ana")
    evening.place("A", at(1000), size=5, ready_at=evening.now + 600)
    evening.wait(1200)
    assert {status["reason"]["code"] for status in evening.on("orders/A/status")} == {"capacity"}


def test_with_no_vehicle_on_shift_an_order_is_held_and_leaves_when_one_comes(evening):
    evening.place("A", at(1000))
    assert evening.status("A")["reason"]["code"] == "no_vehicle"
    evening.online("ana")
    assert evening.stops("ana") == ["pickup A", "dropoff A"]


def test_a_misspelt_field_is_accepted_with_its_right_spelling(evening):
    evening.place("A", at(1000), priorty=1)
    assert evening.status("A")["status"] == "accepted"
    assert "'priority'" in evening.status("A")["warnings"][0]


def test_other_bags_do_not_wait_for_food_that_slips(pair):
    eta = pair.status("A")["eta"]
    pair.send("orders", "updated", id="B", ready_at=pair.now + 900)
    assert (pair.stops("ana")[:2], pair.status("A")["eta"]) == (["pickup A", "dropoff A"], eta)
    assert seconds(pair.status("B")["eta"]) >= pair.now + 900 + 240


def test_a_cancelled_order_stays_cancelled(pair):
    revision = pair.trip("ana")["revision"]
    pair.send("orders", "cancelled", id="A")
    pair.report("ana", "accepted", revision=revision)
    pair.place("A", at(1000))
    assert pair.status("A")["status"] == "cancelled"
    assert pair.stops("ana") == ["pickup B", "dropoff B"]


def test_a_bag_cancelled_aboard_is_returned_after_the_rest(pair):
    pair.finish("ana")
    pair.send("orders", "cancelled", id="A")
    assert pair.stops("ana") == ["dropoff B", "return A"]


def test_yesterdays_order_left_on_the_broker_is_stale(evening):
    evening.place("A", at(1000), placed_at=evening.now - 86_400, retained=True)
    assert evening.codes("rejected") == ["stale"]


@pytest.mark.parametrize("utc", ["2026-10-25T00:30:00Z", "2026-10-25T01:30:00Z"])
def test_a_time_in_the_repeated_hour_is_the_one_nearest_to_now(utc):
    evening = Evening(timezone="Europe/Helsinki")
    evening.now = seconds(utc) + 60
    evening.place("A", at(1000), placed_at="2026-10-25T03:30:00")
    assert evening.status("A")["placed_at"] == utc


def test_an_order_for_three_hours_later_ties_up_no_vehicle(evening):
    evening.online("ana")
    evening.place("later", at(1000), ready_at=evening.now + 3 * 3600)
    evening.wait(600)
    assert not evening.stops("ana")
    evening.place("now", at(1100))
    assert evening.stops("ana") == ["pickup now", "dropoff now"]


def test_a_cancelled_id_sent_again_for_another_door_is_not_taken_for_a_repeat(evening):
    evening.place("A", at(1000))
    evening.send("orders", "cancelled", id="A")
    evening.place("A", at(1000))
    assert evening.codes("rejected") == []
    evening.place("A", at(2000))
    assert evening.codes("rejected") == ["duplicate_id"]

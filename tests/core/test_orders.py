import pytest

from dispatch.api import Location, Order, OrderCancelled, OrderReady, Rejection
from dispatch.testing import START, Bench, kitchen, point, strategy
from tests.support.zones import assign_pair, complete, refusal, stops, told


def test_the_first_status_already_has_an_eta_and_a_reason(bench):
    bench.online("ana")
    (order,) = bench.place("A", (1000, 0), ready_at=START + 600)
    assert (order.status, order.reason.code) == ("accepted", "not_ready")
    assert order.eta == START + 600 + 60 + 200 + 60


def test_the_nearest_kitchen_cooks_unless_one_is_named():
    bench = Bench(strategy("fifo"), kitchens=[kitchen("west"), kitchen("east", (900, 0), 300)])
    bench.place("A", (800, 0))
    bench.place("B", (800, 0), kitchen="west")
    assert (bench.order("A").kitchen, bench.order("A").ready_at) == ("east", START + 300)
    assert (bench.order("B").kitchen, bench.order("B").ready_at) == ("west", START)


def test_a_repeat_is_answered_again_and_makes_no_second_order(bench):
    first = bench.place("A", (1000, 0))
    bench.now += 30
    assert bench.place("A", (1000, 0)) == first


def test_an_open_id_with_another_address_is_refused_and_the_first_stands(bench):
    bench.place("A", (1000, 0))
    rejection = refusal(bench.place("A", (0, 500)))
    assert (rejection.field, rejection.refuses_order) == ("location", False)
    assert "`updated`" in rejection.text
    assert bench.order("A").location == point(1000, 0)


def test_a_repeat_that_comes_after_an_update_is_no_conflict(bench):
    bench.place("A", (1000, 0))
    bench.update("A", location=point(0, 500))
    assert not told(bench.place("A", (1000, 0)), Rejection)
    assert bench.order("A").location == point(0, 500)


@pytest.mark.parametrize(
    ("later_s", "fields", "is_new"),
    [
        (3599, {}, False),
        (3601, {}, True),
        (9999, {"placed_at": START}, False),
        (5, {"placed_at": START + 5}, True),
    ],
)
def test_a_finished_id_is_used_again_only_by_a_later_order(bench, later_s, fields, is_new):
    bench.place("A", (1000, 0))
    bench.cancel("A")
    bench.now += later_s
    bench.place("A", (1000, 0), **fields)
    assert bench.order("A").is_open is is_new


def test_a_late_cancellation_spares_the_next_order_with_that_id(bench):
    bench.place("A", (1000, 0))
    bench.cancel("A")
    bench.now += 60
    bench.place("A", (1000, 0), placed_at=bench.now)
    bench.send(OrderCancelled(at=START, id="A"))
    assert bench.order("A").is_open


def test_the_later_update_of_each_field_wins_in_any_order(bench):
    bench.place("A", (1000, 0))
    bench.now += 100
    bench.update("A", note="new", at=START + 50)
    bench.update("A", note="old", priority=2, at=START + 20)
    assert (bench.order("A").note, bench.order("A").priority) == ("new", 2)


def test_news_that_overtakes_its_order_is_answered_and_still_applied(bench):
    assert refusal(bench.cancel("A")).code == "unknown_order"
    bench.update("B", size=3)
    bench.place("A", (1000, 0))
    bench.place("B", (1000, 0))
    assert (bench.order("A").status, bench.order("B").size) == ("cancelled", 3)


def test_early_news_lapses_after_an_hour(bench):
    bench.cancel("A")
    bench.now += 3601
    bench.place("A", (1000, 0))
    assert bench.order("A").is_open


def test_food_that_is_ready_early_leaves_early(bench):
    bench.online("ana")
    bench.place("A", (1000, 0), ready_at=START + 900)
    bench.run(100)
    assert stops(bench, "ana") == []
    bench.send(OrderReady(at=bench.now, id="A"))
    bench.plan()
    assert bench.trip("ana").stops[0].not_before == START + 100


def test_other_bags_do_not_wait_for_one_that_slips(bench):
    assign_pair(bench)
    eta = bench.order("A").eta
    bench.update("A", ready_at=START + 900)
    bench.plan()
    assert stops(bench, "ana") == ["pickup B", "dropoff B"]
    assert bench.trip("ana").stops[0].not_before == START
    assert bench.order("A").reason.code == "not_ready"
    assert bench.order("A").eta >= eta + 800


def test_a_small_slip_only_delays_the_pickup(bench):
    assign_pair(bench)
    bench.update("A", ready_at=START + 90)
    assert bench.trip("ana").stops[0].not_before == START + 90
    assert bench.order("B").eta == START + 90 + 60 + 200 + 120 + 40 + 60


def test_an_order_that_grows_is_planned_anew(bench):
    assign_pair(bench)
    bench.update("B", size=4)
    bench.plan()
    assert stops(bench, "ana") == ["pickup A", "dropoff A"]


def test_a_new_address_reaches_the_courier_under_the_same_stop_id(bench):
    assign_pair(bench)
    complete(bench, "ana")
    before = bench.trip("ana")
    bench.update("B", location=point(0, 700), note="side door")
    stop = bench.trip("ana").stops[1]
    assert (stop.id, stop.location, stop.note) == (before.stops[1].id, point(0, 700), "side door")
    assert bench.trip("ana").revision > before.revision


def test_a_cancellation_before_pickup_takes_the_stops_out(bench):
    assign_pair(bench)
    bench.cancel("A")
    assert stops(bench, "ana") == ["pickup B", "dropoff B"]
    bench.place("A", (1000, 0))
    assert bench.order("A").status == "cancelled"


def test_a_bag_cancelled_aboard_goes_back_after_the_others(bench):
    assign_pair(bench)
    complete(bench, "ana")
    bench.cancel("A")
    assert stops(bench, "ana") == ["dropoff B", "return A"]
    bench.run(3600)
    assert stops(bench, "ana") == []
    assert [bench.order(id).status for id in "AB"] == ["cancelled", "delivered"]


def test_a_delivered_order_cannot_be_changed(bench):
    assign_pair(bench)
    bench.run(3600)
    assert refusal(bench.cancel("A")).code == "too_late"
    assert refusal(bench.update("A", size=2)).field == "size"
    assert not told(bench.send(OrderReady(at=bench.now, id="A")), Rejection)
    assert bench.order("A").status == "delivered"


@pytest.mark.parametrize(
    ("location", "fields", "field", "words"),
    [
        (Location(lat=24.95, lon=60.17), {}, "location", "swapped"),
        (Location(lat=0, lon=0), {}, "location", "100 km"),
        (point(5, 5), {}, "location", "lat and lon"),
        (Location(node="7"), {}, "location", "lat and lon"),
        (None, {"kitchen": "centrl"}, "kitchen", "'central'"),
        (None, {"at": START + 3 * 3600}, "at", "time zone"),
        (None, {"ready_at": START + 365 * 86400}, "ready_at", "90 days"),
        (None, {"placed_at": START, "promised_at": START - 1}, "promised_at", "before"),
    ],
)
def test_an_impossible_order_is_refused_with_its_field_and_cause(location, fields, field, words):
    helsinki = Location(lat=60.17, lon=24.94)
    bench = Bench(strategy("fifo"), kitchens=[kitchen("central", helsinki)])
    notices = bench.place("A", location or helsinki, **fields)
    assert (refusal(notices).field, refusal(notices).refuses_order) == (field, True)
    assert words in refusal(notices).text
    assert not told(notices, Order)
    assert not bench.snapshot().orders


@pytest.mark.parametrize(("placed_s", "status"), [(-1, "cancelled"), (1, "accepted")])
def test_a_cancellation_may_overtake_an_order_that_reuses_an_id(bench, placed_s, status):
    assign_pair(bench)
    bench.run(3600)
    bench.cancel("A")
    bench.place("A", (1000, 0), placed_at=bench.now + placed_s)
    assert bench.order("A").status == status


def test_a_delivery_dated_hours_ago_does_not_make_a_repeat_a_new_order(bench):
    assign_pair(bench)
    complete(bench, "ana", index=1, at=START - 7200)
    bench.place("A", (1000, 0))
    assert bench.order("A").status == "delivered"

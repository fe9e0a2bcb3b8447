import random

from dispatch.api import Order, StopFailed, VehiclePosition
from dispatch.testing import START, Bench, kitchen, point, strategy
from tests.support.zones import complete, report, stops, told


def test_fifo_sends_the_most_urgent_ready_order_alone():
    bench = Bench(strategy("fifo"))
    bench.place("cooking", (1000, 0), ready_at=START + 900, priority=2)
    bench.place("old", (1000, 0))
    bench.place("urgent", (1000, 0), priority=1)
    bench.online("ana")
    bench.plan()
    assert stops(bench, "ana") == ["pickup urgent", "dropoff urgent"]


def test_shelf_takes_what_is_ready_and_on_the_way_nearest_first(bench):
    bench.place("far", (2000, 0))
    bench.place("opposite", (-1500, 0))
    bench.place("cooking", (2000, 10), ready_at=START + 900)
    bench.place("near", (1200, 0))
    bench.online("ana")
    bench.plan()
    assert stops(bench, "ana") == ["pickup near far", "dropoff near", "dropoff far"]


def test_a_bundle_stops_at_the_range(bench):
    bench.online("robot", range_m=2500)
    bench.place("A", (1000, 0))
    bench.place("B", (1400, 0))
    bench.plan()
    assert stops(bench, "robot") == ["pickup A", "dropoff A"]


def test_the_nearest_vehicle_that_can_pick_up_in_its_shift_goes_just_in_time():
    bench = Bench(strategy("shelf"), kitchens=[kitchen("west"), kitchen("east", (9000, 0))])
    bench.online("leaving", (100, 0), shift_ends_at=START + 500)
    bench.online("near", (500, 0))
    bench.online("far", (900, 0))
    bench.place("A", (0, 1000), ready_at=START + 900)
    bench.run(739)
    assert bench.order("A").vehicle is None
    bench.run(3600)
    assert (bench.order("A").vehicle, bench.order("A").picked_up_at) == ("near", START + 900)
    assert stops(bench, "near") == []


def test_jitter_does_not_flip_an_order_between_couriers(bench):
    rng = random.Random(1)
    for courier in ("ana", "ben"):
        bench.online(courier, (500, 0))
    bench.place("A", (0, 1000))
    for _ in range(20):
        for courier in ("ana", "ben"):
            report(bench, VehiclePosition, courier, location=point(rng.uniform(480, 520), 0))
        bench.plan()
    assert len({order.vehicle for order in told(bench.notices, Order)} - {None}) == 1


def just_delivered():
    bench = Bench(strategy("shelf"))
    bench.online("ana")
    bench.place("A", (1000, 0))
    bench.plan()
    complete(bench, "ana")
    complete(bench, "ana")
    bench.plan()
    assert stops(bench, "ana") == ["move"]
    return bench


def test_a_lone_order_turns_the_way_home_into_a_pickup():
    bench = just_delivered()
    bench.place("B", (0, 500))
    bench.plan()
    assert stops(bench, "ana") == ["pickup B", "dropoff B"]


def test_a_bundle_is_chosen_when_the_vehicle_is_back():
    bench = just_delivered()
    bench.place("B", (0, 500))
    bench.place("C", (0, 600))
    bench.run(229)
    assert stops(bench, "ana") == ["move"]
    bench.run(32)
    assert stops(bench, "ana")[0] == "pickup B C"


def test_a_vehicle_that_cannot_follow_a_move_is_asked_once_and_still_gets_work():
    bench = just_delivered()
    report(bench, StopFailed, "ana", stop=bench.trip("ana").stops[0].id)
    bench.plan()
    assert stops(bench, "ana") == []
    bench.place("B", (0, 500))
    bench.place("C", (0, 600))
    bench.plan()
    assert stops(bench, "ana")[0] == "pickup B C"


def test_a_courier_at_the_door_gets_work_without_reporting_the_move():
    bench = just_delivered()
    bench.place("B", (0, 500))
    bench.place("C", (0, 600))
    bench.now += 30  # Any sooner, and the position would be doubted as a jump.
    report(bench, VehiclePosition, "ana", location=point(15, 0))
    bench.plan()
    assert stops(bench, "ana")[0] == "pickup B C"

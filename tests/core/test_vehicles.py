from dispatch.api import Alert, Trip, VehicleOffDuty, VehicleOffline, VehiclePosition
from dispatch.model.notices import VehicleWarnings
from dispatch.testing import START, point
from tests.support.zones import assign_pair, complete, refusal, report, stops, told


def test_an_unknown_vehicle_is_told_to_come_online(bench):
    rejection = refusal(report(bench, VehiclePosition, "ana", location=point(0, 0)))
    assert (rejection.id, rejection.code) == ("ana", "unknown_vehicle")


def test_an_older_fix_does_not_undo_a_newer(bench):
    bench.online("ana")
    bench.now += 60
    report(bench, VehiclePosition, "ana", location=point(300, 0), range_m=900)
    report(bench, VehiclePosition, "ana", location=point(100, 0), range_m=990, at=START + 20)
    view = bench.snapshot().vehicles["ana"]
    assert (view.location, view.range_m) == (point(300, 0), 900)


def test_etas_follow_positions(bench):
    assign_pair(bench)
    complete(bench, "ana")
    bench.now += 600
    report(bench, VehiclePosition, "ana", location=point(100, 0))
    bench.plan()
    assert bench.order("A").eta == bench.now + 180 + 60


def test_orders_go_to_another_only_after_the_grace_time(bench):
    assign_pair(bench)
    report(bench, VehicleOffline, "ana")
    bench.online("ben")
    bench.now += 119
    bench.plan()
    assert bench.order("A").vehicle == "ana"
    bench.now += 1
    bench.plan()
    assert (bench.order("A").vehicle, stops(bench, "ana")) == ("ben", [])


def test_any_report_brings_a_silent_vehicle_back(bench):
    assign_pair(bench)
    report(bench, VehicleOffline, "ana")
    bench.now += 60
    report(bench, VehiclePosition, "ana", location=point(0, 0))
    bench.now += 600
    bench.plan()
    assert bench.order("A").vehicle == "ana"


def test_bags_aboard_a_silent_vehicle_stay_there_and_raise_one_alert(bench):
    assign_pair(bench)
    complete(bench, "ana")
    report(bench, VehicleOffline, "ana")
    bench.online("ben")
    for _ in range(3):
        bench.now += 600
        bench.plan()
    (alert,) = told(bench.notices, Alert)
    assert (alert.code, alert.orders, alert.vehicles) == ("vehicle_offline", ("A", "B"), ("ana",))
    assert stops(bench, "ben") == []


def test_the_last_will_of_an_old_connection_is_ignored(bench):
    bench.online("ana", connection="new")
    report(bench, VehicleOffline, "ana", connection="old")
    assert "ana" in bench.snapshot().vehicles
    report(bench, VehicleOffline, "ana", connection="new")
    assert "ana" not in bench.snapshot().vehicles


def test_going_off_duty_gives_up_pickups_and_a_late_online_does_not_undo_it(bench):
    assign_pair(bench)
    bench.now += 10
    report(bench, VehicleOffDuty, "ana")
    bench.online("ana", at=START)
    bench.plan()
    assert (stops(bench, "ana"), bench.order("A").reason.code) == ([], "no_vehicle")


def test_drop_offs_may_finish_after_the_shift(bench):
    assign_pair(bench)
    complete(bench, "ana")
    report(bench, VehicleOffDuty, "ana")
    bench.run(3600)
    assert bench.order("B").status == "delivered"


def test_a_shift_that_ends_in_silence_frees_its_pickups(bench):
    bench.online("ana", shift_ends_at=START + 300)
    bench.place("A", (1000, 0))
    bench.plan()
    bench.now += 421
    bench.plan()
    assert bench.order("A").status == "accepted"


def test_coming_back_smaller_gives_up_a_bundle_that_no_longer_fits(bench):
    assign_pair(bench)
    bench.online("ana", capacity=1)
    bench.plan()
    assert stops(bench, "ana") == ["pickup A", "dropoff A"]


def test_coming_online_again_is_answered_with_the_same_trip(bench):
    assign_pair(bench)
    trip = bench.trip("ana")
    assert told(bench.online("ana"), Trip) == [trip]


def test_an_unknown_field_is_told_once(bench):
    bench.online("ana")
    for _ in range(3):
        report(bench, VehiclePosition, "ana", location=point(0, 0), warnings=("no such field",))
    assert len(told(bench.notices, VehicleWarnings)) == 1


def test_a_fast_clock_does_not_hide_a_last_will(bench):
    bench.online("ana", at=START + 30)
    report(bench, VehicleOffline, "ana")
    assert not bench.snapshot().vehicles


def test_a_slow_clock_does_not_hide_a_new_connection(bench):
    bench.online("ana", connection="first", at=START - 30)
    report(bench, VehicleOffline, "ana", connection="first")
    bench.online("ana", connection="second", at=START - 29)
    assert "ana" in bench.snapshot().vehicles


def test_falling_silent_off_duty_with_bags_aboard_raises_an_alert(bench):
    assign_pair(bench)
    complete(bench, "ana")
    report(bench, VehicleOffDuty, "ana")
    report(bench, VehicleOffline, "ana")
    bench.now += 120
    bench.plan()
    assert [alert.code for alert in told(bench.notices, Alert)] == ["vehicle_offline"]


def test_a_fall_in_range_gives_up_the_pickups_it_cannot_cover(bench):
    assign_pair(bench)
    report(bench, VehiclePosition, "ana", location=point(0, 0), range_m=2400)
    assert bench.order("A").vehicle == "ana"
    report(bench, VehiclePosition, "ana", location=point(0, 0), range_m=2399)
    assert stops(bench, "ana") == []

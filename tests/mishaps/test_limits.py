from tests.support.evening import Evening, at

FIFO = {"name": "fifo"}


def test_an_order_over_the_limit_is_refused_until_there_is_room():
    evening = Evening(strategy=FIFO, limits={"open_orders": 2})
    for order in "ABCA":
        evening.place(order, at(100))
    assert [evening.status(order)["status"] for order in "ABC"] == ["accepted"] * 2 + ["rejected"]
    assert evening.status("C")["reason"]["text"] == "the zone is at its limit of 2 open orders"
    evening.send("orders", "cancelled", id="A")
    evening.place("C", at(100))
    assert evening.status("C")["status"] == "accepted"


def test_changes_to_unknown_orders_are_kept_only_up_to_that_limit():
    evening = Evening(strategy=FIFO, limits={"open_orders": 2})
    for order in "ABC":
        evening.send("orders", "cancelled", id=order)
    assert evening.codes("rejected") == ["unknown_order", "unknown_order", "over_limit"]


def test_a_vehicle_over_the_limit_is_refused_and_the_known_may_come_again():
    evening = Evening(strategy=FIFO, limits={"vehicles": 1})
    for vehicle in ("ana", "ben", "ana"):
        evening.online(vehicle)
    assert [(each["id"], each["code"]) for each in evening.on("rejected")] == [
        ("ben", "over_limit")
    ]


def test_a_flood_is_refused_once_a_second_and_costs_other_vehicles_nothing():
    evening = Evening(strategy=FIFO, limits={"reports_per_s": 0.5})
    evening.online("ana")
    for _ in range(80):
        evening.report("ana", "position", location=at(1))
    evening.online("ben")
    evening.now += 2
    evening.report("ana", "position", location=at(1))
    assert [(each["id"], each["code"]) for each in evening.on("rejected")] == [
        ("ana", "over_limit")
    ]

"""A plugin that never returns, and a kill, need real processes: see tests/daemon."""

import pytest

from dispatch.api import Plan, deliver
from tests.support.evening import Evening, at, seconds
from tests.support.zones import Scripted


def overloading(snapshot):
    return Plan(trips={v: deliver(snapshot.waiting) for v in snapshot.vehicles})


@pytest.mark.parametrize("plan", [lambda _: 1 / 0, overloading])
def test_the_fallback_stands_in_for_a_bad_plugin_and_an_alert_names_it(plan):
    evening = Evening(Scripted(plan))
    for number in range(5):
        evening.place(f"o{number}", at(1000 + number))
    evening.online("ana")
    assert evening.stops("ana")[0] == "pickup o0 o1 o2 o3"
    assert {alert["strategy"] for alert in evening.on("alerts")} == {"unruly"}


def test_more_demand_than_the_fleet_can_serve_is_all_served_with_honest_etas_and_an_alert(evening):
    orders = [f"o{number}" for number in range(40)]
    for number, order in enumerate(orders):
        evening.place(order, at(1500 + 10 * number, 20 * (number % 5)))
    evening.online("ana")
    evening.wait(1)
    start, promised = evening.now, max(seconds(evening.status(o)["eta"]) for o in orders)
    assert evening.codes("alerts") == ["overloaded"]
    while any(evening.status(order)["status"] != "delivered" for order in orders):
        evening.finish("ana")
    assert promised - start == pytest.approx(evening.now - start, rel=0.15)


def test_an_ordinary_queue_raises_no_alert(pair):
    for number in range(6):
        pair.place(f"o{number}", at(-1000, number))
    assert not pair.on("alerts")

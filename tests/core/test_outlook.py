from statistics import fmean

import pytest

from dispatch.api import Order, Reason
from dispatch.core import forecast
from dispatch.testing import START, Bench, strategy
from tests.support.zones import Scripted, told


@pytest.mark.parametrize(
    ("vehicle", "order", "code"),
    [
        (None, {}, "no_vehicle"),
        ({}, {"size": 5, "ready_at": START + 600}, "capacity"),
        ({"range_m": 1999}, {}, "range"),
        ({"shift_ends_at": START + 300}, {"ready_at": START + 600}, "shift"),
    ],
)
def test_an_order_that_nobody_can_serve_has_that_reason_and_no_eta(bench, vehicle, order, code):
    if vehicle is not None:
        bench.online("ana", **vehicle)
    bench.place("A", (1000, 0), **order)
    bench.run(120)
    assert {(each.reason.code, each.eta) for each in told(bench.notices, Order)} == {(code, None)}

    bench.online("ben", capacity=5)
    bench.run(3600)
    assert bench.order("A").status == "delivered"


def test_an_order_has_an_eta_under_a_strategy_that_does_nothing():
    bench = Bench(Scripted())
    bench.online("ana")
    bench.place("A", (1000, 0))
    bench.run(1800)
    assert bench.order("A").reason.code == "held"
    assert bench.order("A").eta == pytest.approx(bench.now + 320, abs=60)


def test_a_strategy_may_give_its_own_reason_and_eta():
    reason = Reason("mine", "I have my reasons")
    bench = Bench(Scripted(held={"A": reason}, etas={"A": START + 5000}))
    bench.online("ana")
    bench.place("A", (1000, 0))
    bench.plan()
    assert (bench.order("A").reason, bench.order("A").eta) == (reason, START + 5000)


@pytest.mark.parametrize(("name", "count"), [("fifo", 12), ("shelf", 12), ("fifo", 90)])
def test_etas_in_a_backlog_are_honest(name, count, monkeypatch):
    monkeypatch.setattr(forecast, "_PLAYED_OUT", 45)
    bench = Bench(strategy(name))
    for vehicle in range(count // 6):
        bench.online(f"v{vehicle}")
    ids = [f"o{number}" for number in range(count)]
    for number, id in enumerate(ids):
        bench.place(id, (1500, 20 * (number % 12)))
    bench.plan()
    assert bench.order(ids[-1]).reason.code == "vehicles_busy"
    promised = fmean(bench.order(id).eta - START for id in ids)
    bench.run(4 * 3600)
    assert promised == pytest.approx(fmean(bench.order(id).ended_at - START for id in ids), rel=0.1)

"""Two Colombian city days, as they are published."""

import pytest
from attrs import evolve

from dispatch_sim.summary import summarise
from dispatch_sim.virtual import VirtualRun
from tests.support.order_files import load, when


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "counts"), [("small", (844, 415, 181)), ("large", (2959, 1185, 306))]
)
def test_every_row_is_read_and_the_last_orders_are_simulated(data, name, counts):
    day, config = load(data / "rappi" / name)
    assert (len(day.orders), len(day.shifts), len(config.rules.kitchens)) == counts
    assert {when(order.at)[:2] for order in day.orders} == {"01"}
    assert not day.warnings

    late = day.orders[-12:]
    shifts = (shift for shift in day.shifts if shift.ends_at > late[0].at)
    day = evolve(day, orders=late, shifts=tuple(shifts))
    run = VirtualRun(day, config)
    run.run()
    summary = summarise(day, run.vehicles.values(), config.rules)
    last_pickup_at = max(shift.ends_at for shift in day.shifts)
    assert set(summary.undelivered) == {o.id for o in late if o.ready_at > last_pickup_at}
    assert summary.wait_min.worst < 120


def test_an_order_that_is_ready_at_a_minute_past_midnight_is_ready_the_next_day(data):
    day, _ = load(data / "rappi/large/orders.csv")
    order = day.wanted_orders()["3037"]
    times = order.at, order.ready_at, order.promised_at
    assert [*map(when, times)] == ["01 23:30", "02 00:01", "02 00:00"]

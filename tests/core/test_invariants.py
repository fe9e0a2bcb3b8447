import pytest

from dispatch.api import Order, Trip
from dispatch.core.lifecycle import ORDER_TRANSITIONS
from dispatch.wire.encode import status_payload, trip_payload
from tests.support.chaos import Chaos

EXPECTED_STOPS = {"assigned": ["pickup", "dropoff"], "picked_up": ["dropoff"]}


def check_orders_match_trips(state):
    found = {}
    for trip in state.trips.values():
        for stop in (stop for stop in trip.stops if stop.kind in ("pickup", "dropoff")):
            for order in stop.orders:
                found.setdefault(order, []).append((trip.vehicle, stop.kind))
    for order in state.orders.values():
        kinds = EXPECTED_STOPS.get(order.status, [])
        assert found.get(order.id, []) == [(order.vehicle, kind) for kind in kinds], order
        assert order.status != "accepted" or order.reason
        assert order.status not in EXPECTED_STOPS or order.eta
    ids = [stop.id for trip in state.trips.values() for stop in trip.stops]
    assert len(ids) == len(set(ids))


def check_step(before, after):
    if isinstance(after, Trip):
        assert after.revision >= before.revision
        assert after.revision > before.revision or trip_payload(after) == trip_payload(before)
    elif after.number == before.number and after.status != before.status:
        assert after.status in ORDER_TRANSITIONS[before.status].values()
    elif after.number != before.number:
        assert not before.is_open


@pytest.mark.parametrize("first_seed", range(0, 150, 30))
def test_no_stream_of_events_loses_an_order_or_doubles_one(first_seed):
    for seed in range(first_seed, first_seed + 30):
        print("seed", seed)
        chaos, heard = Chaos(seed), {}
        for outcome in chaos.outcomes(400):
            state = chaos.zone.state
            check_orders_match_trips(state)
            for notice in (n for n in outcome.notices if isinstance(n, Order | Trip)):
                key = notice.vehicle if isinstance(notice, Trip) else notice.id
                check_step(heard.get(key, notice), notice)
                heard[key] = notice
        for order in state.orders.values():
            assert status_payload(heard[order.id]) == status_payload(order)
        for trip in state.trips.values():
            assert trip_payload(heard[trip.vehicle]) == trip_payload(trip)

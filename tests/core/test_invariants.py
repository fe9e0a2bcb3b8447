import pytest

from dispatch.api import Order, Trip
from dispatch.core.lifecycle import ORDER_TRANSITIONS
from dispatch.wire.encode import status_payload, trip_payload
from tests.support.chaos import Chaos


def check_one_way_to_the_door(order, found):
    """`found` has the stops that name the order, by vehicle."""
    vehicle, own = order.vehicle, found.pop(order.vehicle)
    if order.status == "assigned":
        assert own.pop(0).kind == "pickup"
    elif own[0].kind == "take":  # Its giver has reported the handover, and it has not.
        own.pop(0)
    while [stop.kind for stop in own] == ["give"]:
        take, *onward = found.pop(own[0].partner)
        assert (take.kind, take.partner, take.location) == ("take", vehicle, own[0].location)
        vehicle, own = own[0].partner, onward
    assert [(stop.kind, stop.location) for stop in own] == [("dropoff", order.location)]


def check_orders_match_trips(state):
    found = {}
    for trip in state.trips.values():
        for stop in (stop for stop in trip.stops if stop.kind != "return"):
            for order in stop.orders:
                found.setdefault(order, {}).setdefault(trip.vehicle, []).append(stop)
    for order in state.orders.values():
        if order.status in ("assigned", "picked_up"):
            check_one_way_to_the_door(order, found[order.id])
            assert order.eta
        assert not found.get(order.id), order
        assert order.status != "accepted" or order.reason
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


@pytest.mark.parametrize(
    "first_seed", [0, *(pytest.param(n, marks=pytest.mark.long) for n in range(30, 150, 30))]
)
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

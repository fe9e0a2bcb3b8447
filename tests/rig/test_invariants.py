"""The watch sees each thing that must never happen."""

import pytest
from attrs import evolve

from dispatch.api import Trip
from dispatch.core.state import Change, Kind
from dispatch.model.events import PlanAdopted
from dispatch.testing import START
from dispatch_sim.invariants import Watch
from tests.support.zones import assign_pair, complete

PLAN = PlanAdopted(at=START, strategy="any", vehicles=("ana",))


def faults_of(bench, change, capacity=4):
    watch = Watch(capacity)
    watch.state.lay_over(bench._zone.state.rows())
    return watch.step(PLAN, [change])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda b: Change(Kind.ORDER, "A", None), "was lost"),
        (lambda b: Change(Kind.ORDER, "A", evolve(b.order("A"), number=9)), "was lost"),
        (lambda b: Change(Kind.TRIP, "ana", evolve(b.trip("ana"), revision=0)), "fell"),
        (lambda b: Change(Kind.TRIP, "ana", evolve(b.trip("ana"), stops=())), "0 drop-offs"),
        (lambda b: Change(Kind.TRIP, "x", Trip(vehicle="x", stops=b.trip("ana").stops)), "2 drop"),
    ],
)
def test_a_lost_or_doubled_order_or_a_fallen_revision_is_seen(bench, change, words):
    assign_pair(bench)
    watch = Watch(4)
    watch.state.lay_over(bench._zone.state.rows())
    assert words in watch.step(evolve(PLAN, vehicles=()), [change(bench)])[0]


def test_a_second_delivery_is_seen(bench):
    assign_pair(bench)
    complete(bench, "ana")
    complete(bench, "ana")
    again = evolve(bench.order("A"), ended_at=START + 99)
    assert "delivered again" in faults_of(bench, Change(Kind.ORDER, "A", again))[0]


@pytest.mark.parametrize(("capacity", "faults"), [(2, 0), (1, 1)])
def test_a_plan_over_capacity_is_seen(bench, capacity, faults):
    assign_pair(bench)
    pickup, *rest = bench.trip("ana").stops
    trip = evolve(bench.trip("ana"), stops=(evolve(pickup, id="s9"), *rest))
    assert len(faults_of(bench, Change(Kind.TRIP, "ana", trip), capacity)) == faults

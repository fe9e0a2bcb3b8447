"""Each fault has its effect, and the zone comes through."""

import pytest
import tomli_w

from dispatch.api import Location, StopCompleted, TripDeclined, VehiclePosition
from dispatch.config.sources import Sources
from dispatch_sim.days.load import DaySize, load_day
from dispatch_sim.faults.fault import Fault
from dispatch_sim.faults.luck import Luck
from dispatch_sim.invariants import Watch
from dispatch_sim.virtual import VirtualRun

ONE_ORDER = {
    "kitchens": [{"id": "central", "x": 0, "y": 0}],
    "strategy": {"name": "shelf"},
    "overtime_s": 3600,
    "orders": [{"id": "A", "at_s": 100, "ready_in_s": 200, "location": {"x": 3000, "y": 0}}],
    "vehicles": [{"id": "ana"}, {"id": "ben", "starts_at_s": 400}],
}
ON_TIME_S = 200 + 60 + 600 + 60


@pytest.fixture
def play(tmp_path):
    def play(*faults, seed=0, **tables):
        path = tmp_path / "scenario.toml"
        path.write_text(tomli_w.dumps(ONE_ORDER | {"faults": faults} | tables))
        run = VirtualRun(*load_day(str(path), Sources(environ={}), seed, DaySize()), records=True)
        run.run()
        watch = Watch(4)
        assert not [fault for o in run.outcomes for fault in watch.step(o.event, o.changes)]
        return run

    return play


def fate(run):
    order = run.zone.state.orders["A"]
    return order.vehicle, order.ended_at and order.ended_at - order.placed_at


def events(run, kind):
    return [outcome.event for outcome in run.outcomes if isinstance(outcome.event, kind)]


@pytest.mark.parametrize(
    ("fault", "later_s"),
    [
        ({"kind": "slow", "factor": 2}, 600),
        ({"kind": "slow", "factor": 2, "for_s": 300}, 0),
        ({"kind": "slow", "factor": 2, "vehicle": "ben"}, 0),
        ({"kind": "slow", "factor": 2, "chance": 0}, 0),
        ({"kind": "late_food", "by_s": 50, "order": "A"}, 50),
        ({"kind": "breakdown", "at_s": 500, "for_s": 250}, 250),
        ({"kind": "silence", "at_s": 500, "for_s": 2000}, 0),
        ({"kind": "double"}, 0),
        ({"kind": "delay", "by_s": 7, "vehicle": "ana"}, 7),
    ],
)
def test_a_fault_delays_the_delivery_by_just_so_much(play, fault, later_s):
    assert fate(play(fault)) == ("ana", ON_TIME_S + later_s)


@pytest.mark.parametrize(
    "fault",
    [
        {"kind": "decline"},
        {"kind": "battery_drain", "range_m": 5000, "at_s": 50},
        {"kind": "breakdown", "at_s": 50},
        {"kind": "silence", "at_s": 50},
        {"kind": "drop", "at_s": 50},
    ],
)
def test_another_vehicle_steps_in(play, fault):
    run = play(fault | {"vehicle": "ana"})
    assert fate(run)[0] == "ben"
    assert bool(events(run, TripDeclined)) == (fault["kind"] == "decline")


def test_a_lasting_breakdown_with_a_bag_aboard_needs_a_person(play):
    run = play({"kind": "breakdown", "vehicle": "ana", "at_s": 500})
    assert fate(run) == ("ana", None)
    assert [alert.code for alert in run.complaints] == ["vehicle_offline"]


def test_what_is_said_in_a_silence_is_heard_after_it(play):
    run = play({"kind": "silence", "at_s": 500, "for_s": 2000})
    dropoff = [o for o in run.outcomes if isinstance(o.event, StopCompleted)][1]
    assert dropoff.received_at - dropoff.event.at == 2500 - 100 - ON_TIME_S


def test_gps_noise_moves_the_fixes_and_not_the_vehicle(play):
    run = play({"kind": "gps_noise", "error_m": 30})
    assert fate(run) == ("ana", ON_TIME_S)
    assert 20 < max(abs(fix.location.y) for fix in events(run, VehiclePosition)) < 150
    assert run.zone.state.vehicles["ana"].location == Location(x=0, y=0)


def test_messages_are_dropped_doubled_and_reordered_by_their_chances():
    faults = [
        Fault(kind="drop", chance=0.2),
        Fault(kind="double", chance=0.5),
        Fault(kind="reorder", by_s=10),
    ]
    luck = Luck(faults, "seed", 0, 2000)
    arrivals = [luck.arrivals(at) for at in range(2000)]
    shares = [sum(len(each) == copies for each in arrivals) / 2000 for copies in range(3)]
    assert shares == pytest.approx([0.2, 0.4, 0.4], abs=0.04)
    firsts = [each[0] for each in arrivals if each]
    assert firsts != sorted(firsts)


def test_a_random_fault_comes_back_at_its_rate():
    spells = Luck([Fault(kind="silence", every_s=90, for_s=10)], "seed", 0, 100_000).spells(
        "silence"
    )
    assert len(spells) == pytest.approx(1000, rel=0.1)


@pytest.mark.parametrize("seed", range(3))
def test_a_wretched_network_loses_no_order_and_a_seed_repeats(play, seed):
    faults = [
        {"kind": "drop", "chance": 0.3},
        {"kind": "double", "chance": 0.3},
        {"kind": "reorder", "by_s": 60},
        {"kind": "silence", "every_s": 900, "for_s": 200},
    ]
    tables = {"demand": {"orders": 10, "over_s": 1800}, "overtime_s": 14_400}
    first, second = (play(*faults, seed=seed, **tables) for _ in range(2))
    assert {order.status for order in first.zone.state.orders.values()} == {"delivered"}
    assert first.outcomes == second.outcomes

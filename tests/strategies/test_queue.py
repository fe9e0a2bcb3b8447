"""Closed batches: `pipeline`'s queue of routes, and the `windows` batcher that fills it."""

import pytest

from dispatch.api import StopCompleted, StopFailed, TripDeclined
from dispatch.testing import START, Bench, kitchen, point, strategy
from dispatch_strategies.assigners.nearest import NearestAssigner
from dispatch_strategies.batchers.windows import WindowBatcher, WindowOptions
from dispatch_strategies.pipeline.strategy import Pipeline, PipelineOptions
from dispatch_strategies.routers.least_wait import LeastWaitRouter

WINDOW_S = 600


class CountingRouter(LeastWaitRouter):
    def __init__(self):
        self.batches = []

    def route(self, batch, capacity, snapshot):
        self.batches.append("".join(order.id for order in batch))
        return super().route(batch, capacity, snapshot)


def windowed(router=None):
    batcher = WindowBatcher(WindowOptions(epsilon=1, worst_wait_s=WINDOW_S / 2))
    parts = {"router": router or LeastWaitRouter(), "assigner": NearestAssigner()}
    return Pipeline(PipelineOptions(batcher=batcher, **parts))


@pytest.fixture
def router():
    return CountingRouter()


@pytest.fixture
def backlog(router):
    """Ana has just left with A and B. The routes CD and EF wait for her."""
    kitchens = [kitchen(), kitchen("far", (0, -9000))]
    bench = Bench(windowed(router), kitchens=kitchens, capacity=2, pickup_s=0, dropoff_s=0)
    bench.online("ana")
    for number, order in enumerate("ABCDEF"):
        bench.place(order, (2000 + 10 * number, 0))
    bench.run(WINDOW_S + 1)
    return bench


def loads(bench, orders="ABCDEFG"):
    """The bundles that left, in turn, each in the sequence of its drop-offs."""
    bench.run(20 * WINDOW_S)
    known = {getattr(notice, "id", None) for notice in bench.notices}
    served = [bench.order(o) for o in orders if o in known and bench.order(o).status == "delivered"]
    bundles = {}
    for order in sorted(served, key=lambda order: order.ended_at):
        bundles[order.picked_up_at] = bundles.get(order.picked_up_at, "") + order.id
    return list(bundles.values())


def test_a_window_holds_its_orders_until_it_closes():
    bench = Bench(windowed())
    bench.online("ana")
    bench.run(100)
    bench.place("A", (1000, 0))
    bench.place("B", (1000, 0), ready_at=START + WINDOW_S)
    bench.run(100)
    assert [bench.order(order).reason.code for order in "AB"] == ["batching", "not_ready"]
    bench.run(3 * WINDOW_S)
    assert [bench.order(order).picked_up_at - START for order in "AB"] == [600, 1240]


def test_a_batch_is_routed_once_and_served_before_later_ones_across_a_restart(backlog, router):
    backlog.place("G", (10, 0), priority=5)
    backlog.restart(windowed(router))
    assert loads(backlog) == ["AB", "CD", "EF", "G"]
    assert router.batches == ["ABCDEF", "G"]
    assert backlog.snapshot().memory == {}


def test_a_cancelled_order_leaves_its_route(backlog):
    backlog.cancel("C")
    assert loads(backlog) == ["AB", "D", "EF"]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"location": point(3000, 0)}, ["AB", "DC", "EF"]),
        ({"size": 2}, ["AB", "C", "D", "EF"]),
        ({"size": 3}, ["AB", "D", "EF"]),
        ({"kitchen": "far"}, ["AB", "D", "C", "EF"]),
        ({"ready_at": START + 4 * WINDOW_S}, ["AB", "D", "EF", "C"]),
    ],
)
def test_a_changed_order_disturbs_only_its_own_route(backlog, change, expected):
    backlog.update("C", **change)
    assert loads(backlog) == expected


def test_a_declined_route_keeps_its_turn(backlog):
    backlog.online("ben", (500, 0))
    backlog.plan()
    backlog.send(TripDeclined(at=backlog.now, vehicle="ben", revision=backlog.trip("ben").revision))
    backlog.online("cai")
    backlog.plan()
    assert backlog.trip("cai").stops[0].orders == ("C", "D")


def test_a_bag_left_behind_keeps_its_turn(backlog):
    backlog.online("ben")
    backlog.plan()
    pickup = backlog.trip("ben").stops[0].id
    backlog.send(StopCompleted(at=backlog.now, vehicle="ben", stop=pickup, orders=("C",)))
    assert loads(backlog) == ["AB", "C", "D", "EF"]


def test_a_failed_delivery_holds_nothing_up(backlog):
    stop = backlog.trip("ana").stops[0].id
    backlog.send(StopFailed(at=backlog.now, vehicle="ana", stop=stop, reason="nobody home"))
    assert loads(backlog) == ["B", "CD", "EF"]


def test_small_vehicles_take_pieces_in_the_same_round(backlog):
    for vehicle, capacity in (("large", 2), ("small", 1), ("tiny", 1)):
        backlog.online(vehicle, capacity=capacity)
    backlog.plan()
    assert [backlog.order(order).vehicle for order in "CDEF"] == ["large", "large", "small", "tiny"]


def test_etas_allow_for_the_queue_and_the_open_window(backlog):
    backlog.place("G", (500, 0), ready_at=START + 9 * WINDOW_S + 1)
    etas = backlog.plan().etas
    loads(backlog)
    assert [etas[order] for order in "CDEFG"] == [backlog.order(o).ended_at for o in "CDEFG"]


def test_the_etas_of_an_open_window_follow_a_sensible_route():
    bench = Bench(windowed(), capacity=7)
    bench.online("ana")
    for order, x in zip("ABCDEFG", (4000, 500, 3500, 1000, 3000, 1500, 2500), strict=True):
        bench.place(order, (x, 0))
    etas = bench.plan().etas
    assert loads(bench) == ["BDFGECA"]
    # They allow for parking at the kitchen, which a vehicle that stands there has done.
    assert {etas[order] - bench.order(order).ended_at for order in "ABCDEFG"} == {60}


def test_nothing_is_held_past_the_last_shift():
    bench = Bench(windowed())
    bench.online("ana", shift_ends_at=START + 500)
    bench.place("A", (1000, 0))
    assert loads(bench) == ["A"]


def test_a_guess_doubles_under_a_backlog_and_falls_once_it_clears():
    bench = Bench(strategy("pipeline", batcher="windows"), capacity=1)
    bench.online("ana")
    for number in range(6):
        bench.place(f"o{number}", (7000, 0))
    bench.place("never", (3000, 0), size=2)
    guesses = []
    for _ in range(20):
        bench.run(2 * WINDOW_S)
        guesses.append(bench.snapshot().memory.get("batcher:WindowBatcher", {}).get("doublings", 0))
    assert list(dict.fromkeys(guesses)) == [0, 1, 2]
    assert guesses[-1] == 0


class Part(LeastWaitRouter, NearestAssigner):
    prepared = 0

    def prepare(self):
        self.prepared += 1

    def caveats(self, snapshot):
        yield "it is only a test"


def test_the_parts_are_prepared_and_their_caveats_gathered():
    batcher, part = WindowBatcher(WindowOptions(worst_wait_s=600)), Part()
    pipeline = Pipeline(PipelineOptions(batcher=batcher, router=part, assigner=part))
    pipeline.prepare()
    assert part.prepared == 2
    faultless = Bench(pipeline, pickup_s=0, dropoff_s=0).snapshot()
    assert pipeline.caveats(faultless) == ["it is only a test"]
    kitchens = [kitchen(prep_s=60), kitchen("east", (900, 0))]
    caveats = pipeline.caveats(Bench(pipeline, kitchens=kitchens).snapshot())
    for caveat, words in zip(caveats, ("one kitchen", "no time", "prep_s", "test"), strict=True):
        assert words in caveat

import pytest

from dispatch.api import Plan, deliver
from dispatch.testing import StrategyContract, strategy
from tests.support.zones import Scripted


class TestFifo(StrategyContract):
    def make_strategy(self):
        return strategy("fifo")


class TestShelf(StrategyContract):
    def make_strategy(self):
        return strategy("shelf")


class TestPipeline(StrategyContract):
    def make_strategy(self):
        return strategy("pipeline")


class TestPipelineWithMatching(StrategyContract):
    def make_strategy(self):
        return strategy("pipeline", batcher="single", assigner="matching")


@pytest.mark.long
class TestPipelineWithWindows(StrategyContract):
    def make_strategy(self):
        batcher = {"name": "windows", "epsilon": 0.5}
        return strategy(
            "pipeline", batcher=batcher, router={"name": "cvrp"}, assigner={"name": "sd"}
        )


@pytest.mark.long
class TestPipelineWithTours(StrategyContract):
    def make_strategy(self):
        return strategy("pipeline", router="exact")


def overloading():
    def plan(snapshot):
        idle = [v for v in snapshot.vehicles.values() if v.is_idle and snapshot.waiting]
        return Plan(trips={vehicle.id: deliver(snapshot.waiting) for vehicle in idle[:1]})

    return Scripted(plan)


def forgetful():
    fifo, rounds = strategy("fifo"), []

    def plan(snapshot):
        rounds.append(snapshot.now)
        return fifo.plan(snapshot) if len(rounds) % 5 == 0 else Plan()

    return Scripted(plan)


@pytest.mark.parametrize(
    ("make", "test", "words"),
    [
        (Scripted, "test_it_delivers_a_lone_order", "never delivered"),
        (overloading, "test_it_serves_the_others_when_one_order_fits_no_vehicle", "capacity"),
        (overloading, "test_it_keeps_within_range", "range"),
        (forgetful, "test_it_decides_the_same_after_a_restart", "outside its snapshot"),
    ],
)
def test_the_suite_fails_a_broken_strategy(make, test, words):
    suite = StrategyContract()
    suite.make_strategy = make
    with pytest.raises(AssertionError, match=words):
        getattr(suite, test)()

from dispatch.testing import Bench, StrategyContract
from dispatch_example import Pairs, PairsOptions


class TestContract(StrategyContract):
    def make_strategy(self):
        return Pairs(PairsOptions())


def test_a_lone_order_waits_for_a_second_and_leaves_with_it():
    bench = Bench(Pairs(PairsOptions(patience_s=300)))
    bench.online("ana")
    bench.place("A", (1000, 0))
    bench.plan()
    assert bench.order("A").reason.code == "pairing"

    bench.place("B", (1200, 0))
    bench.plan()
    assert bench.trip("ana").stops[0].orders == ("A", "B")

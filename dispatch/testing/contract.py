"""What every strategy must do, as tests that pytest collects from a subclass."""

import random
from collections.abc import Callable

from dispatch.api import Order, OrderStatus, Strategy, Trip, VehicleOffDuty
from dispatch.testing.bench import Bench
from dispatch.testing.builders import kitchen

_HOUR_S = 3600


class StrategyContract:
    """Subclass this as `Test…` and give it `make_strategy`.

    Besides what each test asks, every plan of every round must be valid.
    """

    patience_s: float = 12 * _HOUR_S
    """How long a strategy may take to deliver everything."""

    def make_strategy(self) -> Strategy:
        raise NotImplementedError

    def test_it_plans_nothing_in_an_empty_zone(self) -> None:
        assert not Bench(self.make_strategy()).plan().trips

    def test_it_delivers_a_lone_order(self) -> None:
        bench = Bench(self.make_strategy())
        bench.online("ana")
        bench.place("A", (900, 400))
        self._expect_delivered(bench, "A")

    def test_it_serves_an_order_that_came_before_any_vehicle(self) -> None:
        bench = Bench(self.make_strategy())
        bench.place("A", (900, 400))
        bench.run(600)
        bench.online("ana", (300, 0))
        self._expect_delivered(bench, "A")

    def test_it_serves_an_order_that_is_ready_hours_later(self) -> None:
        bench = Bench(self.make_strategy())
        bench.online("ana")
        bench.place("later", (900, 400), ready_at=bench.now + 3 * _HOUR_S)
        bench.place("now", (-900, 400))
        self._expect_delivered(bench, "now", "later")
        assert (bench.order("now").ended_at or 0) < bench.order("later").ready_at, "it waited"

    def test_it_serves_the_others_when_one_order_fits_no_vehicle(self) -> None:
        bench = Bench(self.make_strategy())
        bench.online("ana", capacity=2)
        bench.place("huge", (500, 0), size=3)
        for number in range(5):
            bench.place(f"o{number}", (600 + number, 0), size=1 + number % 2)
        self._expect_delivered(bench, *(f"o{number}" for number in range(5)))

    def test_it_keeps_within_range(self) -> None:
        bench = Bench(self.make_strategy())
        bench.online("robot", range_m=2100)
        bench.place("far", (3000, 0))
        bench.place("east", (500, 0))
        bench.place("north-east", (450, 300))
        self._expect_delivered(bench, "east", "north-east")

    def test_it_plans_no_pickup_after_a_shift(self) -> None:
        bench = Bench(self.make_strategy())
        bench.online("leaving", shift_ends_at=bench.now + 300)
        bench.online("staying", (2000, 0))
        bench.place("A", (900, 400), ready_at=bench.now + 600)
        self._expect_delivered(bench, "A")

    def test_it_copes_with_cancellations_and_a_vehicle_that_leaves(self) -> None:
        bench = Bench(self.make_strategy())
        bench.online("ana", (1500, 0))
        for number in range(6):
            bench.place(f"o{number}", (700, 200 * number))
        bench.run(30)
        bench.cancel("o0")
        bench.update("o1", ready_at=bench.now + 1800)
        bench.run(30)
        bench.send(VehicleOffDuty(at=bench.now, vehicle="ana"))
        bench.online("ben")
        self._expect_delivered(bench, *(f"o{number}" for number in range(1, 6)))

    def test_it_delivers_a_rush_from_several_kitchens(self) -> None:
        for seed in range(3):
            bench = self._rush(seed)
            self._expect_delivered(bench, *_orders_seen(bench))

    def test_it_decides_the_same_after_a_restart(self) -> None:
        steady = self._rush(7)
        restarted = self._rush(7, lambda bench: bench.restart(self.make_strategy()))
        trips = [[n for n in bench.notices if isinstance(n, Trip)] for bench in (steady, restarted)]
        assert trips[0] == trips[1], "it depends on something outside its snapshot and memory"

    def _rush(self, seed: int, interruption: Callable[[Bench], None] | None = None) -> Bench:
        rng = random.Random(seed)
        bench = Bench(self.make_strategy(), kitchens=[kitchen("west"), kitchen("east", (1500, 0))])
        for number, capacity in enumerate((2, 3, 4)):
            bench.online(f"v{number}", (rng.uniform(0, 1500), 300), capacity=capacity)
        for number in range(25):
            bench.place(
                f"o{number}",
                (rng.uniform(-1500, 3000), rng.uniform(-1500, 1500)),
                ready_at=bench.now + rng.uniform(0, 900),
                size=rng.choice((1, 1, 1, 2)),
                priority=rng.choice((0, 0, 0, 1)),
            )
            bench.run(rng.uniform(0, 240))
            if interruption:
                interruption(bench)
        return bench

    def _expect_delivered(self, bench: Bench, *orders: str) -> None:
        give_up_at = bench.now + self.patience_s
        while bench.now < give_up_at and any(bench.order(order).is_open for order in orders):
            bench.run(600)
        missed = [order for order in orders if bench.order(order).status != OrderStatus.DELIVERED]
        assert not missed, f"never delivered: {', '.join(missed)}"


def _orders_seen(bench: Bench) -> list[str]:
    return sorted({notice.id for notice in bench.notices if isinstance(notice, Order)})

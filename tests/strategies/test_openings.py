import random

import pytest

from dispatch.testing import Bench, strategy
from dispatch.travel.straight import Straight, StraightOptions
from dispatch_strategies.hand_rules.openings import Openings


@pytest.mark.parametrize("vehicles", [5, 60])
@pytest.mark.parametrize("round_up_s", [0, 60])
def test_vehicles_come_soonest_first_and_of_equals_the_longest_waiting(vehicles, round_up_s):
    rng = random.Random(vehicles)
    travel = Straight(StraightOptions(round_up_s=round_up_s, profiles={"foot": 5}))
    bench = Bench(strategy("shelf"), travel=travel)
    for number in range(vehicles):
        bench.now += rng.choice([0, 20])
        place = rng.choice([(0, 0), (rng.randrange(900), 0)])
        bench.online(f"v{rng.random()}-{number}", place, profile=rng.choice([None, "foot"]))
    bench.place("a", (100, 0))
    snapshot = bench.snapshot()
    (home,) = snapshot.kitchens.values()

    def rank(vehicle):
        parked_at = snapshot.arrival(vehicle, home.location) + snapshot.pickup_s / 2
        return max(parked_at, snapshot.now), vehicle.free_at

    idle = list(snapshot.vehicles.values())
    openings = Openings(snapshot, idle)
    assert next(openings.at(home.id)).vehicle == min(idle, key=rank)
    assert [opening.vehicle for opening in openings.at(home.id)] == sorted(idle, key=rank)

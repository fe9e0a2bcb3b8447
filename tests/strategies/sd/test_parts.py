"""The assigner and the kitchen chooser, on the line where the nearest is the wrong choice."""

import pytest

from dispatch.api import NearestKitchen, VehiclePosition
from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.testing import Bench, kitchen, point, strategy

LINE = [-202, *(200 * (2**power - 1) for power in range(1, 8))]
REQUESTS = [0, *LINE[1:]]
OPTIMUM_M = 202
MOST_M = (8 * len(LINE) - 5) * OPTIMUM_M


def sd_chooser():
    sources = Sources(imposed={"kitchen_choice": {"name": "sd"}}, environ={})
    return load_config(sources).rules.kitchen_chooser


def metres_to_collect(make, between=lambda bench: None):
    """A vehicle stands at each site, and one order comes from a kitchen at each request."""
    kitchens = [kitchen(f"k{x}", (x, 0)) for x in REQUESTS]
    bench = Bench(make(), kitchens=kitchens)
    for x in LINE:
        bench.online(str(x), (x, 0))
    metres = []
    for x in REQUESTS:
        bench.place(f"o{x}", (x, 500), kitchen=f"k{x}")
        bench.plan()
        metres.append(abs(int(bench.order(f"o{x}").vehicle) - x))
        between(bench)
    return metres


@pytest.mark.parametrize("options", [{"name": "sd"}, {"name": "pipeline", "assigner": "sd"}])
def test_vehicles_are_chosen_within_the_ratio_where_the_nearest_are_not(options):
    assert sum(metres_to_collect(lambda: strategy(**options))) <= MOST_M
    assert sum(metres_to_collect(lambda: strategy("pipeline", assigner="nearest"))) > MOST_M


def test_a_run_is_carried_through_restarts_and_jittery_fixes():
    def disturb(bench):
        bench.restart(strategy("sd"))
        for vehicle in bench.snapshot().vehicles.values():
            if vehicle.is_idle:
                fix = point(int(vehicle.id), len(bench.notices) % 20)
                bench.send(VehiclePosition(at=bench.now, vehicle=vehicle.id, location=fix))

    steady = metres_to_collect(lambda: strategy("sd"))
    assert metres_to_collect(lambda: strategy("sd"), disturb) == steady


def test_a_vehicle_that_is_idle_somewhere_new_is_a_station_there():
    bench = Bench(strategy("sd"), kitchens=[kitchen("west"), kitchen("east", (9000, 0))])
    bench.online("ana", (0, 0))
    bench.online("ben", (5000, 0))
    bench.place("A", (8900, 0), kitchen="west")
    bench.run(3600)
    bench.place("B", (9000, 500), kitchen="east")
    bench.plan()
    assert (bench.order("A").vehicle, bench.order("B").vehicle) == ("ana", "ana")


def test_a_station_whose_vehicles_cannot_take_the_trip_counts_as_empty():
    bench = Bench(strategy("sd"))
    bench.online("bike", (0, 0), capacity=1)
    bench.online("van", (3000, 0), capacity=9)
    bench.place("crate", (500, 0), size=5)
    bench.plan()
    assert bench.order("crate").vehicle == "van"


def metres_to_kitchens(chooser, limit):
    kitchens = [kitchen(str(x), (x, 0), max_open_orders=limit) for x in LINE]
    bench = Bench(strategy("sd"), kitchens=kitchens, kitchen_chooser=chooser)
    orders = {f"o{x}-{copy}": x for x in REQUESTS for copy in range(limit)}
    for order, x in orders.items():
        bench.place(order, (x, 0))
    cooks = {order: int(bench.order(order).kitchen) for order in orders}
    assert sorted(cooks.values()) == sorted(LINE * limit)
    return sum(abs(cooks[order] - x) for order, x in orders.items())


@pytest.mark.parametrize("limit", [1, 3])
def test_kitchens_are_chosen_within_the_ratio_where_the_nearest_are_not(limit):
    assert metres_to_kitchens(sd_chooser(), limit) <= limit * MOST_M
    assert metres_to_kitchens(NearestKitchen(), limit) > limit * MOST_M


def test_the_chooser_follows_a_change_of_kitchens():
    chooser, travel = sd_chooser(), Bench(strategy("sd")).snapshot().travel
    for near, far in ("ab", "ba"):
        kitchens = [kitchen("full"), kitchen(near, (100, 0)), kitchen(far, (5000, 0))]
        kitchens.sort(key=lambda each: each.id)
        assert chooser.choose(point(0, 0), kitchens, {"a", "b"}, travel) == near


@pytest.mark.parametrize(("limit", "words"), [(None, "max_open_orders"), (2, "room back")])
def test_the_chooser_says_what_its_guarantee_covers(limit, words):
    bench = Bench(strategy("sd"), kitchens=[kitchen(max_open_orders=limit)])
    (caveat,) = sd_chooser().caveats(bench.snapshot())
    assert words in caveat

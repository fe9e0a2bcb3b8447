"""Master control and simulated robots, together."""

import pytest

from dispatch.api import Alert, Dropoff, Give, Location, Pickup, Plan, Rejection, Take
from dispatch.testing import strategy
from tests.links.yard import Yard
from tests.support.zones import Scripted, told

EACH_VERSION = {"old": "2.0.0", "mid": "2.1.0", "new": "3.0.0"}
HELSINKI = {"kitchens": [{"id": "central", "lat": 60.1699, "lon": 24.9384}]}


def graph_zone(folder, kitchen, nodes=None):
    (folder / "edges.csv").write_text("from,to,metres\nk,a,300\na,b,400\nb,c,300\n")
    travel = {"model": "graph", "file": str(folder / "edges.csv")}
    if nodes:
        (folder / "nodes.csv").write_text(nodes)
        travel["nodes"] = str(folder / "nodes.csv")
    return {"kitchens": [{"id": "central"} | kitchen], "travel": travel}


def released(yard):
    orders = (each for each in yard.commands if "nodes" in each)
    return [node for order in orders for node in order["nodes"] if node["released"]]


def test_robots_of_each_version_deliver_and_are_answered_in_their_own(valid):
    yard = Yard(valid, EACH_VERSION, link={"capacity": 2})
    orders = [f"o{n}" for n in range(6)]
    for n, order in enumerate(orders):
        yard.bench.place(order, (300 + 50 * n, 100))
    yard.run_until(lambda: yard.statuses(*orders) == {"delivered"})

    assert yard.moves("pickup") == yard.moves("dropoff") == orders
    assert {yard.bench.order(order).vehicle for order in orders} == set(EACH_VERSION)
    spoken = {(each["serialNumber"], each["version"]) for each in yard.commands}
    assert spoken == set(EACH_VERSION.items())
    assert {each.get("orderUpdateId", 0) for each in yard.commands} >= {0, 1, 2}
    assert not told(yard.bench.notices, Alert | Rejection)


def test_ids_with_odd_characters_survive_in_a_zone_of_latitudes(valid):
    robot, order, home = "r/1 +#é%41.", 'A:17/"ü" {note}', Location(lat=60.1731, lon=24.9421)
    yard = Yard(valid, {robot: "2.1.0"}, zone=HELSINKI)
    yard.bench.place(order, home)
    yard.run_until(lambda: yard.statuses(order) == {"delivered"})

    assert yard.bench.order(order).vehicle == robot
    assert [(each.stop.orders, each.stop.location) for each in yard.vehicles[robot].handovers] == [
        ((order,), Location(lat=60.1699, lon=24.9384)),
        ((order,), home),
    ]
    door = released(yard)[-1]["nodePosition"]
    assert (door["x"], door["y"]) == pytest.approx((205.4, 356.5), abs=0.1)


@pytest.mark.parametrize(
    "nodes",
    [
        None,
        "id,x,y\nk,0,0\na,300,0\nb,300,400\nc,600,400\n",
        "id,lat,lon\nk,60,25\na,60,25.005\nb,60.004,25.005\nc,60.004,25.01\n",
    ],
    ids=["no coordinates", "metres", "degrees"],
)
def test_a_graph_is_driven_by_the_names_of_its_nodes(valid, tmp_path, nodes):
    yard = Yard(valid, {"r": "3.0.0"}, zone=graph_zone(tmp_path, {"node": "k"}, nodes))
    yard.bench.place("A", Location(node="c"))
    yard.run_until(lambda: yard.statuses("A") == {"delivered"})
    yard.bench.place("B", Location(node="a"))
    yard.run_until(lambda: yard.statuses("B") == {"delivered"})

    way = "".join(node["nodeId"] for node in released(yard))
    assert "kabc" in way
    assert "cbak" in way
    assert {"nodePosition" in node for node in released(yard)} == {nodes is not None}
    assert not told(yard.bench.notices, Alert | Rejection)


def test_the_corners_of_a_street_become_nodes(valid, tmp_path):
    nodes = "id,x,y\nk,0,0\na,300,0\nb,300,400\nc,600,400\n"
    yard = Yard(valid, {"r": "2.1.0"}, zone=graph_zone(tmp_path, {"x": 0, "y": 0}, nodes))
    yard.bench.place("A", (500, 420))
    yard.run_until(lambda: yard.statuses("A") == {"delivered"})
    points = [(node["nodePosition"]["x"], node["nodePosition"]["y"]) for node in released(yard)]
    assert list(dict.fromkeys(points)) == [(0, 0), (300, 0), (300, 400), (500, 400), (500, 420)]


@pytest.mark.parametrize("version", ["2.1.0", "3.0.0"])
def test_a_bag_cancelled_on_the_way_goes_back(valid, version):
    yard = Yard(valid, {"r": version})
    yard.bench.place("A", (1000, 0))
    yard.run_until(lambda: yard.vehicles["r"].position(yard.bench.now))
    yard.bench.cancel("A")
    yard.run_until(lambda: not yard.bench.trip("r").stops)
    assert (yard.moves("dropoff"), yard.moves("return")) == ([], ["A"])


def test_a_robot_out_of_reach_delivers_its_bag_but_takes_none_that_went_to_another(valid):
    yard = Yard(valid, {"r": "2.1.0"}, link={"capacity": 1})
    yard.bench.place("A", (600, 0))
    yard.run_until(lambda: yard.vehicles["r"].position(yard.bench.now))
    yard.bench.place("B", (600, 0))
    yard.unplug("r")
    yard.run_until(lambda: yard.moves("dropoff") == ["A"])
    assert yard.statuses("A") == {"picked_up"}

    yard.plug_in("r")
    yard.run_until(lambda: yard.statuses("A") == {"delivered"})
    yard.run_until(lambda: yard.vehicles["r"].position(yard.bench.now))
    yard.unplug("r")
    for _ in range(60):
        yard.tick()
    assert (yard.statuses("B"), yard.moves("pickup")) == ({"accepted"}, ["A"])


def relay_once(snapshot):
    if not snapshot.waiting or snapshot.memory or len(snapshot.vehicles) < 2:
        return Plan(memory=snapshot.memory)
    corner = Location(x=300, y=0)
    trips = {
        "a": [Pickup(("A",)), Give(("A",), "b", corner)],
        "b": [Take(("A",), "a", corner), Dropoff("A")],
    }
    return Plan(trips=trips, memory={"is_done": True})


@pytest.mark.parametrize(
    ("link", "deliverer"),
    [({}, "a"), ({"give": {"type": "drop"}, "take": {"type": "pick"}}, "b")],
    ids=["no actions for it", "with actions"],
)
def test_a_handover_needs_actions_or_else_the_carrier_delivers(valid, link, deliverer):
    yard = Yard(valid, {"a": "2.1.0", "b": "3.0.0"}, link=link, planner=Scripted(relay_once))
    yard.bench.place("A", (600, 0))
    yard.run_until(lambda: yard.statuses("A") == {"delivered"})
    assert yard.bench.order("A").vehicle == deliverer
    assert yard.moves("dropoff") == ["A"]


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.long) for seed in range(1, 7))]
)
def test_no_bag_is_lost_or_moved_twice_whatever_is_lost_or_restarted(valid, seed):
    planner = strategy("lookahead" if seed % 2 else "shelf")
    yard = Yard(valid, EACH_VERSION, loss=0.3, seed=seed, planner=planner, link={"capacity": 2})
    rng, bench, orders = yard.rng, yard.bench, [f"o{n}" for n in range(8)]
    for order in orders:
        home = rng.uniform(-500, 500), rng.uniform(-500, 500)
        bench.place(order, home, ready_at=bench.now + rng.uniform(0, 900))

    def mischief():
        robot, order, luck = rng.choice([*EACH_VERSION]), rng.choice(orders), rng.random()
        if luck < 0.1:
            yard.restart()
        elif luck < 0.13:
            yard.unplug(robot)
        elif luck < 0.15 and bench.order(order).is_open:
            bench.update(order, location=Location(x=rng.uniform(-500, 500), y=0))
        elif luck < 0.4 and robot in yard.unplugged:
            yard.plug_in(robot)

    yard.run_until(lambda: not any(bench.order(order).is_open for order in orders), mischief)
    assert yard.statuses(*orders) == {"delivered"}
    assert yard.moves("pickup") == yard.moves("dropoff") == orders
    assert {alert.code for alert in told(bench.notices, Alert)} <= {"vehicle_offline"}
    assert not told(bench.notices, Rejection)

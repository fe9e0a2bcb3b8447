"""Shorthand for tests on a bench."""

from dispatch.api import Plan, Rejection, StopCompleted


def stops(bench, vehicle):
    return [" ".join((stop.kind, *stop.orders)) for stop in bench.trip(vehicle).stops]


def report(bench, cls, vehicle, **fields):
    return bench.send(cls(**{"at": bench.now, "vehicle": vehicle} | fields))


def complete(bench, vehicle, index=0, **fields):
    stop = fields.pop("stop", None) or bench.trip(vehicle).stops[index].id
    return report(bench, StopCompleted, vehicle, stop=stop, **fields)


def command(bench, cls, **fields):
    return bench.send(cls(**{"at": bench.now} | fields))[-1]


def told(notices, cls):
    return [notice for notice in notices if isinstance(notice, cls)]


def refusal(notices):
    (rejection,) = told(notices, Rejection)
    return rejection


def assign_pair(bench):
    """Ana, at the kitchen, is to pick up A and B."""
    bench.online("ana")
    bench.place("A", (1000, 0))
    bench.place("B", (1200, 0))
    bench.plan()
    assert stops(bench, "ana") == ["pickup A B", "dropoff A", "dropoff B"]


class Scripted:
    """A strategy whose plan is a function of the snapshot, or the keywords of a fixed one."""

    def __init__(self, function=None, **fields):
        self.plan = function or (lambda _: Plan(**fields))

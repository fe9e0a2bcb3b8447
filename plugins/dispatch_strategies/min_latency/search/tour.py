"""Every vehicle's trips laid end to end, so that numpy can price many moves at once."""

from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from dispatch_strategies.min_latency.problem import Floats, Nodes, Problem, Trips

_START, _RELOAD, _END = range(3)


class Exchange(NamedTuple):
    """Two stretches trade places. Either may be empty. If `turns`, both are reversed."""

    early: range
    late: range
    turns: bool = False


class Board:
    """The problem's nodes, followed by three markers for each vehicle: start, reload and end."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.first_marker = len(problem.times)
        places = np.r_[: self.first_marker, np.repeat(problem.starts, 3)]
        self.legs = problem.legs[np.ix_(places, places)]
        self.weights, self.sizes = problem.weight_of[places], problem.size_of[places]
        self.weights[self.first_marker + _END :: 3] = problem.count_return
        self.roles = np.r_[np.full(self.first_marker, -1), np.arange(3 * len(problem.starts)) % 3]
        self.reloads = problem.needs_reloads
        self.is_constrained = self.reloads or not problem.may_serve.all()

    def lay_out(self, trips: Trips) -> "Tour":
        """With reloads, each vehicle ends on an empty trip that a move may fill."""
        path: list[int] = []
        for vehicle, own in enumerate(trips):
            marker = self.first_marker + 3 * vehicle
            path.append(marker + _START)
            for trip in self._by_smiths_rule(own, marker):
                path += [*trip, marker + _RELOAD] if self.reloads else trip
            path.append(marker + _END)
        return Tour(self, np.array(path))

    def _by_smiths_rule(self, trips: list[list[int]], kitchen: int) -> list[list[int]]:
        """Round trips are best made in the order of their time per weight."""
        if len(trips) < 2 or not self.reloads:
            return trips

        def time_per_weight(trip: list[int]) -> float:
            time = sum(self.legs[leg] for leg in pairwise([kitchen, *trip, kitchen]))
            return float(time / sum(self.weights[node] for node in trip))

        return sorted(trips, key=time_per_weight)


class Tour:
    """A solution. Its arrays go by position, and gap `p` lies between `p` and `p + 1`."""

    def __init__(self, board: Board, path: Nodes) -> None:
        self.board, self.path = board, path
        roles = board.roles[path]
        self.is_stop, self.is_end = roles < 0, roles == _END
        self.trip = (roles >= 0).cumsum()
        self.vehicle = (roles == _START).cumsum() - 1
        self.weights = board.weights[path]
        self.legs = board.legs[path[:-1], path[1:]]

        elapsed = np.concatenate(([0], self.legs.cumsum()))
        self.waits = elapsed + (board.problem.delay_of - elapsed[roles == _START])[self.vehicle]
        served = self.weights.cumsum()
        self.weight_after = served[self.is_end][self.vehicle] - served
        """The weight that is still to be served by the same vehicle."""
        self.cost = float(self.waits @ self.weights)

    def trips(self) -> Trips:
        trips: Trips = [[] for _ in self.board.problem.starts]
        stops = np.column_stack((self.vehicle, self.trip, self.path))[self.is_stop].tolist()
        for (vehicle, _), members in groupby(stops, key=lambda stop: stop[:2]):
            trips[vehicle].append([node for _, _, node in members])
        return trips

    def room(self) -> Floats:
        """By position, how much more its trip could carry."""
        loads = np.bincount(self.trip, self.board.sizes[self.path])
        room: Floats = self.board.problem.capacity_of[self.vehicle] - loads[self.trip]
        return room

    def is_feasible(self) -> bool:
        if not self.board.is_constrained:
            return True
        permitted = self.board.problem.may_serve[
            self.path[self.is_stop], self.vehicle[self.is_stop]
        ]
        return bool(permitted.all() and self.room().min() >= 0)

    def after(self, move: Exchange) -> "Tour":
        (early, late, turns), path = move, self.path
        step = -1 if turns else 1
        pieces = (
            path[: early.start],
            path[late.start : late.stop][::step],
            path[early.stop : late.start],
            path[early.start : early.stop][::step],
            path[late.stop :],
        )
        tour = Tour(self.board, np.concatenate(pieces))
        return self.board.lay_out(tour.trips()) if self.board.reloads else tour

    def cut_by(self, move: Exchange) -> Nodes:
        """The nodes on both sides of each gap that a move cuts."""
        cuts = (move.early.start, move.early.stop, move.late.start, move.late.stop)
        return self.path[[position for cut in cuts for position in (cut - 1, cut)]]

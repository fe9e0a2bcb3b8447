"""Driving the compiled search, within a count of iterations and perhaps a deadline."""

import time

import numpy as np

from dispatch_strategies.lookahead.kernel import arrays
from dispatch_strategies.lookahead.kernel.anneal import MOST_REMOVED
from dispatch_strategies.lookahead.kernel.arrays import Array, Problem, Schedule, Scratch
from dispatch_strategies.lookahead.kernel.entry import ANNEAL, MEND, TIME, run_step

_NEIGHBOURS = 16
_ITERATIONS_BETWEEN_LOOKS = 200
"""At the clock. They are the same with no deadline, so that one that is met changes nothing."""
_COOLING = 0.02


def improve(
    problem: Problem,
    schedule: Schedule,
    iterations: int,
    temperature: float,
    rng: np.random.Generator,
    deadline: float | None = None,
) -> Array:
    """Improve the schedule in place, and return each order's pickup and drop-off times."""
    scratch = _scratch(problem, schedule.visits.shape[1])
    times = np.zeros(len(problem.orders), arrays.TIMES)
    temperatures = temperature * _COOLING ** (np.arange(iterations) / max(iterations, 1))
    run_step(MEND, 0, problem, (schedule,) * 3, scratch, temperatures, times)
    schedules = (schedule, _copy(schedule), _copy(schedule))
    for start in range(0, iterations, _ITERATIONS_BETWEEN_LOOKS):
        if deadline is not None and time.monotonic() > deadline:
            break
        stretch = temperatures[start : start + _ITERATIONS_BETWEEN_LOOKS]
        run_step(ANNEAL, int(rng.integers(2**31)), problem, schedules, scratch, stretch, times)
    run_step(TIME, 0, problem, schedules, scratch, temperatures, times)
    return times


def compile_kernel() -> None:
    """Compile the search, or load it from the cache, by running it on next to nothing."""
    table = np.zeros((1, 1, 1))
    orders, vehicles = np.zeros(1, arrays.ORDER), np.zeros(1, arrays.VEHICLE)
    problem = Problem(orders, vehicles, table, table, arrays.Terms())
    improve(problem, arrays.empty_schedule(1, 1, 1), 1, 1.0, np.random.default_rng(0))


def _scratch(problem: Problem, longest: int) -> Scratch:
    return Scratch(
        route=np.zeros(longest, arrays.VISIT),
        times=np.zeros(longest, arrays.TIMES),
        neighbours=_neighbours(problem),
        carriers=_carriers(problem),
        loose=np.zeros(MOST_REMOVED + longest, np.int64),
        touched=np.zeros(len(problem.vehicles), np.bool_),
    )


def _neighbours(problem: Problem) -> Array:
    """Orders are related if they could share a trip or trade vehicles: near in place and time."""
    orders, minutes = problem.orders, problem.minutes[0]
    ready = np.maximum(orders["ready"], 0)
    apart = np.abs(ready[:, None] - ready)
    apart += 2 * minutes[orders["kitchen"]][:, orders["kitchen"]]
    apart += minutes[orders["place"]][:, orders["place"]]
    np.fill_diagonal(apart, -1)
    return np.ascontiguousarray(np.argsort(apart, axis=1, kind="stable")[:, :_NEIGHBOURS])


def _carriers(problem: Problem) -> Array:
    """A vehicle is well placed if it could deliver the order soon and with little driving."""
    orders, vehicles = problem.orders[:, None], problem.vehicles
    drive = problem.minutes[vehicles["profile"], vehicles["place"], orders["kitchen"]]
    direct = problem.minutes[vehicles["profile"], orders["kitchen"], orders["place"]]
    pickup = np.maximum(np.maximum(vehicles["free"], 0) + drive, orders["ready"])
    remoteness = np.where(pickup > vehicles["shift_end"], np.inf, pickup + direct + drive)
    remoteness[orders["holder"] == np.arange(len(vehicles))] = -np.inf
    return np.ascontiguousarray(np.argsort(remoteness, axis=1, kind="stable"))


def _copy(schedule: Schedule) -> Schedule:
    return Schedule(*(array.copy() for array in schedule))

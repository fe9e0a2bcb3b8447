"""Each method's pure function, with what can be proved of its answer."""

import math
from importlib.util import find_spec

import numpy as np
from attrs import evolve

from dispatch.errors import InputError
from dispatch_sim.plan.batch import Answer, Batch
from dispatch_sim.plan.request import Method, Request
from dispatch_strategies.routers.tours import LARGEST_EXACT, methods
from dispatch_strategies.routers.tours.bounds import lower_bound
from dispatch_strategies.routers.tours.problem import Matrix

_LARGEST_METRIC_CHECK = 500
_CRUMB = 1e-9


def solve(batch: Batch, method: Method, request: Request) -> Answer:
    planner = {Method.MIN_LATENCY: _least_wait, Method.RANGE_TOURS: _fewest_tours}.get(method)
    try:
        answer = planner(batch, request) if planner else _least_driving(batch, method, request)
    except ValueError as error:
        raise InputError(f"--method {method}: {error}") from None
    if answer.cost <= answer.lower_bound * (1 + _CRUMB):
        return evolve(answer, lower_bound=answer.cost, ratio=1.0, notes=())
    return answer


def _least_driving(batch: Batch, method: Method, request: Request) -> Answer:
    problem, is_exact = batch.problem, method is Method.EXACT
    if is_exact and len(problem.stops) > LARGEST_EXACT:
        raise ValueError(
            f"it takes at most {LARGEST_EXACT} stops, not {len(problem.stops)}; use tsp or cvrp"
        )
    effort = request.search_effort
    routing = _router(method)(problem, effort, request.seed)
    cost = problem.length(routing.tours)
    bound = cost if is_exact else lower_bound(problem, cost)
    # Rounding makes most files slightly other than a metric, but the bound can still vouch.
    doubt = None if cost <= routing.ratio * bound else _why_no_metric(problem.costs)
    steps = f"{routing.method}, polished" if effort else routing.method
    return Answer(
        tours=[problem.near_end_first(tour) for tour in routing.tours],
        algorithm="dynamic program" if is_exact else steps,
        objective="length",
        cost=cost,
        lower_bound=bound,
        ratio=None if doubt else routing.ratio,
        notes=[doubt] if doubt else [],
    )


def _router(method: Method) -> methods.Method:
    if method is not Method.PYVRP:
        others = {Method.TSP: methods.tsp, Method.EXACT: methods.exact_if_small}
        return others.get(method, methods.cvrp)
    if find_spec("pyvrp") is None:
        raise InputError("--method pyvrp needs PyVRP; pip install '.[pyvrp]' in the clone")
    from dispatch_strategies.routers.tours.with_pyvrp import with_pyvrp

    return with_pyvrp


def _why_no_metric(costs: Matrix) -> str | None:
    if not np.allclose(costs, costs.T):
        return "the guarantee needs symmetric costs"
    if len(costs) > _LARGEST_METRIC_CHECK:
        return "the guarantee needs the triangle inequality, and there are too many places to check"
    slack = 1 + _CRUMB
    if any((costs > slack * (via + via[:, None])).any() for via in costs):
        return "the guarantee needs the triangle inequality, and these costs break it"
    return None


def _least_wait(batch: Batch, request: Request) -> Answer:
    from dispatch_strategies.min_latency.problem import Problem
    from dispatch_strategies.min_latency.solve import plan_min_latency

    given, service = batch.problem, {}
    vehicles = min(request.vehicles or 1, len(given.stops))
    if batch.ground:
        fleet = batch.ground.rules.fleet
        service = {0: fleet.pickup_s} | dict.fromkeys(given.stops, fleet.dropoff_s)
    problem = Problem(
        given.costs,
        [0] * vehicles,
        service=service,
        sizes={stop: given.sizes[stop] for stop in given.stops},
        capacities=None if given.capacity is None else [given.capacity] * vehicles,
        count_return=request.count_return,
    )
    plan = plan_min_latency(problem, seed=request.seed, effort=request.search_effort)
    return Answer(
        tours=[list(trip) for trips in plan.trips for trip in trips],
        vehicles=[vehicle for vehicle, trips in enumerate(plan.trips, 1) for _ in trips],
        algorithm=plan.method,
        objective="total_wait",
        cost=plan.cost,
        lower_bound=plan.lower_bound,
        ratio=plan.guarantee,
        notes=plan.caveats,
    )


def _fewest_tours(batch: Batch, request: Request) -> Answer:
    from dispatch_strategies.range_tours.batch import plan_tours
    from dispatch_strategies.trees.layout import map_layout, matrix_layout

    problem, ground = batch.problem, batch.ground
    longest = math.inf if request.longest is None else request.longest
    if ground:
        layout = map_layout(ground.rules.travel, ground.places, True, longest / 2)
    else:
        layout = matrix_layout(problem.costs, longest / 2)
    for stop in problem.stops:
        if (needed := layout.length([stop])) > longest:
            raise InputError(
                f"stop {batch.names[stop]!r} is {needed:g} there and back, "
                f"which is beyond the --range of {longest:g}"
            )
    plan = plan_tours(layout, longest, sizes=problem.sizes[1:], capacity=problem.capacity)
    return Answer(
        tours=plan.tours,
        algorithm="tree components, merged",
        objective="tours",
        cost=len(plan.tours),
        lower_bound=plan.lower_bound,
        ratio=None,
        notes=["the ratio of 1.691 needs a tree, and more search than is practical"],
    )

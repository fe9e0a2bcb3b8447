"""Starting points for the search."""

import random

import numpy as np

from dispatch_strategies.min_latency.problem import Problem, Trips

_CHOICES = 8
_STRAYING = 0.03


def greedy_trips(problem: Problem, rng: random.Random) -> Trips:
    """The vehicle that is free first takes its nearest customer, or now and then another near one.

    A trip's first customer is always drawn, since no small move can change the way it sets out.
    """
    trips: Trips = [[[]] for _ in problem.starts]
    free_at, room = problem.delay_of.copy(), problem.capacity_of.copy()
    left = problem.weight_of > 0
    while left.any():
        vehicle = int(free_at.argmin())
        kitchen, trip = problem.starts[vehicle], trips[vehicle][-1]
        legs = problem.legs[trip[-1] if trip else kitchen]
        (fitting,) = (
            left & problem.may_serve[:, vehicle] & (problem.size_of <= room[vehicle])
        ).nonzero()
        if len(fitting):
            nearest = fitting[np.argsort(legs[fitting] / problem.weight_of[fitting], kind="stable")]
            strays = not trip or rng.random() < _STRAYING
            customer = int(rng.choice(nearest[:_CHOICES].tolist()) if strays else nearest[0])
            trip.append(customer)
            left[customer] = False
            free_at[vehicle] += legs[customer]
            room[vehicle] -= problem.size_of[customer]
        else:
            free_at[vehicle] += legs[kitchen] if trip else np.inf
            room[vehicle] = problem.capacity_of[vehicle]
            trips[vehicle].append([])
    return [[trip for trip in own if trip] for own in trips]

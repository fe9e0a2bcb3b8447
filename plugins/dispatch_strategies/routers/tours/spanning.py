"""Minimum spanning trees of a full matrix."""

import numpy as np
from numpy.typing import NDArray

from dispatch_strategies.routers.tours.problem import Matrix


def spanning_tree(costs: Matrix) -> NDArray[np.intp]:
    """Prim's algorithm: the two ends of each edge. scipy's would take a cost of 0 for no edge."""
    outside = np.ones(len(costs), dtype=np.bool_)
    gaps = np.full(len(costs), np.inf)
    parents = np.zeros(len(costs), dtype=np.intp)
    newest = 0
    for _ in range(len(costs) - 1):
        outside[newest], gaps[newest] = False, np.inf
        nearer = outside & (costs[newest] < gaps)
        gaps[nearer], parents[nearer] = costs[newest, nearer], newest
        newest = int(gaps.argmin())
    return np.column_stack((parents, np.arange(len(costs))))[1:]

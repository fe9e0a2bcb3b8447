"""A tree for places that have only distances."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeAlias

from dispatch_strategies.trees.tree import ROOT, Tree

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Distances: TypeAlias = "Sequence[Sequence[float]] | NDArray[np.float64]"


def spanning_tree(distances: Distances, deepest: float = math.inf) -> tuple[Tree, list[int]]:
    """Prim's minimum spanning tree, rooted at the first place, and each place's node in it.

    No place but the root takes a child that would lie deeper than `deepest`. Of two ways that
    differ, the longer counts. scipy's routine has no such limit, and takes a distance of 0 to
    mean that there is no edge.
    """
    import numpy as np

    matrix = np.asarray(distances, dtype=np.float64)
    if matrix.ndim != 2 or not 0 < matrix.shape[0] == matrix.shape[1]:
        raise ValueError("distances must be a square table of at least one place")
    if not (np.isfinite(matrix) & (matrix >= 0)).all():
        raise ValueError("distances must be finite and not negative")
    matrix = np.maximum(matrix, matrix.T)
    nodes, parents, lengths, depths = [ROOT] * len(matrix), [ROOT], [0.0], [0.0]
    is_outside = np.arange(len(matrix)) > 0
    gaps, anchors = matrix[0].copy(), np.zeros(len(matrix), dtype=np.int64)
    for node in range(1, len(matrix)):
        place = int(np.where(is_outside, gaps, np.inf).argmin())
        nodes[place], is_outside[place] = node, False
        parents.append(int(anchors[place]))
        lengths.append(float(gaps[place]))
        depths.append(depths[parents[node]] + lengths[node])
        is_nearer = (matrix[place] < gaps) & (matrix[place] + depths[node] <= deepest)
        gaps[is_nearer], anchors[is_nearer] = matrix[place, is_nearer], node
    return Tree(parents, lengths), nodes

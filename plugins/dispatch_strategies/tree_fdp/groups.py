"""Breaking a bundle into jobs for the vehicles."""

import math
from collections.abc import Sequence

from dispatch_strategies.trees.skeleton import skeleton_of
from dispatch_strategies.trees.tree import ROOT, Tree

_BOUNDS_IN_GROUP = 3


def groups_of(tree: Tree, bundle: Sequence[int], bound: float, vehicles: int) -> list[list[int]]:
    """Positions in `bundle`, each group in the sequence of its shortest tour. `bound` is F.

    One vehicle takes the bundle whole. For several, Lemma 14 cuts off each lowest subtree that
    spans 3F, so no group spans over 8F and few groups share an edge.
    """
    enough = _BOUNDS_IN_GROUP * bound if vehicles > 1 else math.inf
    skeleton = skeleton_of(tree, bundle)
    bones = skeleton.tree
    left = [[skeleton.stops[node]] if node in skeleton.stops else [] for node in range(len(bones))]
    spans = [0.0] * len(bones)
    groups = []
    for node in bones.upwards:
        if spans[node] >= enough:
            groups.append(left[node])
        elif left[node]:
            parent = bones.parents[node]
            left[parent] = left[node] + left[parent]
            spans[parent] += spans[node] + bones.lengths[node]
    return [*groups, left[ROOT]] if left[ROOT] else groups

"""The form that both papers give a tree before they work on it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from attrs import frozen

from dispatch_strategies.trees.tree import ROOT, Tree


@frozen
class Skeleton:
    """The part of a tree that leads to some stops, with the same distances between them.

    Each stop is a leaf of its own, the root has one child, and every other node has two. Nodes
    are numbered depth first, so any set of leaves, in rising order, is a shortest tour of them.
    """

    tree: Tree
    stops: Mapping[int, int]
    """By leaf, its stop's position among those given."""

    @property
    def leaves(self) -> list[int]:
        """By stop, its leaf."""
        return sorted(self.stops, key=self.stops.__getitem__)


@frozen
class _Branch:
    depth: float
    reach: float
    """The depth of its deepest stop."""
    stop: int | None = None
    forks: tuple["_Branch", ...] = ()


def skeleton_of(tree: Tree, stops: Sequence[int]) -> Skeleton:
    tree.require(stops)
    hanging: dict[int, list[_Branch]] = defaultdict(list)
    for position, node in enumerate(stops):
        hanging[node].append(_Branch(tree.depths[node], tree.depths[node], position))
    for node in sorted(tree.spanned(stops) - {ROOT}, reverse=True):
        hanging[tree.parents[node]].append(_paired(hanging.pop(node), tree.depths[node]))
    return _numbered([_paired(hanging[ROOT], 0.0)] if stops else [])


def _paired(branches: Sequence[_Branch], depth: float) -> _Branch:
    """Join the branches of one node two at a time, by edges of no length.

    The one that reaches furthest comes last, so that no customer waits for the way back from it.
    """
    branches = sorted(branches, key=lambda branch: branch.reach)
    while len(branches) > 1:
        pairs = (tuple(branches[index : index + 2]) for index in range(0, len(branches), 2))
        branches = [_Branch(depth, p[1].reach, forks=p) if p[1:] else p[0] for p in pairs]
    return branches[0]


def _numbered(trunk: Sequence[_Branch]) -> Skeleton:
    parents, lengths, stops = [ROOT], [0.0], {}
    ahead = [(branch, ROOT, 0.0) for branch in trunk]
    while ahead:
        branch, parent, parent_depth = ahead.pop()
        node = len(parents)
        parents.append(parent)
        lengths.append(branch.depth - parent_depth)
        if branch.stop is not None:
            stops[node] = branch.stop
        ahead += [(fork, node, branch.depth) for fork in reversed(branch.forks)]
    return Skeleton(Tree(parents, lengths), stops)

"""Ranking a large network's nodes, and adding the shortcuts that let a search only climb.

Nodes are taken out one by one, the least needed first. Where the cheapest way between two of a
node's neighbours led through it, a shortcut takes its place.
"""

import heapq
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
import structlog

from dispatch.travel.network.network import ARC, Array

log = structlog.get_logger()

F = TypeVar("F", bound=Callable[..., Any])

_OUT, _IN = 0, 1
_END = -1
_UNRANKED = np.iinfo(np.int32).max
# The last nodes share the top rank: they are few to search, and would take longest to remove.
_TOP_NODES = 2000
# A map that is not like streets gets dense. Past these limits, more nodes are left at the top.
_ARCS_PER_ROAD = 6
_MOST_PAIRS = 10_000
# Giving up the search for a way round only costs a needless shortcut.
_SETTLED_TO_WEIGH, _SETTLED_TO_REMOVE = 20, 1000


class _Work(NamedTuple):
    arcs: Array
    used: Array
    """Its one cell counts the arcs."""
    first: Array
    """By direction and node, where its chain of arcs to unranked nodes starts."""
    following: Array
    """By direction and arc, the next in that chain."""
    ranks: Array
    depths: Array
    """How many layers of removed nodes lie under each."""
    costs: Array
    """The present search's cost to each node, and infinity between searches."""


def contract(size: int, roads: Array) -> tuple[Array, Array]:
    """The roads with their shortcuts, and each node's rank."""
    log.info("preparing a large map, which may take minutes the first time", nodes=size)
    room = _ARCS_PER_ROAD * len(roads) + _MOST_PAIRS
    work = _Work(
        arcs=np.resize(roads, room).astype(ARC),
        used=np.zeros(1, np.int64),
        first=np.full((2, size), _END, np.int32),
        following=np.empty((2, room), np.int32),
        ranks=np.full(size, _UNRANKED, np.int32),
        depths=np.zeros(size, np.int32),
        costs=np.full(size, np.inf),
    )
    _rank_all(work, len(roads))
    return work.arcs[: work.used[0]], work.ranks


def _compiled(function: F) -> F:
    with suppress(RuntimeError):  # There is no folder to keep the compiled code in.
        return cast(F, numba.njit(cache=True, nogil=True)(function))
    return cast(F, numba.njit(nogil=True)(function))


@_compiled
def _rank_all(work: _Work, roads: int) -> None:
    for _ in range(roads):
        _link_next_arc(work)
    queue = [(_need(work, node), node) for node in range(len(work.ranks))]
    heapq.heapify(queue)
    rank = 0
    while len(queue) > _TOP_NODES and work.used[0] + _MOST_PAIRS <= len(work.arcs):
        _, node = heapq.heappop(queue)
        need = _need(work, node)
        if need > queue[0][0]:
            heapq.heappush(queue, (need, node))
        elif need < np.inf:
            _remove(work, node)
            work.ranks[node] = rank
            rank += 1


@_compiled
def _need(work: _Work, node: int) -> float:
    """Low for a node that few shortcuts replace, in a part of the map that is little thinned."""
    ins, outs = len(_chain(work, _IN, node)), len(_chain(work, _OUT, node))
    if ins * outs > _MOST_PAIRS:
        return np.inf
    shortcuts = len(_shortcuts(work, node, _SETTLED_TO_WEIGH))
    return float(8 * shortcuts / max(ins + outs, 1) + work.depths[node])


@_compiled
def _remove(work: _Work, node: int) -> None:
    for before, after in _shortcuts(work, node, _SETTLED_TO_REMOVE):
        into, out, shortcut = work.arcs[before], work.arcs[after], work.arcs[work.used[0]]
        shortcut["tail"], shortcut["head"], shortcut["via"] = into["tail"], out["head"], node
        shortcut["cost"] = into["cost"] + out["cost"]
        shortcut["metres"] = into["metres"] + out["metres"]
        for arc in _chain(work, _OUT, into["tail"]):
            if work.arcs[arc]["head"] == out["head"] and work.arcs[arc]["cost"] >= shortcut["cost"]:
                _unlink(work, arc)
        _link_next_arc(work)
    for arc in _chain(work, _IN, node) + _chain(work, _OUT, node):
        neighbour = work.arcs[arc]["tail"] + work.arcs[arc]["head"] - node
        work.depths[neighbour] = max(work.depths[neighbour], work.depths[node] + 1)
        _unlink(work, arc)


@_compiled
def _shortcuts(work: _Work, node: int, patience: int) -> list[tuple[int, int]]:
    """The pairs of arcs through a node for which no way round is found that is as cheap."""
    arcs, costs, needed = work.arcs, work.costs, []
    onwards = [(arcs[arc]["cost"], arcs[arc]["head"], arc) for arc in _chain(work, _OUT, node)]
    onwards.sort()
    for before in _chain(work, _IN, node):
        # Starting that much under zero makes the onward arcs' own costs the ones to match.
        start = (-arcs[before]["cost"], arcs[before]["tail"])
        reached = _search_round(work, start, node, onwards, patience)
        for cost, head, after in onwards:
            if costs[head] > cost:
                needed.append((before, after))
        for each in reached:
            costs[each] = np.inf
    return needed


@_compiled
def _search_round(
    work: _Work,
    start: tuple[float, int],
    avoided: int,
    targets: list[tuple[float, int, int]],
    patience: int,
) -> list[int]:
    """Dijkstra's search into `work.costs`, until no target can still be matched.

    Returns the nodes whose costs it set.
    """
    arcs, costs, first, following = work.arcs, work.costs, work.first[_OUT], work.following[_OUT]
    queue, reached, unmatched = [start], [start[1]], len(targets)
    costs[start[1]] = start[0]
    while queue and patience:
        cost, node = heapq.heappop(queue)
        while unmatched and costs[targets[unmatched - 1][1]] <= targets[unmatched - 1][0]:
            unmatched -= 1
        limit = targets[unmatched - 1][0] if unmatched else -np.inf
        if cost > limit:
            break
        if cost > costs[node]:
            continue
        patience -= 1
        arc = first[node]
        while arc != _END:
            head, total = arcs[arc]["head"], cost + arcs[arc]["cost"]
            if total <= limit and total < costs[head] and head != avoided:
                costs[head] = total
                reached.append(head)
                heapq.heappush(queue, (total, head))
            arc = following[arc]
    return reached


@_compiled
def _chain(work: _Work, direction: int, node: int) -> list[int]:
    arcs, arc = [], work.first[direction, node]
    while arc != _END:
        arcs.append(arc)
        arc = work.following[direction, arc]
    return arcs


@_compiled
def _link_next_arc(work: _Work) -> None:
    arc = work.used[0]
    work.used[0] += 1
    for direction, node in ((_OUT, work.arcs[arc]["tail"]), (_IN, work.arcs[arc]["head"])):
        work.following[direction, arc], work.first[direction, node] = (
            work.first[direction, node],
            arc,
        )


@_compiled
def _unlink(work: _Work, arc: int) -> None:
    for direction, node in ((_OUT, work.arcs[arc]["tail"]), (_IN, work.arcs[arc]["head"])):
        following, previous = work.following[direction], work.first[direction, node]
        if previous == arc:
            work.first[direction, node] = following[arc]
            continue
        while following[previous] != arc:
            previous = following[previous]
        following[previous] = following[arc]

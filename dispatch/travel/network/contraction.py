"""Ranking a large network's nodes, and adding the shortcuts that let a search only climb.

This is a customizable contraction hierarchy (Dibbelt, Strasser and Wagner). Nodes are taken out in
an order that depends on the map's shape alone, each leaving all its neighbours linked. The links
are then priced, and those that are no cheapest way are dropped.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from scipy.sparse import csc_array, identity
from scipy.sparse.linalg import spilu

from dispatch.travel.network.arcs import ARC, QUANTUM_M, Array, key, segments

F = TypeVar("F", bound=Callable[..., Any])

_UP, _DOWN = 0, 1
# A street grid needs about 30 links a node. A map that needs far more is not like streets.
_MOST_LINKS_A_NODE, _MOST_NEIGHBOURS = 100, 4000
# Up to a micrometre is added to each road's price, or a regular grid's ties would keep every link.
_MOST_NOISE = 256


def rank(size: int, roads: Array) -> Array:
    """Fewest neighbours first. SciPy offers that order only on the way to factoring a matrix."""
    lowers, highers = segments(roads).astype(np.int32).T
    links = csc_array((np.ones(len(lowers)), (lowers, highers)), (size, size))
    matrix = csc_array(links + links.T + size * identity(size))
    factors = spilu(matrix, 1, 1, permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True})
    return np.array(factors.perm_c)


def contract(size: int, roads: Array) -> Array | None:
    """The arcs to search among nodes numbered by rank, unless the map is too tangled to gain."""
    if (links := _links(size, segments(roads))) is None:
        return None
    starts, highers = links
    lowers, tails, heads = np.repeat(np.arange(size), np.diff(starts)), roads["tail"], roads["head"]
    of_roads = (
        key(lowers, highers).searchsorted(key(np.minimum(tails, heads), np.maximum(tails, heads))),
        np.where(tails < heads, _UP, _DOWN),
    )
    arcs, prices = np.zeros((len(highers), 2), ARC), np.full((len(highers), 2), np.inf)
    noise = np.random.default_rng(0).integers(1, _MOST_NOISE, len(roads)) * QUANTUM_M
    arcs[of_roads], prices[of_roads] = roads, roads["cost"] + noise
    _price_through_lower(starts, highers, prices, arcs)
    cheapest = prices.copy()
    _price_through_higher(starts, highers, cheapest)
    return np.asarray(arcs[np.isfinite(prices) & (prices == cheapest)])


def _links(size: int, pairs: Array) -> tuple[Array, Array] | None:
    """Each node's higher neighbours: where its own start, and all of them in one array."""
    above: dict[int, set[int]] = {node: set() for node in range(size)}
    for lower, higher in pairs.tolist():
        above[lower].add(higher)
    starts, highers = [0], []
    for node in range(size):
        neighbours = sorted(above.pop(node))
        highers += neighbours
        starts.append(len(highers))
        if len(neighbours) > _MOST_NEIGHBOURS or len(highers) > _MOST_LINKS_A_NODE * size:
            return None
        if neighbours:
            # The lowest passes them on in its turn, which links every pair.
            above[neighbours[0]].update(neighbours[1:])
    return np.array(starts), np.array(highers, np.int32)


def _compiled(function: F) -> F:
    with suppress(RuntimeError):  # There is no folder to keep the compiled code in.
        return cast(F, numba.njit(cache=True, nogil=True)(function))
    return cast(F, numba.njit(nogil=True)(function))


@_compiled
def _price_through_lower(starts: Array, highers: Array, prices: Array, arcs: Array) -> None:
    """Each link becomes the cheapest way between its ends that passes only lower nodes.

    In a triangle, `near` and `far` lead up from the lowest corner, and `top` joins the other two.
    """
    for lowest in range(len(starts) - 1):
        for near in range(starts[lowest], starts[lowest + 1]):
            top = starts[highers[near]]
            for far in range(near + 1, starts[lowest + 1]):
                while highers[top] != highers[far]:
                    top += 1
                for way in (_UP, _DOWN):
                    first, second = (near, far) if way == _UP else (far, near)
                    price = prices[first, _DOWN] + prices[second, _UP]
                    if price < prices[top, way]:
                        prices[top, way] = price
                        into, out, arc = arcs[first, _DOWN], arcs[second, _UP], arcs[top, way]
                        arc["tail"], arc["head"], arc["via"] = into["tail"], out["head"], lowest
                        arc["cost"] = into["cost"] + out["cost"]
                        arc["metres"] = into["metres"] + out["metres"]


@_compiled
def _price_through_higher(starts: Array, highers: Array, prices: Array) -> None:
    """Each price becomes that of the cheapest way of all, by the same triangles from the top."""
    for lowest in range(len(starts) - 2, -1, -1):
        for near in range(starts[lowest], starts[lowest + 1]):
            top = starts[highers[near]]
            for far in range(near + 1, starts[lowest + 1]):
                while highers[top] != highers[far]:
                    top += 1
                for way in (_UP, _DOWN):
                    prices[far, way] = min(prices[far, way], prices[near, way] + prices[top, way])
                    by_far = prices[far, way] + prices[top, 1 - way]
                    prices[near, way] = min(prices[near, way], by_far)

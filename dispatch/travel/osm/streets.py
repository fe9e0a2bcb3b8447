"""Turning an extract's ways into a network for each mode."""

from collections.abc import Iterator

import numpy as np

from dispatch.model.geometry import great_circle_m
from dispatch.travel.network.arcs import Array, roads_of
from dispatch.travel.network.network import Network, build_network
from dispatch.travel.osm.access import blocks, has_doors, speeds_kmh
from dispatch.travel.osm.extract import Extract
from dispatch.travel.osm.options import USUAL_KMH, Mode


def networks(extract: Extract) -> Iterator[tuple[Mode, Network]]:
    ids = np.array(sorted(extract.points), np.int64)
    points = np.array([extract.points[each] for each in ids.tolist()]).reshape(-1, 2)
    nodes = ids.searchsorted([node for _, nodes in extract.highways for node in nodes])
    ways = np.repeat(range(len(extract.highways)), [len(each) for _, each in extract.highways])
    pairs = np.column_stack([nodes[:-1], nodes[1:]])
    is_segment = (ways[:-1] == ways[1:]) & np.isfinite(points[pairs]).all(axis=(1, 2))
    for mode in USUAL_KMH:
        barriers = [node for node, tags in extract.barriers.items() if blocks(tags, mode)]
        cut_points, cut_pairs = _cut(points, pairs[is_segment], ids.searchsorted(barriers))
        roads = _roads(extract, mode, cut_points, cut_pairs, ways[1:][is_segment])
        yield mode, build_network(cut_points, roads)


def _cut(points: Array, pairs: Array, barriers: Array) -> tuple[Array, Array]:
    """Give each segment at a barrier an end of its own, so that it leads no further."""
    is_barrier = np.isin(pairs, barriers)
    ends = points[pairs[is_barrier]]
    pairs[is_barrier] = len(points) + np.arange(len(ends))
    return np.concatenate([points, ends]), pairs


def _roads(extract: Extract, mode: Mode, points: Array, pairs: Array, ways: Array) -> Array:
    speeds = np.array([speeds_kmh(tags, mode) for tags, _ in extract.highways], float)[ways]
    doors = np.array([has_doors(tags) for tags, _ in extract.highways])[ways]
    (lat_a, lon_a), (lat_b, lon_b) = points[pairs[:, 0]].T, points[pairs[:, 1]].T
    lengths = great_circle_m(lat_a, lon_a, lat_b, lon_b, np)
    segments, directions = np.nonzero(speeds)
    tails, heads = pairs[segments, directions], pairs[segments, 1 - directions]
    costs = lengths[segments] * USUAL_KMH[mode] / speeds[segments, directions]
    return roads_of(tails, heads, costs, lengths[segments], doors[segments])

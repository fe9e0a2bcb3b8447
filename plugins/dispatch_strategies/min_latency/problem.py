"""A batch to deliver with the least total wait, and what a solution of it costs."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np
from attrs import field, frozen
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Nodes: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Trips: TypeAlias = list[list[list[int]]]
"""By vehicle, its trips in turn, each the customers in the sequence of their drop-offs."""


def _floats(values: ArrayLike) -> Floats:
    return np.array(values, dtype=np.float64)


def _nodes(values: Iterable[int]) -> tuple[int, ...]:
    return tuple(map(int, values))


@frozen(eq=False)
class Problem:
    """Nodes are the rows of `times`. Those in `starts` are kitchens, and the rest customers."""

    times: Floats = field(converter=_floats)
    starts: Sequence[int] = field(default=(0,), converter=_nodes)
    """Each vehicle's kitchen."""
    weights: Mapping[int, float] = field(factory=dict, kw_only=True)
    """By customer, how much its wait counts. The default is 1."""
    service: Mapping[int, float] = field(factory=dict, kw_only=True)
    """By node, the time spent there: part of a customer's own wait, or a kitchen's loading."""
    allowed: Mapping[int, Collection[int]] = field(factory=dict, kw_only=True)
    """By customer, the kitchens that may serve it. The default is all."""
    barred: Collection[tuple[int, int]] = field(default=(), kw_only=True)
    """Pairs of a customer and the index of a vehicle that cannot serve it."""
    sizes: Mapping[int, int] = field(factory=dict, kw_only=True)
    capacities: Sequence[int] | None = field(default=None, kw_only=True)
    """By vehicle, the most that it carries on one trip."""
    delays: Sequence[float] | None = field(default=None, kw_only=True)
    """By vehicle, when it is first at its kitchen."""
    count_return: bool = field(default=False, kw_only=True)
    """Whether each vehicle's last return counts as one more wait, as in published tables."""

    def __attrs_post_init__(self) -> None:
        if fault := self._fault_in_nodes() or self._fault_in_values():
            raise ValueError(fault)

    @cached_property
    def kitchens(self) -> list[int]:
        return sorted(set(self.starts))

    @cached_property
    def customers(self) -> list[int]:
        return sorted(set(range(len(self.times))) - set(self.starts))

    @cached_property
    def weight_of(self) -> Floats:
        return self._by_node(self.weights, self.customers, 1)

    @cached_property
    def size_of(self) -> Floats:
        return self._by_node(self.sizes, self.customers, 1)

    @cached_property
    def service_of(self) -> Floats:
        """The customers' alone."""
        return self._by_node(self.service, self.customers, 0)

    @cached_property
    def capacity_of(self) -> Floats:
        return self._by_vehicle(self.capacities, math.inf)

    @cached_property
    def delay_of(self) -> Floats:
        return self._by_vehicle(self.delays, 0)

    @cached_property
    def may_serve(self) -> Mask:
        """By node and vehicle."""
        table = self.size_of[:, None] <= self.capacity_of
        for customer, kitchens in self.allowed.items():
            table[customer] &= [start in kitchens for start in self.starts]
        for pair in self.barred:
            table[pair] = False
        return table

    @cached_property
    def legs(self) -> Floats:
        """The time from being done at one node to being done at the next."""
        legs = self.times + self.service_of + self._by_node(self.service, self.kitchens, 0)[:, None]
        np.fill_diagonal(legs, 0)
        return legs

    @property
    def needs_reloads(self) -> bool:
        """Whether some vehicle has no room for the whole batch."""
        return bool(self.size_of.sum() > self.capacity_of.min())

    def cost(self, trips: Sequence[Sequence[Sequence[int]]]) -> float:
        """The weighted sum of the waits, given each vehicle's trips."""
        total = 0.0
        for kitchen, delay, own in zip(self.starts, self.delay_of, trips, strict=True):
            path = [kitchen, *(node for trip in own for node in (*trip, kitchen))]
            waits = delay + np.cumsum([0, *self.legs[path[:-1], path[1:]]])
            total += waits @ self.weight_of[path] + self.count_return * waits[-1]
        return float(total)

    def _by_node(self, given: Mapping[int, float], nodes: list[int], default: float) -> Floats:
        values = np.zeros(len(self.times))
        values[nodes] = [given.get(node, default) for node in nodes]
        return values

    def _by_vehicle(self, given: Sequence[float] | None, default: float) -> Floats:
        return _floats([default] * len(self.starts) if given is None else given)

    def _fault_in_nodes(self) -> str | None:
        if self.times.ndim != 2 or self.times.shape[0] != self.times.shape[1]:
            return f"times must be a square matrix, not one of shape {self.times.shape}"
        if not self.starts:
            return "there must be at least one vehicle"
        named = {*self.starts, *self.weights, *self.service, *self.allowed, *self.sizes}
        if strays := named - set(range(len(self.times))):
            return f"node {strays.pop()!r} is not one of the {len(self.times)} in times"
        for customer, vehicle in self.barred:
            if customer not in self.customers or vehicle not in range(len(self.starts)):
                return f"barred names node {customer} and vehicle {vehicle}, and one is unknown"
        for name, values in (("capacities", self.capacities), ("delays", self.delays)):
            if values is not None and len(values) != len(self.starts):
                return f"{name} must have one value for each of the {len(self.starts)} vehicles"
        return None

    def _fault_in_values(self) -> str | None:
        service = _floats([*self.service.values()])
        spans = {"times": self.times, "service": service, "delays": self.delay_of}
        for name, values in spans.items():
            if not np.all(np.isfinite(values) & (values >= 0)):
                return f"{name} must be finite and not negative"
        for name, given in (("weights", self.weights), ("sizes", self.sizes)):
            if not all(0 < value < math.inf for value in given.values()):
                return f"{name} must be finite and above zero"
        for customer in self.customers:
            if not self.may_serve[customer].any():
                return f"no vehicle is both allowed and large enough to serve node {customer}"
        return None


@frozen
class Proven:
    """What one of the paper's algorithms gives, before any search."""

    routes: list[list[int]]
    """By vehicle, its customers. The paper knows no capacity."""
    lower_bound: float
    ratio: float
    """The most that the routes should cost, as a multiple of the bound."""

"""The routers that seek the least driving. They are kept light, as numpy is slow to import."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING, Annotated

from attrs import frozen
from msgspec import Meta

from dispatch.api import Order, Route, Snapshot, urgency
from dispatch_strategies.pipeline.assumptions import AS_GOOD_AS_UNLIMITED, common_caveats
from dispatch_strategies.routers.tours import LARGEST_EXACT

if TYPE_CHECKING:
    from dispatch_strategies.routers.tours.methods import Method
    from dispatch_strategies.routers.tours.problem import Problem


@frozen(kw_only=True)
class SearchOptions:
    effort: Annotated[float, Meta(ge=0, le=1000)] = 1.0


class ShortestRouter(ABC):
    def __init__(self, options: SearchOptions) -> None:
        self._effort = options.effort

    @abstractmethod
    def method(self) -> "Method":
        """Import the pure function."""

    def prepare(self) -> None:
        self.method()

    def caveats(self, snapshot: Snapshot) -> Iterator[str]:
        yield from common_caveats(snapshot)

    def route(self, batch: Sequence[Order], capacity: int, snapshot: Snapshot) -> list[Route]:
        """The route with the most urgent order comes first."""
        problem = problem_of(batch, capacity, snapshot)
        effort = self._effort * _share_of_search(batch[0].kitchen, snapshot)
        tours = self.method()(problem, effort, snapshot.seed).tours
        routes = ([batch[stop - 1] for stop in problem.near_end_first(t)] for t in tours)
        return sorted(routes, key=lambda route: min(map(urgency, route)))


class ExactRouter(ShortestRouter):
    def method(self) -> "Method":
        from dispatch_strategies.routers.tours.methods import exact_if_small

        return exact_if_small

    def caveats(self, snapshot: Snapshot) -> Iterator[str]:
        yield from super().caveats(snapshot)
        yield f"`exact` hands a batch of over {LARGEST_EXACT} orders to `cvrp`, with its ratio"


class TspRouter(ShortestRouter):
    def method(self) -> "Method":
        from dispatch_strategies.routers.tours.methods import tsp

        return tsp

    def caveats(self, snapshot: Snapshot) -> Iterator[str]:
        yield from super().caveats(snapshot)
        if snapshot.capacity < AS_GOOD_AS_UNLIMITED:
            yield (
                f"`tsp` splits a batch that is over the capacity of {snapshot.capacity}, "
                "and the ratio of `cvrp` then holds"
            )


class CvrpRouter(ShortestRouter):
    def method(self) -> "Method":
        from dispatch_strategies.routers.tours.methods import cvrp

        return cvrp


class PyvrpRouter(ShortestRouter):
    def __init__(self, options: SearchOptions) -> None:
        if find_spec("pyvrp") is None:
            raise ValueError("PyVRP is missing; pip install '.[pyvrp]' in the clone")
        super().__init__(options)

    def method(self) -> "Method":
        from dispatch_strategies.routers.tours.with_pyvrp import with_pyvrp

        return with_pyvrp


def problem_of(batch: Sequence[Order], capacity: int, snapshot: Snapshot) -> "Problem":
    from dispatch_strategies.routers.tours.problem import Problem

    places = [snapshot.kitchens[batch[0].kitchen].location, *(order.location for order in batch)]
    sizes = [0, *(order.size for order in batch)]
    # The largest vehicle may be busy, and its order then waits for it on a route of its own.
    return Problem(snapshot.travel.seconds_matrix(places, places), max(capacity, *sizes), sizes)


def _share_of_search(kitchen: str, snapshot: Snapshot) -> float:
    """Every kitchen's window closes in the same round, which has time for about two searches."""
    own = sum(order.kitchen == kitchen for order in snapshot.waiting)
    return min(1.0, 2 * (own + 1) / (len(snapshot.waiting) + 1))

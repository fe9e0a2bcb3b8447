"""The pairing of routes and vehicles with the least total time to the kitchens."""

from collections.abc import Sequence

from dispatch.api import JsonObject, Route, Snapshot, VehicleView
from dispatch_strategies.assigners.cost import seconds_to_kitchen


class MatchingAssigner:
    """When vehicles are short, the most urgent routes go, so that a far kitchen cannot starve."""

    def __init__(self) -> None:
        # Imported here: not at start-up, as it is slow, nor in a round, as those are timed.
        from scipy.optimize import linear_sum_assignment

        self._solve = linear_sum_assignment

    def assign(
        self,
        routes: Sequence[Route],
        vehicles: Sequence[VehicleView],
        snapshot: Snapshot,
        memory: JsonObject,
    ) -> dict[str, Route]:
        if not (routes and vehicles):
            return {}
        seconds = [[seconds_to_kitchen(route, v, snapshot) for v in vehicles] for route in routes]
        rows, columns = self._solve(_costs(seconds))
        return {
            vehicles[column].id: routes[row]
            for row, column in zip(rows.tolist(), columns.tolist(), strict=True)
            if seconds[row][column] is not None
        }


def _costs(seconds: Sequence[Sequence[float | None]]) -> list[list[float]]:
    """One step down the queue outweighs any driving, and an impossible pair costs the most.

    The sets of routes that can all be served form a matroid, so the cheapest matching serves as
    many as possible, and just those that taking them by urgency would.
    """
    rank_step = 1 + sum(max(each or 0 for each in row) for row in seconds)
    impossible = rank_step * (len(seconds) + 1)
    return [
        [impossible if each is None else rank * rank_step + each for each in row]
        for rank, row in enumerate(seconds)
    ]

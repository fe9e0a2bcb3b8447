"""What a user asks of `dispatch plan`."""

from enum import StrEnum

from attrs import frozen

from dispatch.errors import InputError


class Method(StrEnum):
    TSP = "tsp"
    CVRP = "cvrp"
    EXACT = "exact"
    PYVRP = "pyvrp"
    MIN_LATENCY = "min-latency"
    RANGE_TOURS = "range-tours"


_SEARCHES = (Method.TSP, Method.CVRP, Method.PYVRP, Method.MIN_LATENCY)


@frozen(kw_only=True)
class Request:
    method: Method | None = None
    """None leaves it to the file."""
    vehicles: int | None = None
    count_return: bool = False
    longest: float | None = None
    effort: float | None = None
    seed: int = 0

    @property
    def search_effort(self) -> float:
        return 1.0 if self.effort is None else self.effort

    def __attrs_post_init__(self) -> None:
        """An option that would be ignored is more likely a slip than a wish."""
        uses = {
            "--vehicles": (self.vehicles, (Method.MIN_LATENCY,)),
            "--count-return": (self.count_return or None, (Method.MIN_LATENCY,)),
            "--range": (self.longest, (Method.RANGE_TOURS,)),
            "--effort": (self.effort, _SEARCHES),
        }
        for flag, (value, methods) in uses.items():
            if value is not None and (self.method or Method.CVRP) not in methods:
                raise InputError(f"{flag} is only for --method {' or '.join(methods)}")
            if value is not None and not value >= 0:
                raise InputError(f"{flag} must be a number, and not negative")

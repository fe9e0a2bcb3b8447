"""The answers for every kitchen, summed up for a program or a person."""

from collections.abc import Iterator, Sequence

from attrs import frozen

from dispatch.logs import printable
from dispatch_sim.plan.batch import Answer, Batch, Name


@frozen(kw_only=True)
class Route:
    kitchen: Name
    vehicle: int | None
    stops: Sequence[Name]
    load: int
    length: float


@frozen(kw_only=True)
class Report:
    """The fields of `--json`."""

    method: str
    algorithm: str
    objective: str
    unit: str | None
    """Of lengths and waits: `s`, or none for the file's own."""
    cost: float
    lower_bound: float
    guarantee: float | None
    notes: Sequence[str]
    routes: Sequence[Route]


def report_of(method: str, solved: Sequence[tuple[Batch, Answer]]) -> Report:
    answers = [answer for _, answer in solved]
    ratios = [answer.ratio for answer in answers]
    return Report(
        method=method,
        algorithm="; ".join(dict.fromkeys(answer.algorithm for answer in answers)),
        objective=answers[0].objective,
        unit="s" if solved[0][0].ground else None,
        cost=_plain(sum(answer.cost for answer in answers)),
        lower_bound=_plain(sum(answer.lower_bound for answer in answers)),
        guarantee=None if None in ratios else max(filter(None, ratios)),
        notes=list(dict.fromkeys(note for answer in answers for note in answer.notes)),
        routes=[route for pair in solved for route in _routes(*pair)],
    )


def render(report: Report) -> str:
    bound = _objective(report.lower_bound, report)
    if 0 < report.lower_bound < report.cost:
        bound += f", so the cost is within {report.cost / report.lower_bound - 1:.1%} of the least"
    rows = [
        *((f"Route {n}", _told(route, report.unit)) for n, route in enumerate(report.routes, 1)),
        ("Method", f"{report.method}: {report.algorithm}"),
        ("Cost", summary(report)),
        ("Lower bound", bound),
        ("Guarantee", _promise(report.guarantee)),
        *(("Note", note) for note in report.notes),
    ]
    return "\n".join(f"{title:<12} {printable(text)}" for title, text in rows)


def summary(report: Report) -> str:
    return f"{report.objective.replace('_', ' ')} {_objective(report.cost, report)}"


def _routes(batch: Batch, answer: Answer) -> Iterator[Route]:
    for index, tour in enumerate(answer.tours):
        yield Route(
            kitchen=batch.names[0],
            vehicle=answer.vehicles[index] if answer.vehicles else None,
            stops=[batch.names[stop] for stop in tour],
            load=batch.problem.load(tour),
            length=_plain(batch.problem.length([tour])),
        )


def _told(route: Route, unit: str | None) -> str:
    driver = "" if route.vehicle is None else f", vehicle {route.vehicle}"
    facts = f"from {route.kitchen}{driver}, load {route.load}, {_amount(route.length, unit)}"
    return f"{' > '.join(map(str, route.stops))}  ({facts})"


def _promise(ratio: float | None) -> str:
    if ratio is None:
        return "none"
    return "no plan costs less" if ratio == 1 else f"at most {ratio:.4g} times the least"


def _objective(value: float, report: Report) -> str:
    return _amount(value, None if report.objective == "tours" else report.unit)


def _amount(value: float, unit: str | None) -> str:
    return f"{value / 60:.1f} min" if unit else str(value)


def _plain(value: float) -> float:
    """Whole numbers stay whole, as published tables have them."""
    return int(value) if value == int(value) else round(value, 6)

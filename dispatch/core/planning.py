"""Asking a strategy for a plan, and the fallback when it fails."""

from collections.abc import Callable
from typing import Protocol

from attrs import field, frozen

from dispatch.core.validation import InvalidPlanError, validated
from dispatch.model.plans import Plan
from dispatch.model.snapshot import Snapshot

PREPARING = "strategy_preparing"
"""The one trouble that needs no person."""
_LONGEST_CAUSE = 500


class Strategy(Protocol):
    """Proposes trips. It should depend on the snapshot alone, memory included.

    If it has slow work to do first, such as compiling, it may have a method `prepare()`. The
    daemon lets the fallback plan until that returns, and a simulation waits for it.
    """

    def plan(self, snapshot: Snapshot, /) -> Plan: ...


@frozen
class NamedStrategy:
    name: str
    strategy: Strategy


@frozen
class Trouble:
    """Why a strategy gave no usable plan."""

    strategy: str
    code: str
    cause: str
    error: BaseException | None = field(default=None, eq=False)

    @property
    def text(self) -> str:
        return f"strategy {self.strategy!r} {self.cause}"


@frozen
class Proposal:
    """A valid plan, who made it, and who failed to before."""

    strategy: str
    plan: Plan
    snapshot: Snapshot
    troubles: tuple[Trouble, ...] = ()


def attempt(planner: NamedStrategy, snapshot: Snapshot) -> Plan | Trouble:
    try:
        plan = planner.strategy.plan(snapshot)
    except (Exception, SystemExit) as error:
        return Trouble(planner.name, "strategy_failed", f"raised {_printable(error)}", error)
    try:
        return validated(plan, snapshot)
    except InvalidPlanError as error:
        return Trouble(planner.name, "invalid_plan", f"gave an invalid plan: {error}")
    except Exception as error:
        cause = f"gave a malformed plan: {_printable(error)}"
        return Trouble(planner.name, "invalid_plan", cause, error)


def prepare(planner: NamedStrategy) -> Trouble | None:
    try:
        getattr(planner.strategy, "prepare", lambda: None)()
    except (Exception, SystemExit) as error:
        cause = f"raised {_printable(error)} while preparing"
        return Trouble(planner.name, "strategy_failed", cause, error)
    return None


def propose(
    strategy: NamedStrategy,
    fallback: NamedStrategy,
    snapshot_for: Callable[[str], Snapshot],
    ask: Callable[[NamedStrategy, Snapshot], Plan | Trouble] = attempt,
) -> Proposal:
    """The strategy's plan; else the fallback's; else the empty plan, which loses nothing."""
    troubles: list[Trouble] = []
    for planner in (strategy, fallback):
        snapshot = snapshot_for(planner.name)
        answer = ask(planner, snapshot)
        if isinstance(answer, Plan):
            return Proposal(planner.name, answer, snapshot, tuple(troubles))
        troubles.append(answer)
    return Proposal(fallback.name, Plan(), snapshot, tuple(troubles))


def _printable(error: BaseException) -> str:
    return repr(error)[:_LONGEST_CAUSE].encode(errors="replace").decode()

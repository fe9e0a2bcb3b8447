"""Keeping a dynamic program's tables small."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from attrs import define

State = TypeVar("State")


@define
class Pruner:
    """Drops the states that another is as good as, and any beyond the best `most_states`.

    The second kind of cut turns the program into a beam search, and clears `is_exact`.
    """

    most_states: int
    is_exact: bool = True

    def prune(
        self, best_first: Iterable[State], dominates: Callable[[State, State], bool]
    ) -> list[State]:
        """A state must come after any that dominates it."""
        kept: list[State] = []
        for state in best_first:
            if not any(dominates(other, state) for other in kept):
                if len(kept) == self.most_states:
                    self.is_exact = False
                    break
                kept.append(state)
        return kept

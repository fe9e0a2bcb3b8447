"""Showing on standard error how far a long run has come, and what its user should know."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from dispatch.logs import printable

_FIRST_LINE_S = 2.0
_BETWEEN_LINES_S = 5.0


@contextmanager
def progress(total: int, things: str = "orders") -> Iterator[Callable[[int], None]]:
    """Gives a function to call with the number finished."""
    if not sys.stderr.isatty():
        yield _occasional_lines(total, things)
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task(things.capitalize(), total=total)
        yield lambda finished: bar.update(task, completed=finished)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"warning: {printable(warning)}", file=sys.stderr)


def _occasional_lines(total: int, things: str) -> Callable[[int], None]:
    due_at = time.monotonic() + _FIRST_LINE_S

    def report(finished: int) -> None:
        nonlocal due_at
        if time.monotonic() >= due_at:
            due_at = time.monotonic() + _BETWEEN_LINES_S
            print(f"{finished} of {total} {things} finished", file=sys.stderr, flush=True)

    return report


def tell(line: str) -> None:
    print(printable(line), file=sys.stderr, flush=True)

"""The one compiled function that Python calls, cached on disk."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np

from dispatch_strategies.lookahead.kernel.anneal import anneal, mend, time_orders

MEND, ANNEAL, TIME = range(3)


def _entry(sources: str) -> Callable[..., Any]:
    """numba checks only this file's date before using its cache, but it keys on a closure too."""

    def run(
        step: int,
        seed: int,
        problem: Any,
        schedules: Any,
        scratch: Any,
        temperatures: Any,
        times: Any,
    ) -> int:
        np.random.seed(seed)
        best, current, trial = schedules
        if step == MEND:
            mend(problem, best, scratch)
        elif step == ANNEAL:
            anneal(problem, best, current, trial, scratch, temperatures)
        else:
            time_orders(problem, best, scratch, times)
        return len(sources)

    # With nowhere to write a cache, compile at each start instead.
    with suppress(RuntimeError):
        return numba.njit(cache=True, nogil=True)(run)
    return numba.njit(nogil=True)(run)


def _digest_of_sources() -> str:
    files = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


run_step = _entry(_digest_of_sources())

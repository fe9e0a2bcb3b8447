"""The garbage collector's pace, for a process that is ours alone."""

import gc


def collect_seldom() -> None:
    """At Python's own pace, a burst of orders sets off full collections of 100 ms or more."""
    gc.set_threshold(20_000)

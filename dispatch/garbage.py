"""The garbage collector's pace."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collecting_after(new_objects: int) -> Iterator[None]:
    """A zone makes next to no cycles, yet at Python's own pace a burst of orders sets off full
    collections of 100 ms or more. A higher count makes each pause rarer and a little longer.
    """
    thresholds = gc.get_threshold()
    gc.set_threshold(new_objects)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)

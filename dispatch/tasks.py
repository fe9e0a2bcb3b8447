"""Running tasks side by side."""

import asyncio
from collections.abc import Coroutine, Iterable
from typing import Any


async def all_of(coroutines: Iterable[Coroutine[Any, Any, object]]) -> None:
    """Run them together. The first to fail stops the others, and its error is raised as it is."""
    tasks = [asyncio.create_task(coroutine) for coroutine in coroutines]
    try:
        await asyncio.gather(*tasks)
    finally:
        await cancel(*tasks)


async def cancel(*tasks: "asyncio.Task[Any]") -> None:
    running = [task for task in tasks if task.cancel()]
    if running:
        await asyncio.gather(*running, return_exceptions=True)


async def first_of(*coroutines: Coroutine[Any, Any, object]) -> None:
    """Run them together until one ends, and raise its error if it has one."""
    tasks = [asyncio.create_task(coroutine) for coroutine in coroutines]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        await cancel(*reversed(tasks))
    errors = [task.exception() for task in done]
    for error in filter(None, errors):
        raise error


async def ends_within(seconds: float, coroutine: Coroutine[Any, Any, object]) -> bool:
    """Run it, and cancel it if it overruns. This is for cleaning up after a cancellation.

    There, up to Python 3.11.2, `asyncio.timeout` ends the whole clean-up when it expires.
    """
    task = asyncio.create_task(coroutine)
    try:
        done, _ = await asyncio.wait([task], timeout=seconds)
    finally:
        await cancel(task)
    if done:
        task.result()
    return bool(done)

"""Doing parts of a task side by side, and taking their results in order."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

Part = TypeVar("Part")
Result = TypeVar("Result")


def in_order(submit: Callable[[Part], Any], parts: Iterable[Part], ahead: int) -> Iterator[Any]:
    """Each part's future, with `ahead` more under way: memory does not grow with the task."""
    running: deque[Any] = deque()
    for part in parts:
        running.append(submit(part))
        if len(running) > ahead:
            yield running.popleft()
    while running:
        yield running.popleft()


def on_threads(
    work: Callable[[Part], Result], parts: Iterable[Part], jobs: int | None
) -> Generator[Result, None, None]:
    """By default, a thread for each core."""
    jobs = jobs or os.cpu_count() or 1
    pool = ThreadPoolExecutor(jobs, thread_name_prefix="hypodesk")
    try:
        for future in in_order(lambda part: pool.submit(work, part), parts, 2 * jobs - 1):
            yield future.result()
    finally:
        pool.shutdown(cancel_futures=True)

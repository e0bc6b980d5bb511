"""Spreading array work over the processor's cores."""

import os
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

from .progress import checkpoint

T = TypeVar("T")


def in_chunks(count: int, size: int, work: Callable[[slice], T], report: bool = False) -> list[T]:
    """`work` over consecutive slices, on all cores. numpy releases the interpreter's lock, so threads suffice."""
    parts = [slice(start, min(start + size, count)) for start in range(0, count, size)]
    if len(parts) == 1:
        return [work(parts[0])]
    cores = os.cpu_count() or 1
    results: list[T] = []
    with ThreadPoolExecutor(cores) as pool:
        running: deque[Future[T]] = deque()
        for part in parts:
            running.append(pool.submit(copy_context().run, work, part))
            if len(running) > cores:
                results.append(running.popleft().result())
            checkpoint(len(results) / len(parts) if report else None)
        return results + [future.result() for future in running]

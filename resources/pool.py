"""Where independent pieces of work run."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Value = TypeVar("Value")


class ComputePool:
    """Threads in this process: the kernels release the GIL."""

    def __init__(self, workers: int | None = None) -> None:
        usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else None
        self.workers = workers or usable or os.cpu_count() or 1

    def map(self, function: Callable[[Item], Value], items: Iterable[Item]) -> list[Value]:
        """Results in the order of the items. Both function and items must be picklable."""
        if self.workers == 1:
            return list(map(function, items))
        with ThreadPoolExecutor(self.workers) as threads:
            return list(threads.map(function, items))

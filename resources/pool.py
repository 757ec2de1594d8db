"""Where independent pieces of work run."""

import os
import time
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from functools import cached_property
from typing import Any, TypeVar

from sysrisk_platform import __version__
from sysrisk_platform.core.errors import InputError, SysriskError

Item = TypeVar("Item")
Value = TypeVar("Value")


def usable_cores() -> int:
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else None
    return allowed or os.cpu_count() or 1


class ComputePool:
    """Threads in this process: the kernels release the GIL."""

    def __init__(self, workers: int | None = None) -> None:
        self.workers = workers or usable_cores()

    def map(self, function: Callable[[Item], Value], items: Iterable[Item]) -> list[Value]:
        """Results in the order of the items. Both function and items must be picklable."""
        if self.workers == 1:
            return list(map(function, items))
        with ThreadPoolExecutor(self.workers) as threads:
            return list(threads.map(function, items))

    def check(self) -> None:
        """Raise now if the pool cannot be used."""

    def close(self) -> None:
        """Let go of what the pool holds."""


class DaskPool(ComputePool):
    """The workers of a Dask cluster compute; this process reads and writes the warehouse."""

    def __init__(self, address: str, workers: int | None = None, patience: float = 60) -> None:
        super().__init__(workers)
        self.address = address
        self.patience = patience

    def map(self, function: Callable[[Item], Value], items: Iterable[Item]) -> list[Value]:
        client = self._client
        from distributed import KilledWorker

        # Each task carries its own data, so the scheduler can repeat those of a lost worker.
        futures = client.map(_call, [_Task(function, item) for item in items], pure=False)
        try:
            self._wait(futures)
            return client.gather(futures)
        except (KilledWorker, CancelledError, OSError) as error:
            raise self._failure(f"lost its work ({error})") from None

    def check(self) -> None:
        for worker, version in self._client.run(_installed_version()).items():
            if version != __version__:
                found = f"sysrisk {version}" if version else "no sysrisk"
                raise InputError(
                    f"The Dask worker {worker} has {found}. Install sysrisk {__version__} on each."
                )

    def close(self) -> None:
        if client := self.__dict__.pop("_client", None):
            client.close()

    @cached_property
    def _client(self) -> Any:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("Dask is not installed. Install the extra: '.[dask]'.") from None
        try:
            client = Client(self.address, timeout=self.patience / 6, set_as_default=False)
        except (OSError, ValueError) as error:
            reason = str(error).splitlines()[0]
            raise InputError(f"No Dask scheduler at {self.address} ({reason}). Check it.") from None
        self.workers = max(self.workers, sum(client.nthreads().values()))
        return client

    def _wait(self, futures: list[Any]) -> None:
        """Dask itself would wait for ever on a cluster that has lost every worker."""
        last_worker_seen = time.monotonic()
        while not all(future.done() for future in futures):
            time.sleep(0.02)
            if (silence := time.monotonic() - last_worker_seen) > 1:
                if self._client.nthreads():
                    last_worker_seen = time.monotonic()
                elif silence > self.patience:
                    raise self._failure("has no workers")

    def _failure(self, what: str) -> SysriskError:
        return SysriskError(
            f"The Dask cluster at {self.address} {what}. Finished partitions are kept: run again."
        )


def pool_at(address: str | None, workers: int | None = None) -> ComputePool:
    return DaskPool(address, workers) if address else ComputePool(workers)


class _Task:
    """Hides an item from Dask, which would search its lists and tuples for keys of tasks."""

    def __init__(self, function: Callable[[Any], Any], item: Any) -> None:
        self.function, self.item = function, item


def _call(task: _Task) -> Any:
    return task.function(task.item)


def _installed_version() -> Callable[[], str | None]:
    # A nested function travels by value, so it runs on a worker that lacks this package.
    def version() -> str | None:
        try:
            import sysrisk_platform
        except ImportError:
            return None
        return sysrisk_platform.__version__

    return version

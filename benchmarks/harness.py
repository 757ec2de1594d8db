"""What every benchmark shares: timing, a whole-process measurement and the result row."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

Value = TypeVar("Value")


@dataclass(frozen=True)
class Result:
    """One row of the report. `met` is None where there is no goal or nothing could be measured."""

    work: str
    measured: str
    goal: str = ""
    met: bool | None = None
    accuracy: str = ""


def median_seconds(work: Callable[[], object], repeats: int = 5, warm_up: bool = True) -> float:
    """Median wall time of a call. The warm-up keeps compilation out of it."""
    if warm_up:
        work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def cpu_seconds(work: Callable[[], Value], repeats: int = 1) -> tuple[float, Value]:
    """Median processor time of a call, and its result. Of three, one may go to compiling."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return statistics.median(times), result


def speed_up(work: str, ours: float, peer: float, goal: float, accuracy: str) -> Result:
    """Compare two times in seconds with a goal for their ratio."""
    measured = f"{_duration(ours)} against {_duration(peer)}: {peer / ours:,.1f} times"
    return Result(work, measured, f"{goal:,g} times", peer / ours >= goal, accuracy)


@dataclass(frozen=True)
class Usage:
    """Wall time, peak memory and processor time of a whole process."""

    seconds: float
    gigabytes: float
    cpu_seconds: float = 0.0

    def described(self) -> str:
        return f"{self.seconds:,.0f} s ({self.cpu_seconds:,.0f} s of CPU), {self.gigabytes:.2f} GB"

    def against(self, work: str, seconds: float, gigabytes: float | None = None) -> Result:
        goal = f"{seconds:g} s" + (f", {gigabytes:g} GB" if gigabytes else "")
        met = self.seconds <= seconds and (gigabytes is None or self.gigabytes <= gigabytes)
        return Result(work, f"{_duration(self.seconds)}, {self.gigabytes:.2f} GB", goal, met)


# A child's peak memory starts from its parent's, so a small process stands between the two.
# The kernel gives the peak of the largest process alone: those that it starts are added.
_MEASURE = """
import contextlib, os, psutil, subprocess, sys, threading, time
start, child, others = time.perf_counter(), subprocess.Popen(sys.argv[1:], stdout=sys.stderr), [0]
def watch():
    while not time.sleep(1):
        with contextlib.suppress(psutil.Error):
            others.append(sum(p.memory_info().rss for p in psutil.Process(child.pid).children()))
threading.Thread(target=watch, daemon=True).start()
_, status, usage = os.wait4(child.pid, 0)
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) + max(others)
print(time.perf_counter() - start, peak / 1e9, usage.ru_utime + usage.ru_stime)
sys.exit(status != 0)
"""


def python_process(*arguments: object) -> Usage:
    """Run Python with these arguments, which must succeed."""
    command = [sys.executable, *map(str, arguments)]
    measuring = [sys.executable, "-c", _MEASURE, *command]
    done = subprocess.run(measuring, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{command} failed:\n{done.stderr[-2000:]}")
    return Usage(*map(float, done.stdout.split()))


def sysrisk(*arguments: object) -> Usage:
    """Run the `sysrisk` command."""
    return python_process("-m", "sysrisk_platform", *arguments)


def real_data() -> Path | None:
    """The folder of licensed test data, if SYSRISK_TEST_DATA names one."""
    folder = os.environ.get("SYSRISK_TEST_DATA")
    return Path(folder) if folder else None


def _duration(seconds: float) -> str:
    return f"{seconds:,.2f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"

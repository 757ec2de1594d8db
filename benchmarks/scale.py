"""The monthly and weekly groups on the paper's 161 banks, and on ten times as many."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Result, Usage, python_process, sysrisk
from sysrisk_platform.simulation.world import PAPER_SIZE

# In a process of its own, so that the world's memory is given back before the run.
WRITE_WORLD = """
import dataclasses, pathlib, sys
from sysrisk_platform.simulation import simulate_world
from sysrisk_platform.simulation.world import PAPER_SIZE

world = simulate_world(dataclasses.replace(PAPER_SIZE, firms=int(sys.argv[2])))
pathlib.Path(sys.argv[1]).mkdir()
for name, frame in world.tables.items():
    frame.to_parquet(pathlib.Path(sys.argv[1], name + ".parquet"), index=False)
"""


def run() -> Iterator[Result]:
    _backfill(12, "--to", "2007-12")  # Compiles the kernels.
    small, large = _backfill(PAPER_SIZE.firms), _backfill(10 * PAPER_SIZE.firms)
    yield Result("Load, monthly and weekly, 161 banks, 926 weeks", _described(small))
    ratio = large.seconds / small.seconds
    yield Result(
        "The same for 1,610 banks",
        f"{_described(large)}: {ratio:.1f} times as long",
        "12 times, 8 GB",
        ratio <= 12 and large.gigabytes < 8,
    )


def _backfill(firms: int, *options: str) -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        world, home = Path(folder, "world"), Path(folder, "home")
        python_process("-c", WRITE_WORLD, world, firms)
        return sysrisk("run", world, "--only", "monthly,weekly", "--home", home, *options)


def _described(usage: Usage) -> str:
    return f"{usage.seconds:,.0f} s ({usage.cpu_seconds:,.0f} s of CPU), {usage.gigabytes:.2f} GB"

"""The monthly and weekly groups on the paper's 161 banks, and on ten times as many."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Result, Usage, python_process, sysrisk
from sysrisk_platform.simulation.world import PAPER_SIZE

STAGES = ("Load, clean and the monthly group", "The weekly group")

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
    small = _backfill(PAPER_SIZE.firms)
    yield Result(f"{STAGES[0]}, 161 banks", _described(small[0]))
    yield small[1].against(f"{STAGES[1]}, 161 banks, 926 weeks", 360, 3)
    for stage, few, many in zip(STAGES, small, _backfill(10 * PAPER_SIZE.firms), strict=True):
        ratio = many.seconds / few.seconds
        yield Result(
            f"{stage}, 1,610 banks",
            f"{_described(many)}: {ratio:.1f} times as long",
            "12 times, 8 GB",
            ratio <= 12 and many.gigabytes < 8,
        )


def _backfill(firms: int) -> list[Usage]:
    with tempfile.TemporaryDirectory() as folder:
        world, home = Path(folder, "world"), Path(folder, "home")
        python_process("-c", WRITE_WORLD, world, firms)
        run_only = ("run", "--home", home, "--only")
        return [sysrisk(*run_only, "monthly", world), sysrisk(*run_only, "weekly")]


def _described(usage: Usage) -> str:
    return f"{usage.seconds:,.0f} s ({usage.cpu_seconds:,.0f} s of CPU), {usage.gigabytes:.2f} GB"

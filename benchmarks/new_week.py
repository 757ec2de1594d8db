"""What one new week costs: beside the release 5b12e8e, and on a long history against a short one.

The release is taken from this checkout's git history.
"""

import io
import os
import shutil
import statistics
import subprocess
import tarfile
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import astuple, replace
from pathlib import Path

import pandas as pd

from benchmarks.harness import Result, Usage, python_process, real_data
from sysrisk_platform.api import read_tables
from sysrisk_platform.simulation import PAPER_SIZE, simulate_world
from tests.homes import cut
from tests.operating import news, write_tables

CHECKOUT = Path(__file__).parents[1]
RELEASE = "5b12e8e"
TURNS = 5
WEEK = pd.Timedelta(days=7)
_RUN = (
    "import sys; sys.path.insert(0, sys.argv.pop(1)); from sysrisk_platform import cli; cli.main()"
)


def run() -> Iterator[Result]:
    yield from _beside_the_release()
    # Neither this week nor the one on us217 completes a month.
    friday = pd.Timestamp(PAPER_SIZE.end) - 2 * WEEK
    short = replace(PAPER_SIZE, start=f"{friday - pd.DateOffset(years=4):%Y-%m-%d}")
    long, brief = _in_turn(
        friday, *((simulate_world(s).tables, CHECKOUT) for s in (PAPER_SIZE, short))
    )
    yield _compared("One new week, 161 banks: 18 years against 4", long, brief, 1.5)


def _beside_the_release() -> Iterator[Result]:
    work, data = f"One new week on us217, every group, against {RELEASE}", real_data()
    archive = subprocess.run(["git", "archive", RELEASE], cwd=CHECKOUT, capture_output=True)
    if data is None or archive.returncode:
        yield Result(work, "skipped: needs SYSRISK_TEST_DATA and the git history")
        return
    tables = {
        name: rows.drop(columns="source_file").dropna(axis=1, how="all")
        for name, rows in read_tables(data / "us217").items()
        if len(rows)
    }
    friday = pd.Timestamp("2024-02-23")
    with tempfile.TemporaryDirectory() as release:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(release, filter="data")
        ours, theirs = _in_turn(friday, (tables, CHECKOUT), (tables, Path(release)))
    yield _compared(work, ours, theirs, 0.5)
    yield ours.against("The same, against the aim", 12)


def _in_turn(friday: pd.Timestamp, *cases: tuple[dict[str, pd.DataFrame], Path]) -> list[Usage]:
    """The medians for each pair of tables and source. Turns even out the machine's speed."""
    with tempfile.TemporaryDirectory() as scratch:
        weeks = [_week(Path(scratch, str(n)), friday, *case) for n, case in enumerate(cases)]
        turns = [[astuple(week()) for week in weeks] for _ in range(TURNS)]
    return [
        Usage(*map(statistics.median, zip(*own, strict=True))) for own in zip(*turns, strict=True)
    ]


def _week(
    folder: Path, friday: pd.Timestamp, tables: dict[str, pd.DataFrame], source: Path
) -> Callable[[], Usage]:
    """Runs the history. Each call then adds the week to a copy of that home."""
    history = write_tables(folder / "history", cut(tables, friday - WEEK))
    week = write_tables(folder / "week", news(tables, friday - WEEK, friday))
    command = "-c", _RUN, source, "run", "--home", folder / "home"
    python_process(*command, history)
    (folder / "home").rename(folder / "before")

    def add() -> Usage:
        shutil.rmtree(folder / "home", ignore_errors=True)
        shutil.copytree(folder / "before", folder / "home")
        os.sync()
        return python_process(*command, week)

    return add


def _compared(work: str, one: Usage, other: Usage, most: float) -> Result:
    ratio = one.seconds / other.seconds
    measured = f"{one.described()} against {other.described()}: {ratio:.2f} times"
    return Result(work, measured, f"{most:g} times", ratio <= most)

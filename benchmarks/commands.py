"""The commands as whole processes, on us20, or on a simulated dataset of its size."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Result, Usage, real_data, sysrisk


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        label, data = _dataset(folder)
        monthly = ("run", data, "--only", "monthly", "--home")
        sysrisk(*monthly, folder / "compiling", "--to", "2003-03")
        home = folder / "home"
        yield sysrisk(*monthly, home).against(f"`run --only monthly`, {label}", 90, 1.5)
        yield _median(*monthly, home).against("The same again, with nothing new", 10)
        show = _median("show", "monthly_rankings", "--date", "2008-08-31", "--home", home)
        yield show.against("`show monthly_rankings --date`", 1.5)
        yield _median("--help").against("`--help`", 0.3)


def _dataset(folder: Path) -> tuple[str, Path]:
    if real := real_data():
        return "us20", real / "us20" / "Example_Large.xlsx"
    world = folder / "world"
    sysrisk("simulate", "--out", world, "--firms", 20, "--from", "2002-01-01", "--to", "2019-12")
    return "20 simulated firms", world


def _median(*arguments: object) -> Usage:
    return sorted((sysrisk(*arguments) for _ in range(5)), key=lambda usage: usage.seconds)[2]

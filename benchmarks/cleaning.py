"""The clean steps, which every update rebuilds, at the weekly paper's size and at ten times it."""

import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from assets.execution import execute
from assets.graph import all_steps
from assets.staleness import fingerprints
from assets.step import CLEAN, StepRun
from benchmarks.harness import Result, python_process
from resources import deliveries
from resources.gate import QualityGate
from resources.pool import ComputePool
from resources.publishing import WHOLE
from resources.warehouse import Warehouse
from sysrisk_platform.home import Home
from sysrisk_platform.readers import Delivery
from sysrisk_platform.settings.platform import GateSettings
from sysrisk_platform.simulation import PAPER_SIZE, simulate_world
from sysrisk_platform.tables.clean import CLEAN_FX

_SECONDS_PER_BANK = 10 / PAPER_SIZE.firms
_GIGABYTES = 5


def run(sizes: tuple[int, ...] = (161, 1610)) -> Iterator[Result]:
    for firms in sizes:
        with tempfile.TemporaryDirectory() as folder:
            python_process("-m", __name__, folder, firms)
            memory = python_process("-m", __name__, folder).gigabytes
            seconds = float(Path(folder, "seconds").read_text())
            rows, findings = (
                Warehouse(Home(Path(folder)).warehouse_file)
                .query(
                    "SELECT (SELECT count(*) FROM clean_prices), "
                    "(SELECT count(*) FROM quality_findings WHERE severity <> 'info')"
                )
                .iloc[0]
            )
        goal = firms * _SECONDS_PER_BANK
        yield Result(
            f"Every clean step with its reads, gates and writes, {firms:,} banks, 926 weeks",
            f"{seconds:.1f} s of CPU, {memory:.2f} GB",
            f"{goal:.0f} s, {_GIGABYTES} GB",
            seconds <= goal and memory <= _GIGABYTES,
            f"{findings} false alarms on {rows:,} sound prices",
        )


def _load(home: Home, firms: int) -> None:
    tables = simulate_world(replace(PAPER_SIZE, firms=firms)).tables
    home.create()
    warehouse = Warehouse(home.warehouse_file)
    with warehouse.exclusive():
        deliveries.load(warehouse, Delivery.of_frames(tables, "simulated world", "simulated"))


def _clean(home: Home) -> None:
    """Imports are left out of the time: a run pays for them once, whatever it computes."""
    warehouse, settings, gate = Warehouse(home.warehouse_file), home.settings(), QualityGate()
    one_rate = warehouse.query("SELECT date, currency, usd_per_unit FROM raw.fx LIMIT 1")
    gate.judge(CLEAN_FX, one_rate, [WHOLE], GateSettings())
    start = time.process_time()
    with warehouse.exclusive():
        for step in all_steps():
            if step.group == CLEAN:
                marks = fingerprints(step, [WHOLE], home, warehouse, settings)
                step_run = StepRun(step, [WHOLE], home, warehouse, ComputePool(), settings)
                execute(step_run, marks, gate, "benchmark", lambda _: None)
    (home.path / "seconds").write_text(str(time.process_time() - start))


if __name__ == "__main__":
    if sys.argv[2:]:
        _load(Home(Path(sys.argv[1])), int(sys.argv[2]))
    else:
        _clean(Home(Path(sys.argv[1])))

"""For steps that compute each partition by itself."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import TypeVar

import pandas as pd

from assets.machinery.step import Output, StepRun
from sysrisk_platform.core.errors import NotEnoughData
from sysrisk_platform.core.findings import Finding
from sysrisk_platform.core.tables import Table

Input = TypeVar("Input")


def each_date(
    run: StepRun, compute: Callable[[pd.Timestamp], Output], block_size: int = 120
) -> Iterator[Output]:
    """Call `compute` for each partition, and date its rows and findings.

    A date that raises NotEnoughData stays empty, with the reason on record.
    """
    for dates in run.blocks(block_size):
        yield _joined(dates, map(partial(_attempt, run.step.name, compute), dates))


def each_dates_rows(
    run: StepRun,
    rows: pd.DataFrame,
    compute: Callable[[pd.DataFrame], Output],
    block_size: int = 120,
) -> Iterator[Output]:
    """`each_date` for a function of one date's rows. It runs in the pool, so it must pickle."""
    by_date = dict(iter(rows.groupby("date")))
    for dates in run.blocks(block_size):
        inputs = [by_date.get(date, rows.iloc[:0]) for date in dates]
        yield _joined(dates, run.pool.map(partial(_attempt, run.step.name, compute), inputs))


def _attempt(step_name: str, compute: Callable[[Input], Output], given: Input) -> Output:
    try:
        return compute(given)
    except NotEnoughData as lack:
        return Output({}, [Finding("info", "skipped", step_name, str(lack))])


def _joined(dates: list[pd.Timestamp], outputs: Iterable[Output]) -> Output:
    frames: dict[Table, list[pd.DataFrame]] = {}
    findings = []
    for date, output in zip(dates, outputs, strict=True):
        for table, frame in output.frames.items():
            frames.setdefault(table, []).append(frame.assign(date=date))
        findings += [replace(finding, date=date) for finding in output.findings]
    joined = {table: pd.concat(parts, ignore_index=True) for table, parts in frames.items()}
    return Output(joined, findings, dates)

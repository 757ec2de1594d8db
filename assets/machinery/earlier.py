"""What a step has already published, for one that need not work it out again."""

import pandas as pd

from assets.machinery.staleness import stale_partitions
from assets.machinery.step import StepRun
from sysrisk_platform.core.tables import Table
from sysrisk_platform.data.cleaning.tables import QUALITY_FINDINGS


def own_rows(run: StepRun, table: Table, date: pd.Timestamp) -> pd.DataFrame | None:
    """The rows of one of the step's partitions, if it has any and they are what it would give now.

    None too if a warning came with them: the rows alone would not repeat it.
    """
    warehouse = run.warehouse
    if date in run.dates or stale_partitions(
        run.step, [date], run.home, warehouse, run.all_settings
    ):
        return None
    own = {"step": [run.step.name], "partition_date": [date.date()]}
    if (warehouse.read(QUALITY_FINDINGS, ["severity"], among=own)["severity"] != "info").any():
        return None
    rows = warehouse.read(table, start=date, end=date)
    return rows if len(rows) else None

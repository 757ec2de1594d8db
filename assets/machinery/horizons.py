"""The last day of an input that a step has any use for."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from resources.warehouse.store import Warehouse
from sysrisk_platform.core.periods import Cadence
from sysrisk_platform.core.tables import Table

Horizon = Callable[[Warehouse], pd.Timestamp | None]

_BEFORE_ALL, _LAST_YEAR = pd.Timestamp("1700-01-01"), 2200


def last_month_end(warehouse: Warehouse) -> pd.Timestamp | None:
    """The end of the last month that the prices complete."""
    span = warehouse.data_span()
    return max(Cadence.MONTHLY.complete_dates(*span), default=None) if span else None


def last_date_of(*tables: Table) -> Horizon:
    """The last `date` in these tables, or the end of their last `year`."""

    def last_date(warehouse: Warehouse, table: Table) -> pd.Timestamp:
        column = table.date_column or "year"
        last = warehouse.read(table, [column])[column].max()
        if pd.isna(last):
            return _BEFORE_ALL
        return last if table.date_column else pd.Timestamp(min(max(last, 1700), _LAST_YEAR), 12, 31)

    return lambda warehouse: max(
        warehouse.memory.recall(table.asset_name, "last date", partial(last_date, warehouse, table))
        for table in tables
    )

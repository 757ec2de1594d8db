"""A column of a daily table as days by firms, without ever holding the table's rows."""

from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa

from resources.warehouse.schema import quoted, sql_name
from resources.warehouse.store import Warehouse
from sysrisk_platform.core.tables import Table

_ROWS_AT_ONCE = 500_000
_LARGEST_KEPT_CELLS = 2_000_000


def read_matrix(
    warehouse: Warehouse, table: Table, column: str, days: pd.DatetimeIndex, firm_ids: pd.Index
) -> pd.DataFrame:
    """NaN where the table has no row, or the row no value."""
    read = partial(_read, warehouse, table, column, days, firm_ids)
    if len(days) * len(firm_ids) > _LARGEST_KEPT_CELLS:
        return read()
    question = column, days.to_numpy().tobytes(), tuple(firm_ids)
    return warehouse.memory.recall(table.asset_name, question, read).copy(deep=False)


def _read(
    warehouse: Warehouse, table: Table, column: str, days: pd.DatetimeIndex, firm_ids: pd.Index
) -> pd.DataFrame:
    values = np.full((len(days), len(firm_ids)), np.nan, order="F")
    axes = {"date": days.to_numpy("datetime64[D]"), "firm_id": pa.array(firm_ids, pa.string())}
    with warehouse.reading() as connection:
        for name, labels in axes.items():
            places = pa.table({name: labels, "place": np.arange(len(labels), dtype=np.int32)})
            connection.register(f"by_{name}", places)
        cells = connection.sql(
            f"SELECT by_date.place, by_firm_id.place, {quoted(column)} FROM {sql_name(table)} "
            "JOIN by_date USING (date) JOIN by_firm_id USING (firm_id) "
            f"WHERE {quoted(column)} IS NOT NULL"
        )
        for batch in cells.to_arrow_reader(_ROWS_AT_ONCE):
            day, firm, value = (each.to_numpy() for each in batch.columns)
            values[day, firm] = value
    return pd.DataFrame(values, days, firm_ids, copy=False)

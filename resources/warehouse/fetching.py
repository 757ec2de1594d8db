"""Turns a query into a frame in key order, with little memory beside the frame's own."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from sysrisk_platform.core.tables import Table
from sysrisk_platform.core.tables.frames import DTYPES

_CELLS_AT_ONCE = 12_000_000
_NULLABLE = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}


def in_key_order(
    fetch: Callable[[Sequence[str]], pa.Table],
    columns: Sequence[str],
    keys: Sequence[str],
    most_rows: int,
) -> pd.DataFrame:
    """`fetch` returns some columns of at most `most_rows` rows, always in the same order.

    Arrow sorts the keys alone, which is several times quicker than DuckDB sorting whole rows.
    """
    width = max(_CELLS_AT_ONCE // max(most_rows, 1), 1)
    groups = [columns[first : first + width] for first in range(0, len(columns), width)]
    rows = fetch([*dict.fromkeys([*groups[0], *keys])])
    order = pc.sort_indices(rows, [(key, "ascending") for key in keys]).to_numpy()
    is_sorted = bool(np.all(order[1:] > order[:-1]))
    parts: list[pd.DataFrame] = []
    for group in groups:
        rows = fetch(group) if parts else rows.select(group)
        parts.append(_frame(rows if is_sorted else rows.take(order)))
    return parts[0] if len(parts) == 1 else pd.concat(parts, axis=1)


def is_too_much_at_once(rows: int, columns: int) -> bool:
    return rows * columns > _CELLS_AT_ONCE


@lru_cache(maxsize=1024)
def no_rows(table: Table, columns: tuple[str, ...]) -> pd.DataFrame:
    """Columns beyond the declared ones are numbers, but for a shared table's `step`."""
    types = {"step": "str"} | {column.name: DTYPES[column.kind] for column in table.columns}
    return pd.DataFrame({name: pd.array([], types.get(name, "float64")) for name in columns})


def _frame(rows: pa.Table) -> pd.DataFrame:
    # Arrow keeps text out of Python objects, which is several times faster.
    return rows.to_pandas(
        date_as_object=False, coerce_temporal_nanoseconds=True, types_mapper=_NULLABLE.get
    )

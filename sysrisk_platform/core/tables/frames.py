"""The pandas types of a table's columns."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from sysrisk_platform.core.tables.declaration import Kind, Table

DTYPES: dict[Kind, str] = {
    "text": "str",
    "number": "float64",
    "integer": "Int64",
    "day": "datetime64[ns]",
    "flag": "boolean",
}


def typed(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    """The frame with the declared type for each declared column that it has."""
    found = dict(zip(frame.columns, frame.dtypes, strict=True))
    # `frame.astype` would copy the columns that are already right, too.
    frame = frame.copy(deep=False)
    for column in table.columns:
        if column.name in found and found[column.name] != (dtype := DTYPES[column.kind]):
            frame[column.name] = frame[column.name].astype(dtype)
    return frame


def completed(table: Table, frame: pd.DataFrame | None = None) -> pd.DataFrame:
    """Exactly the table's columns, typed; those that the frame lacks are empty."""
    frame = pd.DataFrame() if frame is None else frame
    missing = {
        column.name: pd.Series(None, frame.index, DTYPES[column.kind])
        for column in table.columns
        if column.name not in frame.columns
    }
    return typed(table, pd.concat([frame, pd.DataFrame(missing)], axis=1)[table.column_names])


def stacked(table: Table, parts: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """`completed` for many small sets of columns, far quicker than a frame for each.

    A column is an array, or one value for all the rows of its set.
    """
    lengths = [max(np.size(part[name]) for name in table.key_names) for part in parts]
    columns = {}
    for column in table.columns if parts else ():
        blank = {"text": None, "day": np.datetime64("NaT")}.get(column.kind, np.nan)
        values = (part.get(column.name, blank) for part in parts)
        columns[column.name] = np.concatenate(list(map(np.broadcast_to, values, lengths)))
    return completed(table, pd.DataFrame(columns))

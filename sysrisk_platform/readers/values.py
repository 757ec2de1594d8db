"""Parses a sheet's cells into a table's typed columns."""

import numpy as np
import pandas as pd

from sysrisk_platform.errors import InputError
from sysrisk_platform.readers.files import Sheet
from sysrisk_platform.tables import Column, Table
from sysrisk_platform.tables.frames import completed

_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_EXPECTED = {
    "day": "a date such as 2008-12-31",
    "number": "a number such as 1234.5",
    "integer": "a whole number",
    "flag": "true or false",
}


def parse_table(table: Table, sheet: Sheet) -> pd.DataFrame:
    """The table's columns. A row without any value is dropped."""
    cells = sheet.cells.rename(columns=str.lower)
    if table.name == "gsib_denominators" and "currency" not in cells:
        cells = cells.assign(currency="USD")
    for column in table.columns:
        if (column.required or column in table.key) and column.name not in cells:
            raise InputError(
                f"{sheet.source}: the column '{column.name}' is missing; the header has "
                f"{', '.join(cells.columns[:12])}. Add or rename it."
            )
    parsed = {c.name: _parse(c, cells[c.name], sheet) for c in table.columns if c.name in cells}
    frame = pd.DataFrame(parsed).dropna(how="all")
    for key in table.key_names:
        if frame[key].isna().any():
            row = frame.index[frame[key].isna()][0]
            raise InputError(f"{sheet.source}, row {row}: '{key}' is empty. Fill it in.")
    if table.name != "firms":
        frame = frame.dropna(how="all", subset=frame.columns.difference(table.key_names))
    return completed(table, frame.assign(source_file=sheet.source))


def _parse(column: Column, cells: pd.Series, sheet: Sheet) -> pd.Series:
    text = cells.astype("str").str.strip().replace("", np.nan)
    if column.kind == "text":
        return text
    if column.kind == "day":
        values = pd.to_datetime(text.str.slice(0, 10), format="%Y-%m-%d", errors="coerce")
    elif column.kind == "flag":
        values = text.str.lower().str.removesuffix(".0").map(_FLAGS)
    else:
        values = pd.to_numeric(text, errors="coerce").replace([np.inf, -np.inf], np.nan)
        values = values.where(values % 1 == 0) if column.kind == "integer" else values
    unread = text[values.isna() & text.notna()]
    if len(unread):
        raise InputError(
            f"{sheet.source}, row {unread.index[0]}, column '{column.name}': cannot read "
            f"{unread.iloc[0]!r}. Write {_EXPECTED[column.kind]}."
        )
    return values

"""What each partition was computed from, and what the tables hold now."""

import numpy as np
import pandas as pd

from resources.schema import quoted, sql_name, stored_columns
from resources.warehouse import Warehouse
from sysrisk_platform.tables import Table


def recorded_fingerprints(warehouse: Warehouse, step: str) -> dict[pd.Timestamp, str]:
    """The fingerprint of each published partition of a step."""
    rows = warehouse.query("SELECT date, fingerprint FROM meta.partitions WHERE step = ?", [step])
    return dict(zip(rows["date"], rows["fingerprint"], strict=True))


def daily_digests(warehouse: Warehouse, table: Table) -> pd.DataFrame:
    """For each day on which rows became known, the sum of their hashes modulo 2**64.

    `figures` leaves out descriptive columns; `everything` does not. Sums ignore row order,
    and add up to the digest of any span of days.
    """
    if table.asset_name not in warehouse.digests:
        warehouse.digests[table.asset_name] = _compute_digests(warehouse, table)
    return warehouse.digests[table.asset_name]


def _compute_digests(warehouse: Warehouse, table: Table) -> pd.DataFrame:
    descriptive = {column.name for column in table.columns if column.descriptive}
    always = "DATE '1700-01-01'"
    day = f"coalesce({quoted(table.date_column)}, {always})" if table.date_column else always
    with warehouse.reading() as connection:
        columns = stored_columns(connection)[table.schema, table.name]
        everything = [name for name in columns if name != "source_file"]
        figures = [name for name in columns if name not in descriptive]
        digests = connection.execute(
            f"SELECT {day} AS known, {_hash_sum(figures)} AS figures, "
            f"{_hash_sum(everything)} AS everything FROM {sql_name(table)} GROUP BY 1 ORDER BY 1"
        ).df()
    return digests.astype(
        {"known": "datetime64[ns]", "figures": np.uint64, "everything": np.uint64}
    )


def _hash_sum(columns: list[str]) -> str:
    # The outer hash mixes the columns, so that two rows swapping values change the sum.
    row = f"hash(hash({', '.join(map(quoted, columns))}))"
    return f"(sum({row}) % 18446744073709551616)::UBIGINT"

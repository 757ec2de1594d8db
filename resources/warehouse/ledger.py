"""What each partition was computed from, and what the tables hold now."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from resources.warehouse.schema import columns_of, quoted, sql_name
from resources.warehouse.store import Warehouse
from sysrisk_platform.core.tables import Table

# A vendor may put a series on a new base at any time, and no result depends on the base. So the
# figures of these tables are digested as returns and ratios, without their last digits.
_FREE_OF_BASE = {
    "clean_prices": {
        "price": "NULL",
        "shares_outstanding": "NULL",
        "log_return": "round(log_return * 1e9) + 0.0",
        "log_range": "round(log_range * 1e9)",
        "market_cap": "round(ln(nullif(market_cap, 0)) * 1e8) + 0.0",
        "volume": "coalesce(volume / nullif(shares_outstanding, 0), volume)::FLOAT",
    },
    "clean_indexes": {
        "level": "round(level / lag(level) OVER (PARTITION BY index_id ORDER BY date) * 1e9)"
    },
}


@dataclass(frozen=True)
class Provenance:
    """What produced a set of partitions. Settings and versions cover the upstream steps too."""

    step: str
    run_id: str
    settings: str
    code_version: str


def ledger_of(step: str) -> str:
    """The name in the warehouse's memory of a step's part of the ledger."""
    return f"ledger of {step}"


def recorded_fingerprints(warehouse: Warehouse, step: str) -> dict[pd.Timestamp, str]:
    """The fingerprint of each published partition of a step."""

    def read() -> dict[pd.Timestamp, str]:
        sql = "SELECT date, fingerprint FROM meta.partitions WHERE step = ?"
        rows = warehouse.query(sql, [step])
        return dict(zip(rows["date"], rows["fingerprint"].tolist(), strict=True))

    return warehouse.memory.recall(ledger_of(step), "fingerprints", read)


def ledger_state(warehouse: Warehouse) -> str:
    """Changes with every load and every publication."""
    sql = "SELECT count(*), max(computed_at), (SELECT max(delivery_id) FROM meta.deliveries)"
    return warehouse.query(f"{sql} FROM meta.partitions").to_csv(header=False, index=False).strip()


def table_version(warehouse: Warehouse, table: Table, last_day: pd.Timestamp | None = None) -> str:
    """A digest of all of a table's rows, or of those known by a day."""
    digests = daily_digests(warehouse, table)
    seen = digests[digests["known"] <= last_day] if last_day else digests
    return f"{seen['everything'].to_numpy().sum():016x}"


def daily_digests(warehouse: Warehouse, table: Table) -> pd.DataFrame:
    """For each day on which rows became known, the sum of their hashes modulo 2**64.

    `figures` leaves out descriptive columns; `everything` does not. Sums ignore row order,
    and add up to the digest of any span of days.
    """
    compute = partial(_compute_digests, warehouse, table)
    return warehouse.memory.recall(table.asset_name, "digests", compute)


def _compute_digests(warehouse: Warehouse, table: Table) -> pd.DataFrame:
    descriptive = {column.name for column in table.columns if column.descriptive}
    always = "DATE '1700-01-01'"
    day = f"coalesce({quoted(table.date_column)}, {always})" if table.date_column else always
    with warehouse.reading() as connection:
        columns = columns_of(connection, table)
        everything = [quoted(name) for name in columns if name != "source_file"]
        rewritten = _FREE_OF_BASE.get(table.asset_name, {})
        figures = [rewritten.get(name, quoted(name)) for name in columns if name not in descriptive]
        rows = (
            f"SELECT {day} AS known, {_row_hash(figures)} AS figures, "
            f"{_row_hash(everything)} AS everything FROM {sql_name(table)}"
        )
        digests = connection.execute(
            f"SELECT known, (sum(figures) % {2**64})::UBIGINT AS figures, "
            f"(sum(everything) % {2**64})::UBIGINT AS everything "
            f"FROM ({rows}) GROUP BY 1 ORDER BY 1"
        ).df()
    return digests.astype(
        {"known": "datetime64[ns]", "figures": np.uint64, "everything": np.uint64}
    )


def _row_hash(expressions: list[str]) -> str:
    # The outer hash mixes the columns, so that two rows swapping values change the sum.
    return f"hash(hash({', '.join(expressions)}))"

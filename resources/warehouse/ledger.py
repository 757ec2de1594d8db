"""What each partition was computed from, and what the tables hold now."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from resources.warehouse.schema import quoted, sql_name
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


@dataclass(frozen=True)
class Digests:
    """For each day on which rows became `known`, the sum of their hashes modulo 2**64.

    `figures` leaves out descriptive columns; `everything` does not. Sums ignore row order,
    and add up to the digest of any span of days.
    """

    known: np.ndarray
    figures: np.ndarray
    everything: np.ndarray

    def total(self, last_day: pd.Timestamp | None = None) -> np.uint64:
        end = self.known.searchsorted(last_day.to_datetime64(), "right") if last_day else None
        return self.everything[:end].sum()


def ledger_of(step: str) -> str:
    """The name in the warehouse's memory of a step's part of the ledger."""
    return f"ledger of {step}"


def recorded_fingerprints(warehouse: Warehouse, step: str) -> dict[pd.Timestamp, str]:
    """The fingerprint of each published partition of a step."""

    def read() -> dict[pd.Timestamp, str]:
        sql = "SELECT date, fingerprint FROM meta.partitions WHERE step = ?"
        with warehouse.reading() as connection:
            days, marks = connection.sql(sql, params=[step]).to_arrow_table().columns
        return dict(zip(pd.DatetimeIndex(days.to_numpy()), marks.to_pylist(), strict=True))

    return warehouse.memory.recall(ledger_of(step), "fingerprints", read)


def ledger_state(warehouse: Warehouse) -> str:
    """Changes with every load and every publication."""
    sql = "SELECT count(*), max(computed_at), (SELECT max(delivery_id) FROM meta.deliveries)"
    return warehouse.query(f"{sql} FROM meta.partitions").to_csv(header=False, index=False).strip()


def table_version(warehouse: Warehouse, table: Table, last_day: pd.Timestamp | None = None) -> str:
    """A digest of all of a table's rows, or of those known by a day."""
    return f"{daily_digests(warehouse, table).total(last_day):016x}"


def daily_digests(warehouse: Warehouse, table: Table) -> Digests:
    compute = partial(_compute_digests, warehouse, table)
    return warehouse.memory.recall(table.asset_name, "digests", compute)


def known_day(table: Table) -> str:
    """SQL for the day on which a row became known."""
    always = "DATE '1700-01-01'"
    return f"coalesce({quoted(table.date_column)}, {always})" if table.date_column else always


def row_hash(expressions: Iterable[str]) -> str:
    # The outer hash mixes the columns, so that two rows swapping values change the sum.
    return f"hash(hash({', '.join(expressions)}))"


def _compute_digests(warehouse: Warehouse, table: Table) -> Digests:
    columns, count = warehouse.shape(table)
    if not count:
        return Digests(np.empty(0, "datetime64[ns]"), *np.empty((2, 0), np.uint64))
    descriptive = {column.name for column in table.columns if column.descriptive}
    everything = [quoted(name) for name in columns if name != "source_file"]
    rewritten = _FREE_OF_BASE.get(table.asset_name, {})
    figures = [rewritten.get(name, quoted(name)) for name in columns if name not in descriptive]
    rows = (
        f"SELECT {known_day(table)} AS known, {row_hash(figures)} AS figures, "
        f"{row_hash(everything)} AS everything FROM {sql_name(table)}"
    )
    with warehouse.reading() as connection:
        digests = connection.sql(
            f"SELECT known, (sum(figures) % {2**64})::UBIGINT, "
            f"(sum(everything) % {2**64})::UBIGINT FROM ({rows}) GROUP BY 1 ORDER BY 1"
        ).to_arrow_table()
    days, *sums = digests.columns
    return Digests(days.to_numpy().astype("datetime64[ns]"), *(each.to_numpy() for each in sums))

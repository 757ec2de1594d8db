"""Publishes a step's rows, findings and ledger entries in one transaction."""

from collections.abc import Mapping, Sequence

import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection

from resources.warehouse import restatements
from resources.warehouse.ledger import Provenance, known_day, ledger_of, row_hash
from resources.warehouse.schema import columns_of, ensure_columns, quoted, sql_name
from resources.warehouse.store import Warehouse
from sysrisk_platform.core.periods import Cadence
from sysrisk_platform.core.tables import Table
from sysrisk_platform.core.tables.declaration import SQL_TYPES
from sysrisk_platform.core.tables.operations import PROVENANCE, RESTATEMENTS
from sysrisk_platform.data.cleaning.tables import QUALITY_FINDINGS

# The ledger's date for a step without partitions.
WHOLE = pd.Timestamp("2200-01-01")
GATE_REFUSED = "gate_refused"

_FEW_ROWS = 20_000


def publish(
    warehouse: Warehouse,
    provenance: Provenance,
    fingerprints: Mapping[pd.Timestamp, str],
    frames: Mapping[Table, pd.DataFrame],
    findings: pd.DataFrame,
    cadence: Cadence = Cadence.MONTHLY,
) -> None:
    """Replace the partitions that `fingerprints` names: all of the rows, if it names WHOLE."""
    dates = list(fingerprints)
    quarter_end = "last_day(date_trunc('quarter', date) + INTERVAL 2 MONTH)"
    partition = quarter_end if cadence is Cadence.QUARTERLY else "date"
    written = [table.asset_name for table in (*frames, QUALITY_FINDINGS, RESTATEMENTS, PROVENANCE)]
    with warehouse.transaction([*written, ledger_of(provenance.step)]) as connection:
        for table, frame in frames.items():
            ensure_columns(connection, table)
            if table.name in restatements.WATCHED:
                changes = restatements.changes(connection, table, frame, dates, provenance)
                insert(connection, sql_name(RESTATEMENTS), changes)
            _replace(connection, table, frame, provenance.step, partition, dates)
        _replace(connection, QUALITY_FINDINGS, findings, provenance.step, "partition_date", dates)
        _record(connection, provenance, fingerprints)


def record_refusal(warehouse: Warehouse, step: str, findings: pd.DataFrame) -> None:
    """Keep a gate's reasons on record until the partitions are published."""
    with warehouse.transaction([QUALITY_FINDINGS.asset_name]) as connection:
        connection.execute(
            "DELETE FROM quality_findings WHERE step = ? AND check_name = ?", [step, GATE_REFUSED]
        )
        insert(connection, sql_name(QUALITY_FINDINGS), findings.assign(step=step))


def clear_refusal(warehouse: Warehouse, current: Mapping[str, Sequence[pd.Timestamp]]) -> bool:
    """Withdraw the refusals of partitions, by step, that are current again. Tells if any was."""
    partition = f"coalesce(partition_date, DATE '{WHOLE:%Y-%m-%d}')"
    refused = f"FROM quality_findings WHERE check_name = '{GATE_REFUSED}'"
    found = warehouse.query(f"SELECT DISTINCT step, {partition} {refused}").itertuples(index=False)
    mended = [(step, date.date()) for step, date in found if date in current.get(step, ())]
    if mended:
        with warehouse.transaction([QUALITY_FINDINGS.asset_name]) as connection:
            connection.executemany(f"DELETE {refused} AND step = ? AND {partition} = ?", mended)
    return bool(mended)


def insert(connection: DuckDBPyConnection, table_name: str, frame: pd.DataFrame) -> None:
    if frame.empty:
        return
    register(connection, "new_rows", frame)
    connection.execute(f"INSERT INTO {table_name} BY NAME FROM new_rows")
    connection.unregister("new_rows")


def register(connection: DuckDBPyConnection, name: str, frame: pd.DataFrame) -> None:
    """Show a frame to SQL, with NaN as NULL."""
    connection.register(name, pa.Table.from_pandas(frame, preserve_index=False))


def _replace(
    connection: DuckDBPyConnection,
    table: Table,
    frame: pd.DataFrame,
    step: str,
    partition: str,
    dates: Sequence[pd.Timestamp],
) -> None:
    is_long_history = table.date_column and not table.shared and len(frame) > _FEW_ROWS
    if WHOLE in dates and is_long_history and set(frame) == set(columns_of(connection, table)):
        _replace_from_first_change(connection, table, frame)
        return
    conditions: dict[str, object] = {}
    if table.shared:
        conditions["step = ?"] = step
        frame = frame.assign(step=step)
    if WHOLE not in dates:
        conditions[f"{partition} IN (SELECT unnest(?))"] = [date.date() for date in dates]
    where = " AND ".join(conditions) or "true"
    connection.execute(f"DELETE FROM {sql_name(table)} WHERE {where}", list(conditions.values()))
    insert(connection, sql_name(table), frame)


def _replace_from_first_change(
    connection: DuckDBPyConnection, table: Table, rows: pd.DataFrame
) -> None:
    """A new week leaves most days as they were, and hashing them is quicker than writing them."""
    name, day = sql_name(table), known_day(table)
    hashed = row_hash(f"{quoted(c.name)}::{SQL_TYPES[c.kind]}" for c in table.columns)
    old, new = (
        f"(SELECT {day}::DATE AS day, sum({hashed}) AS digest FROM {source} GROUP BY 1)"
        for source in (name, "new_rows")
    )
    register(connection, "new_rows", rows)
    (first_changed,) = connection.execute(
        f"SELECT min(day) FROM {old} AS old FULL JOIN {new} AS new USING (day) "
        "WHERE old.digest IS DISTINCT FROM new.digest"
    ).fetchall()[0]
    if first_changed:
        since = f"WHERE {day}::DATE >= ?"
        connection.execute(f"DELETE FROM {name} {since}", [first_changed])
        connection.execute(f"INSERT INTO {name} BY NAME FROM new_rows {since}", [first_changed])
    connection.unregister("new_rows")


def _record(
    connection: DuckDBPyConnection, provenance: Provenance, fingerprints: Mapping[pd.Timestamp, str]
) -> None:
    connection.execute(
        "DELETE FROM meta.partitions WHERE step = ? AND date IN (SELECT unnest(?))",
        [provenance.step, [date.date() for date in fingerprints]],
    )
    (delivery,) = connection.execute("SELECT max(delivery_id) FROM meta.deliveries").fetchall()[0]
    entries = pd.DataFrame({"date": list(fingerprints), "fingerprint": list(fingerprints.values())})
    now = pd.Timestamp.now("UTC").tz_localize(None)
    entries = entries.assign(**vars(provenance), computed_at=now, delivery_id=delivery)
    insert(connection, "meta.partitions", entries)

"""Merges deliveries into the raw tables, and keeps each replaced value on record."""

from collections import Counter

import pandas as pd
from duckdb import DuckDBPyConnection

from resources.publishing import insert, register
from resources.schema import quoted, sql_name, stored_columns
from resources.warehouse import Warehouse
from sysrisk_platform.errors import InputError
from sysrisk_platform.findings import findings_frame
from sysrisk_platform.readers import Delivery
from sysrisk_platform.tables import Table, all_tables
from sysrisk_platform.tables.clean import QUALITY_FINDINGS
from sysrisk_platform.tables.declaration import SQL_TYPES

LOAD_STEP = "load"


def require_prices(warehouse: Warehouse, delivery: Delivery) -> None:
    """Refuse a first delivery that has no prices."""
    if not delivery.firms_with_prices() and warehouse.data_span() is None:
        raise InputError(
            f"{', '.join(delivery.files[:3])}: no prices. Add a table named prices, "
            "with the columns date, firm_id and price."
        )


def is_latest(warehouse: Warehouse, delivery: Delivery) -> bool:
    """Whether the last delivery loaded held the same rows."""
    latest = warehouse.query("SELECT arg_max(digest, delivery_id) FROM meta.deliveries")
    return bool(latest.iloc[0, 0] is not pd.NA and latest.iloc[0, 0] == delivery.digest)


def displaces_demo(warehouse: Warehouse, delivery: Delivery) -> bool:
    """Whether the home holds only the default simulated world, and other firms have arrived."""
    origins = set(warehouse.query("SELECT origin FROM meta.deliveries")["origin"])
    arriving = delivery.firms_with_prices()
    if origins != {"demo"} or not arriving:
        return False
    present = set(warehouse.query("SELECT DISTINCT firm_id FROM raw.prices")["firm_id"])
    return delivery.origin == "simulated" or present.isdisjoint(arriving)


def load(warehouse: Warehouse, delivery: Delivery) -> Counter[str]:
    """Merge a delivery, whole or not at all. Returns the rows added or changed in each table."""
    start_afresh = displaces_demo(warehouse, delivery)
    changed: Counter[str] = Counter()
    with warehouse.transaction() as connection:
        if start_afresh:
            _empty_tables(connection)
        (delivery_id,) = connection.execute(
            "INSERT INTO meta.deliveries BY NAME SELECT coalesce(max(delivery_id), 0) + 1 AS "
            "delivery_id, ? AS loaded_at, ? AS origin, ? AS files, ? AS digest "
            "FROM meta.deliveries RETURNING delivery_id",
            [
                pd.Timestamp.now("UTC").tz_localize(None),
                delivery.origin,
                delivery.files,
                delivery.digest,
            ],
        ).fetchall()[0]
        for table, frame in delivery.batches:
            changed[table.name] += _merge(connection, table, frame, delivery_id)
        _add_findings(connection, delivery)
    warehouse.digests.clear()
    return changed


def _empty_tables(connection: DuckDBPyConnection) -> None:
    ours = {(table.schema, table.name) for table in all_tables().values()}
    for schema, name in stored_columns(connection):
        if (schema, name) in ours or (schema == "meta" and name != "format"):
            connection.execute(f"DELETE FROM {schema}.{quoted(name)}")


def _add_findings(connection: DuckDBPyConnection, delivery: Delivery) -> None:
    findings = findings_frame(dict.fromkeys(delivery.findings))
    known = connection.execute("SELECT message FROM quality_findings WHERE step = ?", [LOAD_STEP])
    new = findings[~findings["message"].isin([message for (message,) in known.fetchall()])]
    insert(connection, sql_name(QUALITY_FINDINGS), new.assign(step=LOAD_STEP))


def _merge(connection: DuckDBPyConnection, table: Table, frame: pd.DataFrame, delivery: int) -> int:
    """An empty cell leaves the stored value alone; any other replaces it."""
    name = sql_name(table)
    keys = [quoted(key) for key in table.key_names]
    values = [column.name for column in table.values if column.name != "source_file"]
    same_key = " AND ".join(f"old.{key} = new.{key}" for key in keys)
    cast = ", ".join(
        f"{quoted(c.name)}::{SQL_TYPES[c.kind]} AS {quoted(c.name)}" for c in table.columns
    )
    differs = " OR ".join(
        f"(new.{v} IS NOT NULL AND new.{v} IS DISTINCT FROM old.{v})" for v in map(quoted, values)
    )
    register(connection, "delivered", frame)
    connection.execute(
        f"CREATE OR REPLACE TEMP TABLE changes AS SELECT new.* FROM (SELECT {cast} FROM delivered) "
        f"AS new LEFT JOIN {name} AS old ON {same_key} WHERE old.{keys[0]} IS NULL OR {differs}"
    )
    connection.unregister("delivered")
    row_key = f"concat_ws(', ', {', '.join(f'new.{key}' for key in keys)})"
    for value in values:
        column = quoted(value)
        connection.execute(
            f"INSERT INTO meta.replaced_values SELECT ?, ?, {row_key}, ?, old.{column}::VARCHAR, "
            f"new.{column}::VARCHAR, old.source_file, new.source_file FROM changes AS new "
            f"JOIN {name} AS old ON {same_key} WHERE new.{column} <> old.{column}",
            [delivery, table.name, value],
        )
    updates = ", ".join(
        f"{v} = coalesce(new.{v}, old.{v})" for v in map(quoted, [*values, "source_file"])
    )
    connection.execute(f"UPDATE {name} AS old SET {updates} FROM changes AS new WHERE {same_key}")
    connection.execute(
        f"INSERT INTO {name} BY NAME SELECT new.* FROM changes AS new "
        f"ANTI JOIN {name} AS old ON {same_key}"
    )
    (count,) = connection.execute("SELECT count(*) FROM changes").fetchall()[0]
    connection.execute("DROP TABLE changes")
    return count

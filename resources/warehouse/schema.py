"""The warehouse's SQL schema and its format version."""

from collections.abc import Sequence
from pathlib import Path

from duckdb import DuckDBPyConnection

from sysrisk_platform.core.errors import InputError
from sysrisk_platform.core.tables import Table, all_tables
from sysrisk_platform.core.tables.declaration import SQL_TYPES
from sysrisk_platform.core.tables.operations import PROVENANCE

FORMAT_VERSION = 1

# New tables and columns need no new format. Anything else raises FORMAT_VERSION, and adds here,
# under the format that it leaves, the SQL that leads to the next.
MIGRATIONS: dict[int, str] = {}

_BOOKKEEPING = {
    "format": "version INTEGER",
    "deliveries": "delivery_id BIGINT, loaded_at TIMESTAMP, origin VARCHAR, files VARCHAR[], "
    "digest VARCHAR, first_changed DATE",
    "replaced_values": "delivery_id BIGINT, table_name VARCHAR, row_key VARCHAR, "
    "column_name VARCHAR, old_value VARCHAR, new_value VARCHAR, old_source_file VARCHAR, "
    "new_source_file VARCHAR",
    "rescalings": "delivery_id BIGINT, table_name VARCHAR, series_id VARCHAR, "
    "column_name VARCHAR, first_day DATE, last_day DATE, factor DOUBLE",
    "permnos": "permno VARCHAR, firm_id VARCHAR",
    "alerts": "date DATE, firm_id VARCHAR, posted_at TIMESTAMP",
    "partitions": "step VARCHAR, date DATE, fingerprint VARCHAR, computed_at TIMESTAMP, "
    "run_id VARCHAR, delivery_id BIGINT, settings VARCHAR, code_version VARCHAR",
}
_VIEWS = {
    PROVENANCE: """
        SELECT nullif(p.date, DATE '2200-01-01') AS date, p.step,
            strftime(p.computed_at, '%Y-%m-%d %H:%M:%S') AS computed_at, p.run_id, p.code_version,
            (SELECT string_agg(array_to_string(d.files, '; '), '; ' ORDER BY d.delivery_id)
                FROM meta.deliveries AS d
                WHERE d.delivery_id <= p.delivery_id AND d.first_changed <= p.date) AS input_files,
            p.settings
        FROM meta.partitions AS p"""
}


def quoted(identifier: str) -> str:
    return '"' + identifier.replace('"', '""') + '"'


def sql_name(table: Table) -> str:
    return f"{table.schema}.{quoted(table.name)}"


def stored_columns(connection: DuckDBPyConnection) -> dict[tuple[str, str], list[str]]:
    """The columns of every table in the file, by (schema, name)."""
    rows = connection.execute(
        "SELECT schema_name, table_name, list(column_name ORDER BY column_index) "
        "FROM duckdb_columns() WHERE NOT internal AND database_name = current_database() "
        "GROUP BY ALL"
    ).fetchall()
    return {(schema, name): columns for schema, name, columns in rows}


def columns_of(connection: DuckDBPyConnection, table: Table) -> list[str]:
    """The stored columns of one table. Far quicker than asking for the whole catalog."""
    return connection.sql(f"FROM {sql_name(table)}").columns


def as_declared(table: Table, stored: Sequence[str]) -> str:
    """SQL for a table with every declared column, though an older release's file may lack some."""
    source = f"*, {{}} FROM {sql_name(table)}" if stored else "{} WHERE false"
    types = _column_types(table)
    absent = [f"NULL::{kind} AS {quoted(c)}" for c, kind in types.items() if c not in stored]
    return f"(SELECT {source.format(', '.join(absent))})" if absent else sql_name(table)


def check_format(connection: DuckDBPyConnection, file: Path) -> None:
    """Refuse a file that this release must not touch."""
    tables = stored_columns(connection)
    if not tables:
        return
    if ("meta", "format") not in tables:
        raise InputError(f"{file}: not a sysrisk warehouse. Move it, or choose another --home.")
    if (version := _format_of(connection)) > FORMAT_VERSION:
        raise InputError(
            f"{file}: written in format {version} by a newer sysrisk; this release reads "
            f"format {FORMAT_VERSION}. Upgrade sysrisk."
        )


def is_current(connection: DuckDBPyConnection) -> bool:
    """Whether the file has this release's format, with every table and column."""
    stored = stored_columns(connection)
    lacks = any(types.keys() - set(stored.get(name, ())) for name, types in _layout().items())
    return not lacks and _format_of(connection) == FORMAT_VERSION


def upgrade(connection: DuckDBPyConnection) -> None:
    """Migrate the file step by step, and create what it lacks. Call inside a transaction."""
    if ("meta", "format") in stored_columns(connection):
        for version in range(_format_of(connection), FORMAT_VERSION):
            connection.execute(MIGRATIONS[version])
    connection.execute("CREATE SCHEMA IF NOT EXISTS raw; CREATE SCHEMA IF NOT EXISTS meta")
    stored, views = stored_columns(connection), {(view.schema, view.name) for view in _VIEWS}
    for (schema, name), types in _layout().items():
        if (schema, name) not in views:
            _ensure(connection, f"{schema}.{quoted(name)}", types, stored.get((schema, name)))
    for view, query in _VIEWS.items():
        connection.execute(f"CREATE OR REPLACE VIEW {sql_name(view)} AS {query}")
    connection.execute("DELETE FROM meta.format")
    connection.execute("INSERT INTO meta.format VALUES (?)", [FORMAT_VERSION])


def data_tables() -> list[str]:
    """The SQL name of every table that holds data or its history."""
    others = {("meta", "format"), *((view.schema, view.name) for view in _VIEWS)}
    return [f"{schema}.{quoted(name)}" for schema, name in _layout().keys() - others]


def ensure_columns(connection: DuckDBPyConnection, table: Table) -> None:
    """Add the columns that settings have given a table. Nothing is ever dropped."""
    _ensure(connection, sql_name(table), _column_types(table), columns_of(connection, table))


def _ensure(
    connection: DuckDBPyConnection, name: str, types: dict[str, str], stored: list[str] | None
) -> None:
    missing = [f"{quoted(c)} {kind}" for c, kind in types.items() if c not in (stored or ())]
    if stored is None:
        connection.execute(f"CREATE TABLE {name} ({', '.join(missing)})")
        return
    for column in missing:
        connection.execute(f"ALTER TABLE {name} ADD COLUMN {column}")


def _layout() -> dict[tuple[str, str], dict[str, str]]:
    """The SQL type of each column, by (schema, table)."""
    layout = {
        ("meta", name): dict(column.split() for column in columns.split(", "))
        for name, columns in _BOOKKEEPING.items()
    }
    return layout | {(t.schema, t.name): _column_types(t) for t in all_tables().values()}


def _column_types(table: Table) -> dict[str, str]:
    types = {column.name: SQL_TYPES[column.kind] for column in table.columns}
    return types | {"step": "VARCHAR"} if table.shared else types


def _format_of(connection: DuckDBPyConnection) -> int:
    return connection.execute("SELECT max(version) FROM meta.format").fetchall()[0][0]

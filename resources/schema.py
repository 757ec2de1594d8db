"""The warehouse's SQL schema and its format version."""

from pathlib import Path

from duckdb import DuckDBPyConnection

from sysrisk_platform.errors import InputError
from sysrisk_platform.tables import Table, all_tables
from sysrisk_platform.tables.declaration import SQL_TYPES

FORMAT_VERSION = 1

_BOOKKEEPING = """
CREATE SCHEMA IF NOT EXISTS raw;
CREATE SCHEMA IF NOT EXISTS meta;
CREATE TABLE IF NOT EXISTS meta.format (version INTEGER);
CREATE TABLE IF NOT EXISTS meta.deliveries (
    delivery_id BIGINT, loaded_at TIMESTAMP, origin VARCHAR, files VARCHAR[], digest VARCHAR);
CREATE TABLE IF NOT EXISTS meta.replaced_values (
    delivery_id BIGINT, table_name VARCHAR, row_key VARCHAR, column_name VARCHAR,
    old_value VARCHAR, new_value VARCHAR, old_source_file VARCHAR, new_source_file VARCHAR);
CREATE TABLE IF NOT EXISTS meta.partitions (
    step VARCHAR, date DATE, fingerprint VARCHAR, computed_at TIMESTAMP, run_id VARCHAR,
    delivery_id BIGINT, settings VARCHAR, code_version VARCHAR);
"""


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


def check_format(connection: DuckDBPyConnection, file: Path) -> None:
    """Refuse a file that this release must not touch."""
    tables = stored_columns(connection)
    if not tables:
        return
    if ("meta", "format") not in tables:
        raise InputError(f"{file}: not a sysrisk warehouse. Move it, or choose another --home.")
    (version,) = connection.execute("SELECT max(version) FROM meta.format").fetchall()[0]
    if version > FORMAT_VERSION:
        raise InputError(
            f"{file}: written in format {version} by a newer sysrisk; this release reads "
            f"format {FORMAT_VERSION}. Upgrade sysrisk."
        )


def create_schema(connection: DuckDBPyConnection) -> None:
    """Create whatever the file lacks. Call inside a transaction."""
    stored = stored_columns(connection)
    if ("meta", "format") not in stored:
        connection.execute(_BOOKKEEPING)
        connection.execute("INSERT INTO meta.format VALUES (?)", [FORMAT_VERSION])
    for table in all_tables().values():
        ensure_table(connection, table, stored.get((table.schema, table.name)))


def ensure_table(connection: DuckDBPyConnection, table: Table, stored: list[str] | None) -> None:
    """Create a table, or add the columns that it lacks. Nothing is ever dropped."""
    types = {column.name: SQL_TYPES[column.kind] for column in table.columns}
    if table.shared:
        types["step"] = "VARCHAR"
    missing = [
        f"{quoted(name)} {kind}" for name, kind in types.items() if name not in (stored or ())
    ]
    if stored is None:
        connection.execute(f"CREATE TABLE {sql_name(table)} ({', '.join(missing)})")
        return
    for column in missing:
        connection.execute(f"ALTER TABLE {sql_name(table)} ADD COLUMN {column}")

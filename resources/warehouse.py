"""The DuckDB file. Connections are short, so that other processes can read between them."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
from duckdb import DuckDBPyConnection
from filelock import FileLock, Timeout

from resources.schema import check_format, create_schema, quoted, sql_name
from sysrisk_platform.errors import InputError, SysriskError
from sysrisk_platform.tables import Table
from sysrisk_platform.tables.frames import typed

_PATIENCE_SECONDS = 30
_CONFIG: dict[str, Any] = {
    "storage_compatibility_version": "v1.0.0",
    "autoinstall_known_extensions": False,
}


class Warehouse:
    """Reads and writes `warehouse.duckdb`. Writers hold `exclusive()`."""

    def __init__(self, file: Path) -> None:
        self.file = file
        # Digests of tables, which only hold while this process is the one writer.
        self.digests: dict[str, pd.DataFrame] = {}
        self._format_checked = False

    @contextmanager
    def exclusive(self, wait_seconds: float = -1) -> Iterator[None]:
        """Be the home's one writer, with the schema in place. Re-entrant; -1 waits for ever."""
        lock = FileLock(self.file.with_name(".writer.lock"), is_singleton=True)
        try:
            lock.acquire(timeout=wait_seconds)
        except Timeout:
            raise SysriskError(
                f"{self.file.parent}: another run is updating this home. Try again when it ends."
            ) from None
        try:
            if lock.lock_counter == 1:
                self.digests.clear()
                with self.transaction() as connection:
                    create_schema(connection)
            yield
        finally:
            lock.release()

    @contextmanager
    def transaction(self) -> Iterator[DuckDBPyConnection]:
        """All of the block's writes, or none."""
        with self._connect(read_only=False) as connection:
            connection.begin()
            yield connection
            connection.commit()

    @contextmanager
    def reading(self) -> Iterator[DuckDBPyConnection]:
        if not self.file.exists():
            raise InputError(f"{self.file}: no results yet. Run `sysrisk run`, or name a --home.")
        with self._connect(read_only=True) as connection:
            yield connection

    def query(self, sql: str, parameters: Sequence[object] = ()) -> pd.DataFrame:
        with self.reading() as connection:
            return connection.execute(sql, list(parameters)).df()

    def read(
        self,
        table: Table,
        columns: Sequence[str] | None = None,
        start: pd.Timestamp | None = None,
        end: pd.Timestamp | None = None,
    ) -> pd.DataFrame:
        """A table in key order, limited to the rows known from `start` to `end`."""
        bounds = {">=": start, "<=": end} if table.date_column else {}
        limits = {sign: day.date() for sign, day in bounds.items() if day is not None}
        where = " AND ".join(f"{quoted(str(table.date_column))} {sign} ?" for sign in limits)
        selected = ", ".join(map(quoted, columns)) if columns else "*"
        order = ", ".join(map(quoted, table.key_names)) or "ALL"
        sql = f"SELECT {selected} FROM {sql_name(table)} WHERE {where or 'true'} ORDER BY {order}"
        with self.reading() as connection:
            # Arrow keeps text out of Python objects, which is several times faster.
            rows = connection.sql(sql, params=list(limits.values())).to_arrow_table()
        return typed(table, rows.to_pandas(date_as_object=False, self_destruct=True))

    def row_count(self, table: Table) -> int:
        return int(self.query(f"SELECT count(*) FROM {sql_name(table)}").iloc[0, 0])

    def is_simulated(self) -> bool:
        """Whether any of the data is simulated."""
        return not self.query("FROM meta.deliveries WHERE origin <> 'user'").empty

    def data_span(self) -> tuple[pd.Timestamp, pd.Timestamp] | None:
        """The first and last day with a price, or None if there is none."""
        if not self.file.exists():
            return None
        try:
            first, last = self.query("SELECT min(date), max(date) FROM raw.prices").iloc[0]
        except duckdb.CatalogException:
            return None
        return None if pd.isna(first) else (pd.Timestamp(first), pd.Timestamp(last))

    @contextmanager
    def _connect(self, read_only: bool) -> Iterator[DuckDBPyConnection]:
        connection = self._open(read_only)
        try:
            if not self._format_checked:
                check_format(connection, self.file)
                self._format_checked = True
            yield connection
        finally:
            connection.close()

    def _open(self, read_only: bool) -> DuckDBPyConnection:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while True:
            try:
                return duckdb.connect(self.file, read_only=read_only, config=_CONFIG)
            except duckdb.IOException as error:
                if "lock" not in str(error).lower() or time.monotonic() > deadline:
                    raise SysriskError(f"{self.file}: cannot be opened. {error}") from None
                time.sleep(0.05)

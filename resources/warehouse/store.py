"""The DuckDB file. Between updates no connection stays open, so that any client can open it."""

import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import duckdb
import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection
from filelock import FileLock, Timeout

from resources.warehouse.connections import connections_to
from resources.warehouse.fetching import in_key_order, is_too_much_at_once, no_rows
from resources.warehouse.memory import Memory
from resources.warehouse.schema import (
    as_declared,
    check_format,
    columns_of,
    is_current,
    quoted,
    sql_name,
    upgrade,
)
from sysrisk_platform.core.errors import InputError, SysriskError
from sysrisk_platform.core.tables import Table
from sysrisk_platform.core.tables.frames import typed
from sysrisk_platform.data.inputs.tables import STAND_ALONE

Span = tuple[pd.Timestamp, pd.Timestamp]

DISK_FULL = "the disk is full. What was published is intact: free some space, and run again."
_FULL_BYTES = 1_000_000


def is_disk_full(error: Exception, folder: Path) -> bool:
    """DuckDB, Dagster and SQLite each have their own ways to fail when they cannot write."""
    signs = ("disk is full", "No space left", "quota exceeded")
    return any(sign in str(error) for sign in signs) or shutil.disk_usage(folder).free < _FULL_BYTES


class Warehouse:
    """Reads and writes `warehouse.duckdb`. Writers hold `exclusive()`."""

    def __init__(self, file: Path) -> None:
        self.file = file
        self.memory = Memory()
        self._database = connections_to(file)
        self._format_checked = False

    @contextmanager
    def exclusive(self, wait_seconds: float = -1) -> Iterator[None]:
        """Be the home's one writer, with the schema in place. Re-entrant; -1 waits for ever."""
        lock = self._writer_lock()
        try:
            lock.acquire(timeout=wait_seconds)
        except Timeout:
            raise SysriskError(
                f"{self.file.parent}: another run is updating this home. Try again when it ends."
            ) from None
        try:
            if lock.lock_counter > 1:
                yield
                return
            self._format_checked = False
            with self._database.kept_open():
                self._prepare()
                with self.memory.in_use():
                    yield
        finally:
            lock.release()

    def is_being_written(self) -> bool:
        """Whether another process is the home's writer at this moment."""
        try:
            with self._writer_lock().acquire(timeout=0):
                return False
        except Timeout:
            return True

    @contextmanager
    def transaction(self, only: Collection[str] | None = None) -> Iterator[DuckDBPyConnection]:
        """All of the block's writes, or none. `only` names what they touch, to spare `memory`."""
        with self.exclusive(), self._explained(), self._database.for_writing() as connection:
            try:
                connection.begin()
                yield connection
                connection.commit()
            finally:
                self.memory.forget(only)

    @contextmanager
    def reading(self) -> Iterator[DuckDBPyConnection]:
        if not self.file.exists():
            raise InputError(f"{self.file}: no results yet. Run `sysrisk run`, or name a --home.")
        with self._explained(), self._database.for_reading() as connection:
            if not self._format_checked:
                check_format(connection, self.file)
                self._format_checked = True
            try:
                yield connection
            except (duckdb.CatalogException, duckdb.BinderException):
                if is_current(connection):
                    raise
                raise _Outdated(
                    f"{self.file}: written by an older sysrisk. `sysrisk run` brings it up to date."
                ) from None

    def query(self, sql: str, parameters: Sequence[object] = ()) -> pd.DataFrame:
        with self.reading() as connection:
            return connection.execute(sql, list(parameters)).df()

    def read(
        self,
        table: Table,
        columns: Sequence[str] | None = None,
        start: pd.Timestamp | None = None,
        end: pd.Timestamp | None = None,
        among: Mapping[str, Collection[object]] | None = None,
    ) -> pd.DataFrame:
        """A table in key order, limited to the rows known from `start` to `end`.

        `among` gives the values that some columns must have.
        """
        if not table.date_column:
            start = end = None
        stored, count = self.shape(table)
        # An upgraded file has its new columns last, wherever they are declared.
        shared = ["step"] if table.shared else []
        names = list(columns or dict.fromkeys([*table.column_names, *stored, *shared]))
        is_none_asked = not all(map(len, (among or {}).values()))
        if (is_none_asked or not count) and set(names) <= {*table.column_names, *stored}:
            return no_rows(table, tuple(names)).copy(deep=False)
        if end is not None and self.memory.is_in_use and end >= self._last_day(table):
            end = None
        source = as_declared(table, stored)
        read = partial(self._read, table, source, count, start, end, among or {})
        if among or not table.key:
            return read(names)
        return self.memory.recall_columns(table.asset_name, (start, end), names, read)

    def last_values(
        self, table: Table, columns: Sequence[str], before: pd.Timestamp
    ) -> pd.DataFrame:
        """By firm_id, the last value that each column had before a day."""
        values = ", ".join(f"arg_max({name}, date) AS {name}" for name in map(quoted, columns))
        sql = f"SELECT firm_id, {values} FROM {sql_name(table)} WHERE date < ? GROUP BY 1"
        return self.query(sql, [before.date()]).set_index("firm_id").astype(float)

    def shape(self, table: Table) -> tuple[list[str], int]:
        """A table's stored columns and its number of rows. An older file may lack the table."""

        def ask() -> tuple[list[str], int]:
            with self.reading() as connection:
                try:
                    stored = columns_of(connection, table)
                except duckdb.CatalogException:
                    return [], 0
                counted = connection.execute(f"SELECT count(*) FROM {sql_name(table)}")
                return stored, counted.fetchall()[0][0]

        return self.memory.recall(table.asset_name, "shape", ask)

    def _read(
        self,
        table: Table,
        source: str,
        most_rows: int,
        start: pd.Timestamp | None,
        end: pd.Timestamp | None,
        among: Mapping[str, Collection[object]],
        names: Sequence[str],
    ) -> pd.DataFrame:
        limits: dict[str, object] = {
            f"{quoted(str(table.date_column))} {sign} ?": day.date()
            for sign, day in {">=": start, "<=": end}.items()
            if day is not None
        }
        for name, values in among.items():
            limits[f"{quoted(name)} IN (SELECT unnest(?))"] = list(values)
        rows = f"FROM {source} WHERE {' AND '.join(limits) or 'true'}"
        with self.reading() as connection:

            def fetch(expressions: Iterable[str]) -> pa.Table:
                sql = f"SELECT {', '.join(expressions)} {rows}"
                return connection.sql(sql, params=[*limits.values()]).to_arrow_table()

            if among:  # A join returns its rows in any order, so their columns must come at once.
                most_rows = 0
            elif limits and is_too_much_at_once(most_rows, len(names)):
                most_rows = fetch(["count(*)"])[0][0].as_py()
            frame = in_key_order(
                lambda some: fetch(map(quoted, some)), names, table.key_names or names, most_rows
            )
        # Empty text from Arrow has no chunks, and pandas cannot merge on two such columns.
        return typed(table, frame) if len(frame) else no_rows(table, tuple(names)).copy(deep=False)

    def _last_day(self, table: Table) -> pd.Timestamp:
        """NaT if a limit on the date could leave out rows even so."""
        day = quoted(str(table.date_column))
        sql = f"SELECT CASE WHEN count({day}) = count(*) THEN max({day}) END FROM {sql_name(table)}"
        return self.memory.recall(table.asset_name, sql, lambda: self.query(sql).iloc[0, 0])

    def limit_memory(self, gigabytes: float) -> None:
        """For the updates that follow. DuckDB would otherwise keep all that it reads."""
        self._database.gigabytes = gigabytes

    def row_count(self, table: Table) -> int:
        return self.shape(table)[1]

    def is_simulated(self) -> bool:
        """Whether any of the data is simulated."""
        sql = "FROM meta.deliveries WHERE origin <> 'user'"
        return self.memory.recall("deliveries", sql, lambda: not self.query(sql).empty)

    def data_span(self) -> Span | None:
        """The first and last day with a price, or None if there is none."""
        sql = "SELECT min(date), max(date) FROM raw.prices"
        return self.memory.recall("raw_prices", sql, lambda: self._span(sql))

    def report_spans(self, lag_days: int) -> tuple[Span | None, Span | None]:
        """The first and last day on which a report became known: of any firm, and of those
        without prices."""
        known = (
            "CASE WHEN published_on >= period_end THEN published_on "
            f"ELSE last_day(period_end) + {lag_days:d} END"
        )
        reports = f"SELECT min({known}), max({known}) FROM raw.balance_sheets"
        queries = reports, f"{reports} ANTI JOIN raw.prices USING (firm_id)"
        of_all, of_unlisted = (
            self.memory.recall("deliveries", sql, partial(self._span, sql)) for sql in queries
        )
        return of_all, of_unlisted

    def _span(self, sql: str) -> Span | None:
        if not self.file.exists():
            return None
        try:
            first, last = self.query(sql).iloc[0]
        except _Outdated:
            return None
        return None if pd.isna(first) else (pd.Timestamp(first), pd.Timestamp(last))

    def has_input(self) -> bool:
        """Whether there are prices, or a table from which something follows without them."""
        if not self.file.exists():
            return False
        # An older home lacks the newer tables, and must not look empty for that.
        stored = self.query("SELECT table_name FROM duckdb_tables() WHERE schema_name = 'raw'")
        names = {"prices", *STAND_ALONE} & set(stored["table_name"])
        tests = ["false", *(f"EXISTS (FROM raw.{quoted(name)})" for name in sorted(names))]
        return bool(self.query(f"SELECT {' OR '.join(tests)}").iloc[0, 0])

    def _writer_lock(self) -> FileLock:
        return FileLock(self.file.with_name(".writer.lock"), is_singleton=True)

    def _prepare(self) -> None:
        """Looks before it writes, so that a newer release's file stays untouched."""
        if self.file.exists():
            with self.reading() as connection:
                if is_current(connection):
                    return
        with self.transaction() as connection:
            upgrade(connection)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except duckdb.Error as error:
            reason = str(error).splitlines()[0]
            if is_disk_full(error, self.file.parent):
                raise SysriskError(f"{self.file}: {DISK_FULL}") from None
            if isinstance(error, duckdb.OutOfMemoryException) or "failed to pin block" in reason:
                raise SysriskError(
                    f"{self.file}: DuckDB needs more memory. Raise operations.warehouse_gigabytes."
                ) from None
            if isinstance(error, duckdb.IOException | duckdb.FatalException):
                raise SysriskError(f"{self.file}: cannot be used. {reason}") from None
            raise


class _Outdated(InputError):
    """The file lacks a table or column of this release."""

"""Whether the results can be taken as current: which tables lag, and whether data is overdue."""

import pandas as pd
from duckdb import DuckDBPyConnection

from resources.warehouse.publishing import insert
from resources.warehouse.schema import sql_name
from resources.warehouse.store import Warehouse
from sysrisk_platform.core.findings import name_some
from sysrisk_platform.core.overdue import Overdue
from sysrisk_platform.core.settings import Settings
from sysrisk_platform.core.settings.operations import OperationsSettings
from sysrisk_platform.core.tables.frames import completed
from sysrisk_platform.core.tables.operations import OUTDATED

_MOST_DAYS = 50_000  # Dates end in the year 2262.
# A notice names only a few tables, and readers act on these.
_NAMED_FIRST = {"watch_list", "monthly_rankings", "monthly_classes", "weekly_clusters"}
_UNFINISHED = "No update has finished since data was last loaded, so results may be out of date."


def mark_unfinished(connection: DuckDBPyConnection) -> None:
    """Call with each load. The mark outlasts a run that is killed."""
    name = sql_name(OUTDATED)
    connection.execute(f"DELETE FROM {name} WHERE table_name IS NULL")
    connection.execute(f"INSERT INTO {name} (reason) VALUES (?)", [_UNFINISHED])


def record_outdated(warehouse: Warehouse, rows: pd.DataFrame) -> bool:
    """Replace the record, and tell whether it changed. If not, nothing is written."""
    rows = completed(OUTDATED, rows).sort_values(OUTDATED.key_names, ignore_index=True)
    if rows.to_csv() == warehouse.read(OUTDATED).to_csv():
        return False
    with warehouse.transaction([OUTDATED.asset_name]) as connection:
        connection.execute(f"DELETE FROM {sql_name(OUTDATED)}")
        insert(connection, sql_name(OUTDATED), rows)
    return True


def lag_notices(rows: pd.DataFrame) -> list[str]:
    """A sentence or two for each cause among some rows of `meta.outdated`."""
    notices = list(rows["reason"][rows["table_name"].isna()])
    named = rows.dropna(subset="table_name").fillna({"failed_step": ""})
    for (failed, reason), held in named.groupby(["failed_step", "reason"], sort=False):
        cause = f"The step {failed} failed: {reason}" if failed else reason
        names = sorted(held["table_name"].unique(), key=lambda name: name not in _NAMED_FIRST)
        notices.append(f"Out of date: {name_some(names)}. {cause}")
    return notices


def overdue(warehouse: Warehouse, settings: Settings) -> Overdue | None:
    """When the prices are overdue. Simulated ones never are."""
    span = warehouse.data_span()
    if span is None or warehouse.is_simulated():
        return None
    allowed = min(settings[OperationsSettings].overdue_days, _MOST_DAYS)
    last_good_day = span[1] + pd.Timedelta(days=allowed)
    notice = f"Overdue: the latest price is of {span[1]:%Y-%m-%d}, over {allowed} days ago."
    return Overdue(last_good_day, notice, pd.Timestamp.now().normalize() > last_good_day)


def freshness(warehouse: Warehouse, settings: Settings) -> tuple[bool, str]:
    """Whether the prices are recent enough, and why."""
    span, limit = warehouse.data_span(), overdue(warehouse, settings)
    if span is None or limit is None:
        return True, "The data is simulated." if span else "There are no prices yet."
    if limit.has_begun:
        return False, limit.notice
    return True, f"The latest price is of {span[1]:%Y-%m-%d}."


def notices(warehouse: Warehouse, settings: Settings, table_name: str | None = None) -> list[str]:
    """What a reader of one table, or of any, must be told."""
    rows = warehouse.read(OUTDATED)
    if table_name is not None:
        rows = rows[rows["table_name"].fillna(table_name) == table_name]
    is_fresh, why = freshness(warehouse, settings)
    return lag_notices(rows) + ([] if is_fresh else [why])

"""The dates that a reader can choose, and which results belong to each."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

from sysrisk_platform.report.rendering.blocks import Block, Rows
from sysrisk_platform.report.story import wording
from sysrisk_platform.report.story.results import Results

LATEST = "latest"

Tables = Mapping[str, pd.DataFrame]

_MONTH_LASTS, _WEEK_LASTS = pd.Timedelta(days=31), pd.Timedelta(days=6)


@dataclass(frozen=True)
class Edition:
    """`week` dates the watch list and clusters, `month` the ranks, and `friday` the measures."""

    id: str
    title: str
    date: pd.Timestamp
    week: pd.Timestamp | None
    month: pd.Timestamp | None
    friday: pd.Timestamp | None = None

    @property
    def measures(self) -> pd.Timestamp | None:
        """The date of the six measures."""
        return self.friday or self.month

    @property
    def span(self) -> str:
        """The time since the six measures before."""
        return "week" if self.friday else "month"


def editions(results: Results) -> list[Edition]:
    """Every Friday and month end with results, in order, and then LATEST. Empty without any."""

    def dates(*tables: str) -> list[pd.Timestamp]:
        return sorted({day for name in tables for day in results.dates(name)})

    weeks, months = dates("weekly_clusters", "watch_summary"), dates("monthly_measures")
    fridays = set(dates("weekly_measures", "latest_measures"))

    def of_friday(date: pd.Timestamp) -> Edition:
        week, month = _last(weeks, date, _WEEK_LASTS), _last(months, date, _MONTH_LASTS)
        friday = date if date in fridays else None
        return Edition(f"{date:%Y-%m-%d}", wording.week(date), date, week, month, friday)

    by_month = [
        Edition(f"{date:%Y-%m}", wording.month(date), date, _last(weeks, date, _WEEK_LASTS), date)
        for date in months
    ]
    by_week = [of_friday(date) for date in sorted({*weeks, *fridays})]
    # After `sysrisk run --to`, the latest Friday can lie far beyond every other result.
    if (weeks or months) and by_week and not (by_week[-1].week or by_week[-1].month):
        by_week.pop()
    past = sorted([*by_week, *by_month], key=lambda edition: edition.date)
    if not past:
        return []
    last = past[-1]
    lead = by_week[-1] if by_week and last.date - by_week[-1].date <= _WEEK_LASTS else last
    return [*past, replace(lead, id=LATEST, date=last.date, month=last.month)]


def rows_at(rows: Rows, tables: Tables, edition: Edition) -> pd.DataFrame:
    """The twin of `rowsAt` in web/js/data.js. A table of measures has one form for each span."""
    frame = tables[f"{rows.table}_{edition.span}" if rows.at == "measures" else rows.table]
    if rows.at is None:
        return frame
    if rows.at == "id":
        return frame[frame["edition"] == edition.id]
    date = getattr(edition, rows.at) or pd.NaT
    if rows.standing:
        return frame[(frame["date"] <= date) & (frame["until"] >= date)]
    return frame[frame["date"] <= date].tail(1) if rows.or_before else frame[frame["date"] == date]


def block_at(block: Block, tables: Tables, edition: Edition) -> Block:
    """The block as it reads in one edition."""
    if not isinstance(block.rows, Rows):
        return block
    rows, at = rows_at(block.rows, tables, edition), block.rows.at
    if at in (None, "id"):
        return replace(block, rows=rows)
    date = rows["date"].iloc[0] if len(rows) and block.rows.or_before else getattr(edition, str(at))
    if date is None:
        empty = block.empty and "There are no results for this date."
        return replace(block, rows=rows, empty=empty)
    is_monthly = (edition.span if at == "measures" else at) == "month"
    return replace(block, rows=rows, when=(wording.month if is_monthly else wording.week)(date))


def _last(
    dates: list[pd.Timestamp], date: pd.Timestamp, lasts: pd.Timedelta
) -> pd.Timestamp | None:
    position = bisect_right(dates, date)
    return dates[position - 1] if position and date - dates[position - 1] <= lasts else None

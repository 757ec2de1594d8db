"""The published tables, as the pages see them."""

import inspect
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import pandas as pd

from sysrisk_platform.core.overdue import Overdue
from sysrisk_platform.core.settings.hindsight import AS_OF
from sysrisk_platform.core.tables import all_tables

KEY = ["date", "firm_id"]
MONTH, WEEK = pd.offsets.MonthEnd(), pd.Timedelta(weeks=1)
# A larger table is read again each time, or a thousand banks' tables would fill the memory.
_MOST_CELLS_KEPT = 12_000_000

# fmt: off
TABLES = (
    "firms", "trading_calendar", "listings", "clean_cds", "raw_crises", "quality_findings",
    "failures", "clean_prices", "clean_links",
    "bank_ratios", "peer_ratios", "failure_risk", "run_risk", "failure_evidence",
    "failure_calibration",
    "watch_list", "watch_summary", "weekly_measures", "latest_measures", "previous_week_measures",
    "monthly_measures", "monthly_rankings", "monthly_ranking_factors", "monthly_classes",
    "monthly_class_summary", "monthly_class_loadings", "class_transitions",
    "indicator_catalog", "indicator_coverage", "weekly_indicators",
    "weekly_factors", "weekly_factors_before_refit", "weekly_loadings", "weekly_clusters",
    "weekly_centroids", "hindsight_clusters", "hindsight_centroids", "hindsight_loadings",
    "cluster_shares", "area_clusters", "cluster_transitions",
    "red_flags", "scorecard", "replication", "gsib_scores", "gsib_weights", "gsib_watch_list",
    "monthly_connectedness", "network_edges",
    "system_indicators", "system_measures", "system_links",
    "spillovers", "spillover_indexes", "spillover_groups", "spillover_links", "crisk",
    "credit_gaps", "growth_at_risk", "growth_at_risk_coverage", "bubble_tests", "bubble_episodes",
    "osii_scores",
    "clearing_results", "debtrank_results",
    "fire_sale_results", "fire_sale_banks", "fire_sale_prices",
    "ramsi_scenarios", "ramsi_loss_rates", "ramsi_loss_fit",
    "contagion_results", "contagion_vulnerability", "hindsight_default_intensity",
    "default_intensity_fit", "option_ipod", "ramsi_banks", "ramsi_system", "ramsi_losses",
)
# fmt: on


@dataclass
class Results:
    """`reader(table, columns, start)` returns the rows of one of TABLES, in key order."""

    reader: Callable[..., pd.DataFrame]
    is_simulated: bool = False
    _kept: dict[str, pd.DataFrame] = field(default_factory=dict)
    # Why the results cannot be taken as current, and from when they will be overdue.
    notices: Sequence[str] = ()
    overdue: Overdue | None = None
    # Sums up a table's rows to a day, so that the site can keep what it made of the same rows.
    digest: Callable[[str, pd.Timestamp | None], str] | None = None
    # The dates on which a table has rows, where there is a quicker way than reading them.
    dates_of: Callable[[str], pd.DatetimeIndex] | None = None
    _dates: dict[str, list[pd.Timestamp]] = field(default_factory=dict, init=False)

    def __getitem__(self, name: str) -> pd.DataFrame:
        rows = self._kept[name] if name in self._kept else self.read(name)
        if rows.size <= _MOST_CELLS_KEPT:
            self._kept[name] = rows
        return rows

    def read(
        self,
        name: str,
        columns: Sequence[str] | None = None,
        start: pd.Timestamp | None = None,
        among: Mapping[str, Collection[object]] | None = None,
        end: pd.Timestamp | None = None,
    ) -> pd.DataFrame:
        """Part of a table that is too large to keep. `among` gives the values of some columns."""
        table = all_tables()[name]
        limits = {key: limit for key, limit in {"among": among, "end": end}.items() if limit}
        if limits.keys() <= self._reader_takes:
            rows = self.reader(table, columns, start, **limits)
        else:
            rows = self.reader(table, None, start)
            for column, values in (among or {}).items():
                rows = rows[rows[column].isin(pd.Series(list(values), dtype=rows[column].dtype))]
            rows = rows[rows[table.date_column] <= end] if end else rows
            rows = rows[list(columns or rows.columns)].reset_index(drop=True)
        # Empty text columns can come as Arrow arrays without a chunk, which pandas cannot merge.
        return rows if len(rows) else pd.DataFrame(columns=rows.columns).astype(rows.dtypes)

    @cached_property
    def _reader_takes(self) -> set[str]:
        return set(inspect.signature(self.reader).parameters)

    def dates(self, name: str) -> list[pd.Timestamp]:
        """Those on which a table has rows, in order."""
        if name not in self._dates:
            days = self.dates_of(name) if self.dates_of else self.read(name, ["date"])["date"]
            self._dates[name] = sorted(days.dropna().unique())
        return self._dates[name]

    def has(self, name: str) -> bool:
        """Whether a table has rows."""
        is_dated = "date" in all_tables()[name].key_names
        return bool(self.dates(name) if is_dated else len(self[name]))

    def latest(self, name: str) -> pd.DataFrame:
        """The rows of a table's last date."""
        return self.read(name, start=max(self.dates(name), default=None))

    @cached_property
    def friday_measures(self) -> pd.DataFrame:
        """The six measures on every Friday that has them, with or without the group `watch`."""
        return self._on_fridays(self.__getitem__)

    @cached_property
    def srisk_history(self) -> dict[str, pd.DataFrame]:
        """A few columns of the measures of every `month` and `week`."""
        columns = [*KEY, "srisk", "capital_ratio", "supplied", "fit_status"]
        read = partial(self.read, columns=columns)
        return {"month": read("monthly_measures"), "week": self._on_fridays(read)}

    def _on_fridays(self, read: Callable[[str], pd.DataFrame]) -> pd.DataFrame:
        rows = read("weekly_measures")
        others = pd.concat(map(read, ("previous_week_measures", "latest_measures")))
        others = others[~others["date"].isin(rows["date"].unique())].drop_duplicates(KEY)
        return (
            pd.concat([rows, others]).sort_values(KEY, ignore_index=True) if len(others) else rows
        )

    @cached_property
    def names(self) -> dict[str, str]:
        firms = self["firms"]
        return dict(zip(firms["firm_id"], firms["name"].fillna(firms["firm_id"]), strict=True))

    @cached_property
    def factor_names(self) -> list[str]:
        """The real-time factors that any firm has."""
        factors = self["weekly_factors"].drop(columns=[*KEY, "model_date"])
        return list(factors.columns[factors.notna().any()])

    @property
    def hindsight_ends(self) -> pd.Timestamp | None:
        """The last day of the hindsight views, unless they take in all the data."""
        findings = self["quality_findings"]
        days = findings.loc[findings["check_name"] == AS_OF, "date"]
        return days.min() if len(days) else None

    def name(self, firm_id: str) -> str:
        return self.names.get(firm_id, firm_id)

    def reason_for_lack(self, table_name: str) -> str | None:
        """What the run last recorded about skipping a table."""
        findings = self["quality_findings"]
        lacks = findings[
            findings["check_name"].isin(["skipped", "missing_input"])
            & (findings["table_name"] == table_name)
        ]
        return lacks.sort_values("partition_date")["message"].iloc[-1] if len(lacks) else None


class ByDate:
    """A frame's rows for any date; none for a date that it lacks."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self._frame = frame.sort_values("date", kind="stable")
        self._days = self._frame["date"].to_numpy("datetime64[ns]")

    @property
    def dates(self) -> list[pd.Timestamp]:
        return list(pd.DatetimeIndex(self._days).dropna().unique())

    def __getitem__(self, date: pd.Timestamp) -> pd.DataFrame:
        day = date.to_datetime64()
        first, end = self._days.searchsorted(day), self._days.searchsorted(day, "right")
        return self._frame.iloc[first:end]


def records_by_date(frame: pd.DataFrame) -> defaultdict[pd.Timestamp | None, list[Any]]:
    """Named tuples, which are far quicker than frames to go through a thousand dates with."""
    records = defaultdict(list)
    for row in frame.itertuples(index=False):
        records[row.date].append(row)
    return records

"""Each edition's red flags, and the state of its data."""

from bisect import bisect_right
from collections.abc import Iterator
from typing import Any

import pandas as pd

from sysrisk_platform.data.cleaning.listings import FAILED, SUSPENDED
from sysrisk_platform.report.story import wording
from sysrisk_platform.report.story.changes import Changes
from sysrisk_platform.report.story.editions import LATEST, Edition
from sysrisk_platform.report.story.results import Results, records_by_date

_RECENT = pd.Timedelta(days=31)
_MOST_MESSAGES = 3
_NAMED_EXITS = (FAILED, SUSPENDED)


class RedFlags:
    def __init__(self, changes: Changes) -> None:
        results, moves = changes.results, changes.cluster_moves
        self._name = results.name
        flags, watch, listings = (results[n] for n in ("red_flags", "gsib_watch_list", "listings"))
        self._parted = records_by_date(flags[flags["is_red_flag"]])
        self._entered = records_by_date(moves.loc[moves["to_cluster"] == 1, ["date", "firm_id"]])
        self._newly_short = {
            span: records_by_date(rows[(rows["before"] <= 0) & (rows["after"] > 0)])
            for span, rows in changes.srisk.items()
        }
        watched = watch[watch["is_watched"] & ~watch["is_designated"]]
        self._watched = records_by_date(watched.sort_values("watch_rank", kind="stable"))
        exits = listings[~listings["is_listed"]]
        self._failed, self._suspended = (_Recent(exits[exits["reason"] == r]) for r in _NAMED_EXITS)
        self._exits = _Recent(exits[~exits["reason"].isin(_NAMED_EXITS)])

    def sentences(self, edition: Edition) -> Iterator[str]:
        for row in self._parted[edition.month]:
            lower = pd.Series([row.agreement, row.var_leverage_agreement], dtype=float).min()
            yield (
                f"Rankings by price and by balance sheet have parted (correlation "
                f"{lower:.2f}; month {row.months_running} of this spell)."
            )
        lists = {
            "Failed in the last 31 days": self._failed.up_to(edition.date),
            "Suspended in the last 31 days": self._suspended.up_to(edition.date),
            "Entered the riskiest cluster": self._entered[edition.week],
            "Went from a capital surplus to a shortfall": (
                self._newly_short[edition.span][edition.measures]
            ),
            "Stopped trading in the last 31 days": self._exits.up_to(edition.date),
            "Like a G-SIB on market measures, but not designated": self._watched[edition.month],
        }
        for heading, rows in lists.items():
            if names := dict.fromkeys(self._name(row.firm_id) for row in rows):
                yield f"{heading}: {wording.listed(names, 5)}."


class DataState:
    def __init__(self, results: Results) -> None:
        self._name = results.name
        self._last_price = results["trading_calendar"]["date"].max()
        self._coverage = {span: _coverage(rows) for span, rows in results.srisk_history.items()}
        findings = results["quality_findings"]
        findings = findings[findings["severity"] != "info"]
        self._refusals = findings.loc[findings["check_name"] == "gate_refused", "message"].unique()
        self._undated = findings.loc[findings["date"].isna(), ["table_name", "message"]].to_numpy()
        self._findings = _Recent(findings[["date", "firm_id", "message"]].drop_duplicates())

    def sentences(self, edition: Edition) -> Iterator[str]:
        if edition.id == LATEST:
            if pd.notna(self._last_price):
                yield f"Prices run to {wording.day(self._last_price)}."
            yield from self._refusals[:_MOST_MESSAGES]
        for row in self._coverage[edition.span][edition.measures]:
            fits = f"{row.unfitted:,} had no fit or used a fallback" if row.unfitted else ""
            yield (
                f"Of {wording.firms(row.firms)} listed on {wording.day(row.date)}, "
                f"{row.with_srisk:,} had SRISK{', and ' if fits else ''}{fits}."
            )
        recent = self._findings.up_to(edition.date)
        count = {0: "no warning", 1: "1 warning"}.get(len(recent), f"{len(recent):,} warnings")
        yield f"The checks raised {count} in the 31 days to {wording.day(edition.date)}."
        for row in recent[: -_MOST_MESSAGES - 1 : -1]:
            firm = f", {self._name(row.firm_id)}" if pd.notna(row.firm_id) else ""
            yield f"{wording.day(row.date)}{firm}: {row.message}"
        if edition.id == LATEST:
            for table_name, message in self._undated[:_MOST_MESSAGES]:
                yield f"On {table_name}: {message}"
            if (more := len(self._undated) - _MOST_MESSAGES) > 0:
                yield f"Methods and data lists {more:,} more on the data as a whole."


class _Recent:
    def __init__(self, frame: pd.DataFrame) -> None:
        ordered = frame.dropna(subset="date").sort_values("date", kind="stable")
        self._rows, self._dates = list(ordered.itertuples(index=False)), list(ordered["date"])

    def up_to(self, date: pd.Timestamp) -> list[Any]:
        first, end = (bisect_right(self._dates, day) for day in (date - _RECENT, date))
        return self._rows[first:end]


def _coverage(measures: pd.DataFrame) -> dict[pd.Timestamp | None, list[Any]]:
    counts = measures[["date"]].assign(
        firms=1, with_srisk=measures["srisk"].notna(), unfitted=measures["fit_status"] != "ok"
    )
    return records_by_date(counts.groupby("date").sum().reset_index())

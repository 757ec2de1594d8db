"""Stretches of history that are told one at a time, each from a view of the tables around it.

So memory follows the stretch, and a new week need not tell the earlier months again.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import pandas as pd

from sysrisk_platform.core.tables import Table
from sysrisk_platform.report.story.editions import LATEST, Edition
from sysrisk_platform.report.story.results import Results
from sysrisk_platform.report.story.urgency import DISAGREES, doubts

DAY = pd.Timedelta(days=1)
# An edition looks back to the month end before its own last one, and to eight weeks of events.
_LOOK_BACK = 70 * DAY
_FIRM_WEEKS_AT_ONCE = 250_000

# fmt: off
_AROUND = (
    "trading_calendar", "clean_prices", "clean_cds", "watch_list", "watch_summary",
    "weekly_measures", "monthly_measures", "monthly_rankings", "monthly_classes",
    "monthly_class_summary", "monthly_class_loadings", "weekly_indicators", "weekly_factors",
    "weekly_factors_before_refit", "weekly_clusters", "weekly_centroids", "hindsight_clusters",
    "red_flags", "gsib_watch_list",
)
# fmt: on
_SO_FAR = ("listings", "failures", "clean_links", "failure_risk")
DATED = (*_AROUND, *_SO_FAR)


@dataclass(frozen=True)
class Span:
    """Whole months from the day `first` to the day `last`. None leaves that side open."""

    first: pd.Timestamp | None = None
    last: pd.Timestamp | None = None

    def holds(self, days: pd.Series) -> pd.Series:
        return days.between(self.first or pd.Timestamp.min, self.last or pd.Timestamp.max)

    def editions(self, every: Sequence[Edition]) -> list[Edition]:
        is_inside = self.holds(pd.Series([e.date for e in every], dtype="datetime64[ns]"))
        return [
            edition
            for edition, inside in zip(every, is_inside, strict=True)
            if (self.last is None if edition.id == LATEST else inside)
        ]


def past_and_recent(editions: Sequence[Edition]) -> tuple[Span, Span]:
    """The complete months, and what has come since."""
    first = ((editions[-1].date if editions else pd.Timestamp(0)) + DAY).replace(day=1)
    return Span(last=first - DAY), Span(first)


def in_pieces(span: Span, editions: Sequence[Edition], firm_count: int) -> list[Span]:
    """Spans that make up `span`, each with few enough rows to hold at once."""
    weeks = [e.date for e in span.editions(editions) if e.week == e.date]
    step = max(_FIRM_WEEKS_AT_ONCE // max(firm_count, 1), 26)
    firsts = [week.replace(day=1) for week in weeks[step::step]]
    lasts = [*(first - DAY for first in firsts), span.last]
    return [Span(first, last) for first, last in zip([span.first, *firsts], lasts, strict=True)]


def extracts(results: Results, span: Span) -> dict[str, pd.DataFrame]:
    """What a view has of the tables that every week rewrites. It stays the same if they do."""
    findings = results["quality_findings"]
    disagreements = findings[findings["check_name"] == DISAGREES]
    noted = [
        doubts(findings)[["check_name", "firm_id"]],
        disagreements.loc[
            Span(last=span.last).holds(disagreements["date"]), ["check_name", "date"]
        ],
    ]
    fridays = results.dates("weekly_measures")

    def beside_weekly_measures(rows: pd.DataFrame) -> pd.DataFrame:
        return rows[Span(last=span.last).holds(rows["date"]) & ~rows["date"].isin(fridays)]

    return {
        "firms": results["firms"][["firm_id", "name"]],
        "quality_findings": pd.concat(noted).drop_duplicates().sort_values(["firm_id", "date"]),
        **{
            name: beside_weekly_measures(results[name])
            for name in ("latest_measures", "previous_week_measures")
        },
    }


def view(results: Results, span: Span) -> Results:
    """The DATED tables up to the span's end, the `extracts`, and nothing else."""
    seen = Results(partial(_read, results, span, extracts(results, span)), results.is_simulated)
    seen.factor_names = results.factor_names
    return seen


def _read(
    results: Results,
    span: Span,
    given: Mapping[str, pd.DataFrame],
    table: Table,
    columns: Sequence[str] | None,
    start: pd.Timestamp | None,
    among: Mapping[str, Collection[object]] | None = None,
) -> pd.DataFrame:
    name = table.asset_name
    if name not in DATED:
        return given[name][list(columns or given[name].columns)]
    if span.first and name in _AROUND:
        start = max(start or pd.Timestamp.min, span.first - _LOOK_BACK)
    return results.read(name, columns, start, among, span.last)

"""The parts of the site's data: the complete months, the weeks since, and the banks' reports."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from sysrisk_platform.report.outputs.bundles import (
    MONTH,
    Bundles,
    by_firm,
    by_period,
    by_share_of_firms,
    shared_file,
)
from sysrisk_platform.report.outputs.parts import Part, mark_of
from sysrisk_platform.report.outputs.shelves import Shelves
from sysrisk_platform.report.pages import accounts, firm, firm_history, ranking, watch, week
from sysrisk_platform.report.settings import ReportSettings
from sysrisk_platform.report.story import spans, watch_history
from sysrisk_platform.report.story.changes import Changes
from sysrisk_platform.report.story.editions import Edition, Tables
from sysrisk_platform.report.story.price_moves import friday_of
from sysrisk_platform.report.story.reports import REPORT_TABLES, Reports
from sysrisk_platform.report.story.results import Results
from sysrisk_platform.report.story.spans import Span

_A_YEAR, _QUARTER = pd.Timedelta(days=365), pd.offsets.QuarterBegin(startingMonth=1)


@dataclass(frozen=True)
class Told:
    """One span's rows: for each dated page, and for the firms' pages."""

    editions: list[Edition]
    pages: Mapping[str, Tables]
    firms: Tables


class History:
    """`files` names each firm's file."""

    def __init__(
        self,
        results: Results,
        editions: Sequence[Edition],
        files: Mapping[str, str],
        settings: ReportSettings,
    ) -> None:
        self._results, self._editions, self._files = results, editions, files
        self._past, self._recent = spans.past_and_recent(editions)
        self.watch_whole_from = self._steadied(
            watch_history.whole_from(results, settings.max_watch_rows), "watch_summary"
        )
        self.indicators_from = self._steadied(
            firm_history.indicators_from(results, settings.max_indicator_values),
            "weekly_indicators",
        )

    @cached_property
    def recent(self) -> Told:
        return self.tell(self._recent)

    def parts(self, reports: Reports) -> list[Part]:
        results, past, files = self._results, self._past, self._files
        limits = [
            day and min(day, self._recent.first or day)
            for day in (self.watch_whole_from, self.indicators_from)
        ]
        shape = past.editions(self._editions), files, limits, results.factor_names
        extracts = spans.extracts(results, past).values()
        shared = {firm_id: shared_file(file) for firm_id, file in files.items()}
        return [
            Part(
                "past",
                self._past_bundles,
                mark_of(results, spans.DATED, past.last, *shape, *extracts),
            ),
            Part("recent", self._recent_bundles),
            Part(
                "reports",
                lambda: _report_bundles(reports, shared),
                mark_of(results, REPORT_TABLES, None, shared, reports.start),
            ),
        ]

    def _past_bundles(self) -> Bundles:
        pieces = spans.in_pieces(self._past, self._editions, self._firms_in_a_week)
        with closing(Shelves(self._files, len(pieces))) as shelves:
            for span in pieces:
                told = self.tell(span)
                yield from self._page_bundles(told)
                shelves.put(told.firms)
                del told
            for files, tables in shelves.take():
                yield from by_firm("firm", tables, files)

    def _recent_bundles(self) -> Bundles:
        yield from self._page_bundles(self.recent)
        yield from by_share_of_firms("recent", self.recent.firms, self._files)

    def _page_bundles(self, told: Told) -> Bundles:
        for page, tables in told.pages.items():
            name_of = self._results.name if page == "index" else None
            yield from by_period(page, tables, told.editions, MONTH, name_of)

    def tell(self, span: Span) -> Told:
        changes, editions = Changes(spans.view(self._results, span)), span.editions(self._editions)
        changes.watch_whole_from = self.watch_whole_from
        pages = {
            "index": week.news(changes, editions),
            "watch": watch.tables(changes),
            "ranking": ranking.tables(changes),
        }
        firms = {**firm.tables(changes), **firm_history.tables_from(changes, self.indicators_from)}
        # A week has one CDS spread, though its days may lie in two spans.
        own = {
            name: rows[span.holds(friday_of(rows["date"]) if name == "cds" else rows["date"])]
            for name, rows in firms.items()
        }
        return Told(editions, pages, own)

    @property
    def _firms_in_a_week(self) -> int:
        totals = self._results["watch_summary"]
        watched = totals.loc[self._past.holds(totals["date"]), "firms"].astype(float).mean()
        return int(max(self._results["firms"]["listed_on"].count(), watched))

    def _steadied(self, start: pd.Timestamp | None, table_name: str) -> pd.Timestamp | None:
        """A limit on size would move `start` each week, and the past with it. So a start that is
        over a year back moves on to the next quarter."""
        days = self._results.dates(table_name)
        if start is None or days[-1] - start < _A_YEAR:
            return start
        return next(day for day in days if day >= _QUARTER.rollforward(start))


def _report_bundles(reports: Reports, files: Mapping[str, str]) -> Bundles:
    yield from by_firm("reports", accounts.tables(reports), files)
    yield "peers", accounts.peers(reports.results)

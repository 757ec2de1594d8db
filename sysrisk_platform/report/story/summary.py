"""What changed in the papers' views: the shortfall, the clusters and the pooled ranking."""

from typing import Any

import pandas as pd

from sysrisk_platform.report.story import wording
from sysrisk_platform.report.story.changes import Changes
from sysrisk_platform.report.story.editions import Edition
from sysrisk_platform.report.story.reasons import BY_REFIT
from sysrisk_platform.report.story.results import records_by_date

# What each part of the shortfall is called when it falls, and when it rises.
_CAUSES = {
    "debt": ("less debt", "more debt"),
    "equity": ("higher market values", "lower market values"),
    "risk": ("less exposure to a market fall", "more exposure to a market fall"),
    "other": ("a change in the capital ratio or in supplied figures",) * 2,
    "entries_and_exits": ("firms leaving", "firms entering"),
}


class Summary:
    def __init__(self, changes: Changes) -> None:
        self._name = changes.results.name
        self._totals = {span: records_by_date(rows) for span, rows in changes.shortfall.items()}
        self._extremes = {span: _extremes(rows) for span, rows in changes.srisk.items()}
        moves = changes.cluster_moves[["date", "firm_id", "from_cluster", "to_cluster", "why"]]
        self._moves = records_by_date(moves.sort_values("to_cluster", kind="stable"))
        clusters = changes.results["weekly_clusters"]
        counts = clusters.assign(firms=1, riskiest=clusters["cluster"] == 1)
        self._counts = records_by_date(
            counts.groupby("date")[["firms", "riskiest"]].sum().reset_index()
        )
        top = changes.standings.dropna(subset="pooled_rank").sort_values(["pooled_rank", "firm_id"])
        self._top = records_by_date(top.groupby("date").head(3))

    def sentences(self, edition: Edition) -> list[str]:
        writers = (self._shortfall, self._movers, self._clusters, self._ranking)
        return [sentence for write in writers if (sentence := write(edition))]

    def _shortfall(self, edition: Edition) -> str | None:
        for row in self._totals[edition.span][edition.measures]:
            subject = "The capital that firms would lack in a crisis (SRISK)"
            total = wording.money(row.total)
            period = "over the week" if edition.friday else f"in {wording.month(row.date)}"
            if pd.isna(row.change):
                return f"{subject} was {total} on {wording.day(row.date)}."
            if abs(row.change) < 0.5:
                return f"{subject} stayed at {total} {period}."
            rose = row.change > 0
            cause = max(_CAUSES, key=lambda part: getattr(row, part) * row.change)
            return (
                f"{subject} {'rose' if rose else 'fell'} by {wording.money(abs(row.change))} "
                f"{period}, to {total}. The main cause was {_CAUSES[cause][int(rose)]} "
                f"({wording.signed_money(getattr(row, cause))})."
            )
        return None

    def _movers(self, edition: Edition) -> str | None:
        clauses = [
            f"{'rose' if row.change > 0 else 'fell'} most at {self._name(row.firm_id)} "
            f"({wording.signed_money(row.change)})"
            for row in self._extremes[edition.span][edition.measures]
        ]
        return f"SRISK {' and '.join(clauses)}." if clauses else None

    def _clusters(self, edition: Edition) -> str | None:
        if not self._counts[edition.week]:
            return None
        moves, (count,) = self._moves[edition.week], self._counts[edition.week]
        sides = {
            "riskier": [move.firm_id for move in moves if move.to_cluster < move.from_cluster],
            "safer": [move.firm_id for move in moves if move.to_cluster > move.from_cluster],
        }
        clauses = [
            f"{wording.firms(len(ids))} moved to a {side} cluster "
            f"({wording.listed(map(self._name, ids))})"
            for side, ids in sides.items()
            if ids
        ]
        period = f"In the week to {wording.day(edition.week)}"
        sentence = f"{period}, {', and '.join(clauses) or 'no firm changed cluster'}."
        if refitted := sum(move.why == BY_REFIT for move in moves):
            sentence += f" A refit of the model explains {refitted:,} of the {len(moves):,}."
        held = f"{count.riskiest:,}" if count.riskiest else "none"
        return f"{sentence} The riskiest cluster holds {held} of {wording.firms(count.firms)}."

    def _ranking(self, edition: Edition) -> str | None:
        if edition.month is None or not self._top[edition.month]:
            return None
        first, *others = self._top[edition.month]
        before = ""
        if pd.notna(first.previous_rank):
            before = f" It ranked {first.previous_rank} the month before."
            before = " It led the month before too." if first.previous_rank == 1 else before
        followers = wording.listed(self._name(row.firm_id) for row in others)
        return (
            f"{self._name(first.firm_id)} heads the pooled ranking of "
            f"{wording.month(edition.month)}, ahead of {followers}.{before}"
        )


def _extremes(changes: pd.DataFrame) -> dict[pd.Timestamp | None, list[Any]]:
    """Each date's largest rise in SRISK, then its largest fall."""
    ordered = changes[["date", "firm_id", "change"]].sort_values("change", kind="stable")
    rises = ordered[ordered["change"] >= 0.5].groupby("date").tail(1)
    falls = ordered[ordered["change"] <= -0.5].groupby("date").head(1)
    return records_by_date(pd.concat([rises, falls]))

"""Each firm's history with why it moved: what the pages and `sysrisk explain` both draw on."""

import sys
from functools import cached_property

import numpy as np
import pandas as pd

from sysrisk_platform.data.inputs.tables import SIX_MEASURES
from sysrisk_platform.monthly.classes import ClassModel, class_change
from sysrisk_platform.monthly.measures import shortfall_change, srisk_change
from sysrisk_platform.report.story import watch_history, wording
from sysrisk_platform.report.story.cluster_moves import cluster_moves
from sysrisk_platform.report.story.events import events, largest_falls
from sysrisk_platform.report.story.price_moves import price_moves
from sysrisk_platform.report.story.reasons import BY_REFIT, DOUBTFUL, mainly
from sysrisk_platform.report.story.results import KEY, MONTH, WEEK, ByDate, Results
from sysrisk_platform.report.story.urgency import DISAGREES, doubted_firms

_SIX = list(SIX_MEASURES)
_BEHIND_SRISK = ["lrmes", "beta", "market_cap", "debt", "separate_accounts", "capital_ratio"]


class Changes:
    """Frames by date and firm_id. A dict holds one for each span: `month` and `week`."""

    def __init__(self, results: Results, max_watch_rows: int = sys.maxsize) -> None:
        self.results = results
        self.watch_whole_from = watch_history.whole_from(results, max_watch_rows)

    @cached_property
    def price_moves(self) -> pd.DataFrame:
        return price_moves(self.results)

    @cached_property
    def watch(self) -> pd.DataFrame:
        """The watch list with `price_change`, what `stands_out`, and `why` the firm moved."""
        rows = watch_history.kept_rows(self.results, self.watch_whole_from)
        rows = rows.merge(self.price_moves, "left", KEY)
        doubted = doubted_firms(self.results["quality_findings"])
        return watch_history.with_reasons(rows, self.results["watch_summary"], doubted)

    @cached_property
    def events(self) -> pd.DataFrame:
        return events(self.results, self.watch, self.price_moves)

    @cached_property
    def largest_falls(self) -> pd.DataFrame:
        return largest_falls(self.price_moves, self.watch, self.events)

    @cached_property
    def measures(self) -> dict[str, pd.DataFrame]:
        """The six measures, each with its rank, and what SRISK is made of."""

        def ranked(rows: pd.DataFrame) -> pd.DataFrame:
            ranks = rows.groupby("date")[_SIX].rank(method="min", ascending=False)
            kept = rows[[*KEY, *_SIX, *_BEHIND_SRISK]]
            return kept.join(ranks.astype("float32").add_suffix("_rank"))

        tables = {"month": self.results["monthly_measures"], "week": self.results.friday_measures}
        return {span: ranked(rows) for span, rows in tables.items()}

    @cached_property
    def _pairs(self) -> dict[str, tuple[pd.DataFrame, pd.DataFrame]]:
        """The measures before and after, both under the later date."""

        def pair(before: pd.DataFrame, after: pd.DataFrame, step: object) -> tuple:
            before, after = (rows[[*KEY, "srisk", *_BEHIND_SRISK]] for rows in (before, after))
            before = before.assign(date=before["date"] + step)
            dates = np.intersect1d(*(f.loc[f["srisk"].notna(), "date"] for f in (before, after)))
            return tuple(f[f["date"].isin(dates)].set_index(KEY) for f in (before, after))

        return {
            "month": pair(self.measures["month"], self.measures["month"], MONTH),
            "week": pair(self.measures["week"], self.measures["week"], WEEK),
        }

    @cached_property
    def srisk(self) -> dict[str, pd.DataFrame]:
        """SRISK `before` and `after`, its `change`, and the parts of that."""
        return {
            span: srisk_change(before, after)
            .join(before["srisk"].rename("before"))
            .join(after["srisk"].rename("after"))
            .reset_index()
            for span, (before, after) in self._pairs.items()
        }

    @cached_property
    def shortfall(self) -> dict[str, pd.DataFrame]:
        """By date alone: the `total` of positive SRISK, its `change`, and the parts of that."""

        def totals(span: str) -> pd.DataFrame:
            rows = self.measures[span].dropna(subset="srisk")
            rows = rows.assign(total=rows["srisk"].clip(lower=0), short=rows["srisk"] > 0, firms=1)
            parts = shortfall_change(*self._pairs[span]).groupby("date").sum()
            return rows.groupby("date")[["total", "short", "firms"]].sum().join(parts).reset_index()

        return {span: totals(span) for span in self.measures}

    @cached_property
    def standings(self) -> pd.DataFrame:
        """Each month's rank and class beside those of the month before, and why the rank moved."""
        rows = self.results["monthly_rankings"].merge(self.results["monthly_classes"], "outer", KEY)
        ranks = [f"{name}_rank" for name in _SIX]
        rows = rows.merge(self.measures["month"][[*KEY, *ranks]], "left", KEY)
        before = rows[KEY].merge(rows.assign(date=rows["date"] + MONTH), "left", KEY)
        risen = (before["pooled_rank"] - rows["pooled_rank"]).astype(float)
        towards = (before[ranks] - rows[ranks]).mul(np.sign(risen), axis=0)
        low, high = (rows[name].astype("str") for name in ("rank_low", "rank_high"))
        return rows[
            [
                *KEY,
                "pooled_rank",
                "rank_low",
                "rank_high",
                "risk_class",
                "score",
                "measures_missing",
            ]
        ].assign(
            rank_range=(low + "–" + high).mask(low == high, low),
            measures_missing=rows["measures_missing"].map(wording.measures, na_action="ignore"),
            previous_rank=before["pooled_rank"],
            previous_class=before["risk_class"],
            places_risen=risen,
            why=mainly(towards.set_axis([wording.MEASURES[name] for name in _SIX], axis=1)).where(
                risen.abs() > 0
            ),
        )

    @cached_property
    def class_scores(self) -> pd.DataFrame:
        """The parts of each month's change in the class score, and `why` if the class changed."""
        loadings = ByDate(self.results["monthly_class_loadings"])
        summaries = ByDate(self.results["monthly_class_summary"])
        measures = ByDate(self.measures["month"].set_index("firm_id")[["date", *_SIX]])
        models = {d: ClassModel.from_tables(loadings[d], summaries[d]) for d in loadings.dates}
        parts = {
            date: class_change(measures[date - MONTH], measures[date], models[date - MONTH], model)
            for date, model in models.items()
            if date - MONTH in models
        }
        rows = pd.concat(parts or {pd.Timestamp(0): pd.DataFrame()}, names=KEY)
        rows = rows.reindex(columns=["change", *_SIX, "refit", "class_without_refit"]).astype(float)
        rows = rows.reset_index().astype({"date": "datetime64[ns]", "firm_id": "str"})
        rows = rows.merge(self.standings[[*KEY, "previous_class", "risk_class"]].dropna(), on=KEY)
        direction = np.sign((rows["risk_class"] - rows["previous_class"]).to_numpy(float))
        unrefitted = np.sign((rows["class_without_refit"] - rows["previous_class"]).to_numpy(float))
        why = mainly(rows[_SIX].mul(direction, axis=0).rename(columns=wording.MEASURES))
        why = why.where(unrefitted == direction, BY_REFIT).where(direction != 0)
        findings = self.results["quality_findings"]
        warned = findings.loc[findings["check_name"] == DISAGREES, "date"]
        is_doubtful = rows["date"].isin([*warned, *(warned + MONTH)])
        return rows.assign(why=why.mask(is_doubtful, why + DOUBTFUL))

    @cached_property
    def class_moves(self) -> pd.DataFrame:
        moves = self.class_scores.dropna(subset="why")
        return moves[[*KEY, "previous_class", "risk_class", "why"]]

    @cached_property
    def cluster_moves(self) -> pd.DataFrame:
        return cluster_moves(self.results)

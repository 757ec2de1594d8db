"""The scores of banks' reports, each with the last day on which it stands."""

import sys
from collections.abc import Sequence
from functools import cached_property

import pandas as pd

from sysrisk_platform.report.story.groups import heads
from sysrisk_platform.report.story.results import KEY, Results
from sysrisk_platform.watch.settings import WatchSettings

REPORT_TABLES = (
    *("bank_ratios", "peer_ratios", "run_risk", "failure_risk"),
    *("failures", "clean_links"),
)
"""With the firms' ids, all that `Reports` reads."""

_DAY = pd.Timedelta(days=1)
_GRACE = WatchSettings().report_grace_days * _DAY


def with_until(results: Results, rows: pd.DataFrame) -> pd.DataFrame:
    """A report stands until the bank's next comes or is overdue, or the bank fails."""
    failed_on = results["failures"].groupby("firm_id")["date"].min().reindex(rows["firm_id"])
    ends = [
        rows["next_due"] + _GRACE,
        rows.groupby("firm_id")["date"].shift(-1) - _DAY,
        failed_on.set_axis(rows.index) - _DAY,
    ]
    return rows.assign(until=pd.concat(ends, axis=1).astype("datetime64[ns]").min(axis=1))


class Reports:
    """The latest `max_reports` reports, and all those of banks that failed."""

    def __init__(self, results: Results, max_reports: int = sys.maxsize) -> None:
        self.results = results
        days = results.read("failure_risk", ["date"])["date"]
        self.start = days.iloc[-max(max_reports, 1)] if len(days) > max_reports else None

    def _read(self, name: str, columns: Sequence[str] | None = None) -> pd.DataFrame:
        rows = self.results.read(name, columns, self.start)
        if self.start is not None:
            among = {"firm_id": list(self.results["failures"]["firm_id"])}
            failed = self.results.read(name, columns, among=among)
            rows = pd.concat([failed[failed["date"] < self.start], rows], ignore_index=True)
        return with_until(self.results, rows)

    @cached_property
    def ratios(self) -> pd.DataFrame:
        return self._read("bank_ratios")

    @cached_property
    def runs(self) -> pd.DataFrame:
        return self._read("run_risk")

    @cached_property
    def failure(self) -> pd.DataFrame:
        return self._read("failure_risk")

    @cached_property
    def banks_runs(self) -> pd.DataFrame:
        """Without the holding companies whose banks report too, so that amounts add up."""
        links = self.results["clean_links"]
        links = links[links["firm_id"].isin(self.runs["firm_id"])]
        owners = {*links["parent_id"].dropna(), *links["holder_id"].dropna()}
        return self.runs[~self.runs["firm_id"].isin(owners)]

    @cached_property
    def members(self) -> pd.DataFrame:
        """The reports of banks in groups, with the firm that the group is `listed_under`.

        That is its head, or its largest bank if the head has no data of its own.
        """
        rows = self.failure[[*KEY, "until", "period_end", "total_assets", "probability"]]
        rows = rows.assign(head=heads(self.results, rows))
        rows = rows[rows["head"] != rows["firm_id"]].sort_values("total_assets", ascending=False)
        groups = rows.groupby(["head", "period_end"])["firm_id"]
        under = rows["head"].where(rows["head"].isin(list(self.results.names)))
        rows = rows.assign(listed_under=under.fillna(groups.transform("first")))
        rows = rows[(rows["listed_under"] != rows["firm_id"]) | (groups.transform("size") > 1)]
        return rows.merge(self.runs[[*KEY, "run_probability"]], "left", KEY)

"""Steps that compute each partition by itself."""

import pandas as pd

from assets.machinery.per_date import each_date
from assets.machinery.step import Output, StepRun
from assets.monthly.rankings import monthly_rankings
from sysrisk_platform.core.errors import NotEnoughData
from sysrisk_platform.monthly.ranking.tables import MONTHLY_RANKINGS


def test_each_date_dates_the_rows_and_says_why_one_is_empty():
    dates = list(pd.date_range("2008-01-31", periods=3, freq="ME"))

    def compute(date):
        if date == dates[1]:
            raise NotEnoughData("Too few firms.")
        return Output({MONTHLY_RANKINGS: pd.DataFrame({"firm_id": [f"{date:%b}"]})})

    run = StepRun(monthly_rankings, dates, None, None, None, None)
    first, second = each_date(run, compute, block_size=2)
    assert (first.dates, second.dates) == (dates[:2], dates[2:])
    rows = pd.concat(output.frames[MONTHLY_RANKINGS] for output in (first, second))
    assert rows.to_numpy().tolist() == [["Jan", dates[0]], ["Mar", dates[2]]]
    assert [(f.date, f.message) for f in first.findings] == [(dates[1], "Too few firms.")]

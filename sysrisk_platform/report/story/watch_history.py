"""The rows of the watch list that the pages keep, each with its reasons in words."""

import numpy as np
import pandas as pd

from sysrisk_platform.report.story import wording
from sysrisk_platform.report.story.reasons import mainly
from sysrisk_platform.report.story.results import KEY, Results
from sysrisk_platform.watch.tables import PARTS, TIERS

ALERT, WATCHED, NORMAL = 1, 2, max(TIERS)
ALWAYS_KEPT = 40

# A smaller change, as a share of the expected impact, gets no reason.
_LITTLE = 0.05


def whole_from(results: Results, max_rows: int) -> pd.Timestamp | None:
    """The first Friday on which every firm is kept. None if all Fridays are whole."""
    counts = results["watch_summary"].set_index("date")["firms"].sort_index(ascending=False)
    kept = max(int((counts.cumsum() <= max_rows).sum()), 1)
    return counts.index[kept - 1] if kept < len(counts) else None


def first_firms(results: Results, count: int) -> list[str]:
    """Those at the top of the latest list."""
    last = max(results.dates("watch_summary"), default=None)
    rows = results.read("watch_list", ["firm_id", "watch_rank"], last)
    return list(rows.sort_values("watch_rank")["firm_id"].head(count))


def kept_rows(results: Results, start: pd.Timestamp | None) -> pd.DataFrame:
    """Before `start`, a bank without shares is kept only near the top or outside the last tier."""
    rows = results.read("watch_list", start=start)
    if start is None:
        return rows
    days = results["watch_summary"]["date"]
    earlier = {"date": [day.date() for day in days[days < start]]}
    kinds: list[dict[str, list]] = [
        {"basis": ["market", "both"]},
        {"basis": ["accounts"], "tier": list(range(ALERT, NORMAL))},
        {"basis": ["accounts"], "tier": [NORMAL], "watch_rank": list(range(1, ALWAYS_KEPT + 1))},
    ]
    parts = [results.read("watch_list", among=earlier | kind) for kind in kinds]
    return pd.concat([*parts, rows]).sort_values(KEY, ignore_index=True)


def with_reasons(rows: pd.DataFrame, totals: pd.DataFrame, doubted: set[str]) -> pd.DataFrame:
    """Adds what `stands_out` in each firm, and `why` it moved. `totals` is watch_summary."""
    total = rows["date"].map(totals.set_index("date")["impact"]).astype(float)
    signs = {
        "volatile shares": rows["volatility"] >= 0.5,
        "thin market value": rows["equity_ratio"] < 0.07,
        "a wide CDS spread": rows["spread_bp"] >= 200,
        "weak accounts": rows["failure_probability"] >= 0.005,
        "exposure to a run": rows["run_probability"] >= 0.005,
        "its size": rows["impact"] >= 0.01 * total,
        "data that may be another firm's": rows["firm_id"].isin(doubted),
    }
    phrases = [
        wording.capitalised(wording.listed((s for n, s in enumerate(signs) if code >> n & 1), 7))
        for code in range(2 ** len(signs))
    ]
    phrases[0] = "Nothing in particular"
    codes = sum(shown.to_numpy(bool) * 2**n for n, shown in enumerate(signs.values()))
    return rows.assign(stands_out=pd.Index(phrases, dtype="str").take(codes), why=_why(rows))


def _why(rows: pd.DataFrame) -> pd.Series:
    why = pd.Series("Little change", rows.index, dtype="str").mask(rows["change"].isna())
    moved = rows[rows["change"].abs() > _LITTLE * (rows["expected_impact"] - rows["change"])]
    parts = moved[list(PARTS)].mul(np.sign(moved["change"]), axis=0)
    causes = mainly(parts.rename(columns=wording.watch_part))
    way = pd.Series(np.where(moved["change"] > 0, "Up: ", "Down: "), moved.index, dtype="str")
    why[moved.index] = way + causes.str[0].str.lower() + causes.str[1:]
    return why

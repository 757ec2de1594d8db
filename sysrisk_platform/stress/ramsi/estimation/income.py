"""The equations of net interest, other income and costs, on the panel's totals.

Every bank follows one path in RAMSI, so the noise of single banks must not shape the lags.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sysrisk_platform.core.arrays import Floats
from sysrisk_platform.core.errors import NotEnoughData
from sysrisk_platform.numerics.smoothing import decayed_sums
from sysrisk_platform.stress.ramsi.estimation.panel import INCOME

Coefficients = dict[str, float | list[float]]
_QUARTERS_PER_COEFFICIENT = 4


def income_totals(panel: pd.DataFrame) -> pd.DataFrame:
    """INCOME over assets, by quarter."""
    rows = panel.dropna(subset=INCOME)
    sums = rows[INCOME].mul(rows["total_assets"], axis=0).groupby(rows["quarter"]).sum()
    return sums.div(rows.groupby("quarter")["total_assets"].sum(), axis=0)


@dataclass(frozen=True)
class Margin:
    """A quarter's net interest over assets, on its last value and on the two yields."""

    persistence: float
    per_short_rate: float
    per_long_rate: float

    def change(self, short: Floats, long: Floats) -> Floats:
        """From the start, for yields of (paths, 1 + quarters). At steady yields there is none."""
        push = self.per_short_rate * short + self.per_long_rate * long
        return decayed_sums(push - push[:, :1], self.persistence)


def fit_margin(totals: pd.DataFrame, history: pd.DataFrame, min_quarters: int) -> Margin:
    """A yield that the `history` lacks has no effect."""
    yields = [name for name in ("short_rate", "long_rate") if name in history] or ["short_rate"]
    margin, rates = totals["net_interest"], history.reindex(columns=yields)
    terms = [margin.shift(), *(rates[name] for name in yields)]
    persistence, *found = _regressed(margin, terms, min_quarters, "Net interest", "yields")
    _require_fading(persistence, "Net interest")
    slopes = dict(zip(yields, map(float, found), strict=True))
    return Margin(float(persistence), slopes.get("short_rate", 0), slopes.get("long_rate", 0))


def fit_other_income(totals: pd.DataFrame, growth: pd.Series, min_quarters: int) -> Coefficients:
    """Settings of `ramsi_income`. `totals` and one quarter's GDP `growth` share unbroken rows."""
    own = np.log(totals["other_income"].where(totals["other_income"] > 0)).diff()
    lags = [series.shift(lag) for series in (own, growth) for lag in range(1, 5)]
    slopes = _regressed(own, lags, min_quarters, "Other income")
    _require_fading(np.abs(np.roots([1, *-slopes[:4]])).max(initial=0), "Other income")
    return {"other_income_lags": slopes[:4].tolist(), "other_income_gdp_lags": slopes[4:].tolist()}


def fit_costs(totals: pd.DataFrame, growth: pd.Series, min_quarters: int) -> Coefficients:
    operating = totals["net_interest"] + totals["other_income"]
    ratio = totals["costs"] / operating.where(operating > 0)
    persistence, slope = _regressed(ratio, [ratio.shift(), growth], min_quarters, "The cost ratio")
    _require_fading(persistence, "The cost ratio")
    return {"cost_persistence": float(persistence), "cost_per_gdp": float(slope)}


def _require_fading(persistence: float, name: str) -> None:
    if abs(persistence) >= 1:
        raise NotEnoughData(f"{name} follows its assumed equation: the estimate explodes.")


def _regressed(
    outcome: pd.Series, terms: list[pd.Series], min_quarters: int, name: str, driver: str = "GDP"
) -> Floats:
    """The slopes of least squares with a constant."""
    rows = pd.concat([outcome, *terms], axis=1).dropna().to_numpy(float)
    needed = max(min_quarters, _QUARTERS_PER_COEFFICIENT * (1 + len(terms)))
    design = np.column_stack([np.ones(len(rows)), rows[:, 1:]])
    if len(rows) < needed or np.linalg.matrix_rank(design, 1e-9) < design.shape[1]:
        raise NotEnoughData(
            f"{name} follows its assumed equation. Estimating it needs {needed} quarters of "
            f"{driver} and of interest and non-interest income and expense that vary. There are "
            f"{len(rows)}."
        )
    return np.linalg.lstsq(design, rows[:, 0])[0][1:]

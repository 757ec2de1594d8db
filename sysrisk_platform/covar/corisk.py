"""CoRisk (IMF, 2009): how one firm's credit distress lifts another's CDS spread."""

import numpy as np
from numpy.typing import ArrayLike

from sysrisk_platform.compiled import Floats
from sysrisk_platform.covar.regressors import as_columns, pairwise_fits
from sysrisk_platform.errors import InputError


def corisk_matrix(
    spreads: ArrayLike,
    factors: ArrayLike | None = None,
    quantile: float = 0.95,
    min_days: int = 60,
) -> Floats:
    """Entry (i, j): i's fitted tail spread with j at its own, over i's plain tail spread, less 1.

    `spreads` has shape (days, firms), and `factors` (days, factors). The fit is evaluated at the
    last day's factors. Both plain quantiles come from the days of the pair's regression. The
    diagonal is NaN, as is a pair with fewer than `min_days` common days.
    """
    series = np.asarray(spreads, dtype=float)
    common = as_columns(factors, len(series), "factors")
    if (series <= 0).any():
        raise InputError("CDS spreads must be above zero; write NaN for a day without a quote.")
    if not len(series) or np.isnan(common[-1]).any():
        raise InputError("The last day needs a value of each factor; drop those it lacks.")
    fits = pairwise_fits(series, common, quantile, min_days)
    known = np.isfinite(series) & np.isfinite(common).all(axis=1, keepdims=True)
    tails: dict[tuple[int, bytes], float] = {}

    def tail(column: int, days: np.ndarray) -> float:
        key = column, days.tobytes()  # most pairs share their days
        if key not in tails:
            tails[key] = float(np.quantile(series[days, column], quantile))
        return tails[key]

    matrix = np.full((series.shape[1],) * 2, np.nan)
    for (firm, source), fit in fits.items():
        days = known[:, firm] & known[:, source]
        fitted = fit.intercept + fit.slopes[:-1] @ common[-1] + fit.slopes[-1] * tail(source, days)
        matrix[firm, source] = fitted / tail(firm, days) - 1
    return matrix

"""What the tail regressions share."""

import numpy as np
from numpy.typing import ArrayLike

from sysrisk_platform.compiled import Floats
from sysrisk_platform.errors import InputError, SysriskError
from sysrisk_platform.measures import QuantileFit, quantile_regression


def as_columns(values: ArrayLike | None, rows: int, name: str) -> Floats:
    """Shape (rows, columns), from None (no columns), one series or several."""
    matrix = np.empty((rows, 0)) if values is None else np.asarray(values, dtype=float)
    if matrix.ndim not in (1, 2) or len(matrix) != rows:
        raise InputError(f"{name} has shape {matrix.shape}, but needs {rows} rows, one a day.")
    return matrix[:, None] if matrix.ndim == 1 else matrix


def pairwise_fits(
    series: Floats, controls: Floats, quantile: float, min_rows: int
) -> dict[tuple[int, int], QuantileFit]:
    """Column i regressed on the controls and then column j, for each pair (i, j) that fits.

    Column j comes last, so that it gets the slope 0 where the controls already span it.
    """
    if series.ndim != 2 or not 0 < quantile < 1:
        raise InputError("Give a matrix of days by firms, and a quantile between 0 and 1.")
    known = np.isfinite(series) & np.isfinite(controls).all(axis=1, keepdims=True)
    enough = known.T.astype(float) @ known >= min_rows
    np.fill_diagonal(enough, False)
    fits = {}
    for source in range(series.shape[1]):
        regressors = np.column_stack([controls, series[:, source]])
        for firm in np.flatnonzero(enough[:, source]).tolist():
            try:
                fits[firm, source] = quantile_regression(series[:, firm], regressors, quantile)
            except SysriskError:
                continue
    return fits

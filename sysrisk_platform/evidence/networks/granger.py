"""Granger causality between all pairs of firms."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy import special

from sysrisk_platform.core.arrays import Flags, Floats, Integers
from sysrisk_platform.core.errors import InputError, NotEnoughData
from sysrisk_platform.evidence.networks.pairs import solve_pairs


@dataclass(frozen=True)
class GrangerTests:
    """Each array has shape (firms, firms) and is indexed [source, target].

    On the diagonal, and for a pair that is constant or collinear, `f_statistics` and `p_values`
    are NaN and `lags` is 0.
    """

    f_statistics: Floats
    p_values: Floats
    lags: Integers

    @property
    def testable(self) -> Flags:
        return self.lags > 0

    def links(self, significance: float = 0.05, control_false_discoveries: bool = False) -> Flags:
        """The significant pairs, optionally under the rule of Benjamini and Hochberg (1995)."""
        p_values = self.p_values.copy()
        if control_false_discoveries and self.testable.any():
            p_values[self.testable] = scipy.stats.false_discovery_control(p_values[self.testable])
        return p_values <= significance


def granger_tests(returns: ArrayLike, max_lag: int = 5, choose_lag: bool = True) -> GrangerTests:
    """F tests of whether each firm's past helps to predict each other's, beyond its own past.

    `returns` has shape (days, firms) and no NaN. With `choose_lag`, each pair takes the lag from
    1 to `max_lag` at which its two-firm VAR has the least BIC; otherwise all take `max_lag`.
    A test has a constant, and uses every day that has its lags.
    """
    values = standardised(returns)
    days, firms = values.shape
    if max_lag < 1:
        raise InputError(f"max_lag must be at least 1, but is {max_lag}.")
    if days < 3 * max_lag + 3:
        raise NotEnoughData(f"{max_lag} lags need {3 * max_lag + 3} days, but there are {days}.")
    lagged = np.zeros((days, firms, max_lag + 1))
    for lag in range(max_lag + 1):
        lagged[lag:, :, lag] = values[: days - lag]
    head, body = np.split(lagged.reshape(days, -1), [max_lag])
    f, lags = np.full((firms, firms), np.nan), np.zeros((firms, firms), np.int64)
    solve_pairs(body.T @ body, body.sum(axis=0), head, days, choose_lag and max_lag > 1, f, lags)
    lags[np.isnan(f)] = 0
    return GrangerTests(f, special.fdtrc(lags, days - 3 * lags - 1, f), lags)


def standardised(returns: ArrayLike) -> Floats:
    """Columns of mean 0 and variance 1. A constant column becomes 0."""
    values = np.asarray(returns, dtype=float)
    if values.ndim != 2 or not len(values):
        raise InputError(f"returns must be days by firms, but has shape {values.shape}.")
    if not np.isfinite(values).all():
        day, firm = np.argwhere(~np.isfinite(values))[0]
        raise InputError(
            f"returns is {values[day, firm]} in row {day}, column {firm}; "
            "carry prices over days without trade, or leave the firm out."
        )
    mean, deviation = values.mean(axis=0), values.std(axis=0)
    return (values - mean) / np.where(deviation > 1e-10 * np.abs(mean), deviation, np.inf)

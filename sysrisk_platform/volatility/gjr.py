"""GJR-GARCH(1,1) with zero mean (Glosten, Jagannathan and Runkle, 1993)."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from sysrisk_platform.compiled import Floats
from sysrisk_platform.volatility.newton import MIN_OMEGA, evaluate, minimise
from sysrisk_platform.volatility.series import checked_series

EWMA_DECAY = 0.94
_PRESAMPLE_WEIGHTS = EWMA_DECAY ** np.arange(75)
_EWMA = np.array([MIN_OMEGA, (1 - EWMA_DECAY) / 2, (1 - EWMA_DECAY) / 2, EWMA_DECAY])

# Omega, alpha / 2, (alpha + gamma) / 2 and beta, for returns of unit variance. A crash gives the
# likelihood several peaks, which differ above all in how long the variance remembers.
# Short series have more peaks and cost less, so they take more of these starts.
STARTS = np.array(
    [
        [0.02, 0.02, 0.06, 0.90],
        [0.002, 0.003, 0.01, 0.985],
        [0.2, 0.15, 0.2, 0.45],
        [0.9, 0.05, 0.05, 0.0],
        [0.0001, 0.0, 0.0, 0.999],
        [0.4, 0.06, 0.54, 0.0],
        [0.01, 0.0, 0.0, 0.8],
        [0.28, 0.38, 0.04, 0.3],
    ]
)


@dataclass(frozen=True)
class GjrFit:
    """variance(t) = omega + (alpha + gamma·[r(t-1) < 0])·r(t-1)² + beta·variance(t-1).

    `volatility` and `shocks` (returns over volatility) have shape (days,). `forecast` is the next
    day's volatility. All are in the unit of the returns. The status `ewma` says that the search
    did not converge, and that an exponentially weighted variance (decay 0.94) stands in.
    """

    omega: float
    alpha: float
    gamma: float
    beta: float
    log_likelihood: float
    volatility: Floats
    shocks: Floats
    forecast: float
    status: Literal["ok", "ewma"]

    @property
    def converged(self) -> bool:
        return self.status == "ok"

    @property
    def persistence(self) -> float:
        return self.alpha + self.gamma / 2 + self.beta


def fit_gjr(returns: ArrayLike) -> GjrFit:
    """Fit returns of shape (days,), in any unit, by Gaussian quasi-likelihood.

    The constraints are omega > 0, alpha >= 0, alpha + gamma >= 0, beta >= 0 and persistence < 1.
    NaN raises `InputError`; a series that is too short or never moves raises `NotEnoughData`.
    """
    series, squares, scale = checked_series(returns, "returns")
    days = len(series)
    data = _lagged_squares(series, squares / scale)
    point, loss, converged, work = minimise(data, STARTS[: max(3, 10_000 // days)])
    if not converged:
        point = _EWMA
        loss = evaluate(data, point, work, np.empty(4), np.empty((4, 4)))
    omega, rise, fall, beta = point.tolist()
    volatility = np.sqrt(work[0] * scale)
    return GjrFit(
        omega=omega * scale,
        alpha=2 * rise,
        gamma=2 * (fall - rise),
        beta=beta,
        log_likelihood=-loss - days / 2 * math.log(2 * math.pi * scale),
        volatility=volatility[:-1],
        shocks=series / volatility[:-1],
        forecast=float(volatility[-1]),
        status="ok" if converged else "ewma",
    )


def _lagged_squares(series: Floats, squares: Floats) -> Floats:
    """The `data` of `gjr_loss`."""
    weights = _PRESAMPLE_WEIGHTS[: len(series)]
    data = np.zeros((3, len(series) + 1))
    data[0, :-1] = squares
    data[1:, 0] = (weights * squares[: len(weights)]).sum() / weights.sum()
    doubled = 2 * squares
    data[2, 1:] = doubled * (series < 0)
    data[1, 1:] = doubled - data[2, 1:]
    return data

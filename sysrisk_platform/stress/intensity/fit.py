"""Maximum likelihood, and the time-change test of fit."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from sysrisk_platform.core.arrays import Floats
from sysrisk_platform.core.errors import InputError, NotEnoughData
from sysrisk_platform.stress.intensity.model import IntensityModel

_PARAMETERS = 5
_BOUND = 12.0
_SEARCHES = 6


@dataclass(frozen=True)
class IntensityFit:
    """The `constant_` figures are those of a constant rate.

    `status` is ok, not_converged, or explosive where the model's `growth` is above 0.
    The test's p-values take the parameters as known, so they reject too seldom.
    """

    model: IntensityModel
    log_likelihood: float
    constant_log_likelihood: float
    ks_statistic: float
    ks_p_value: float
    constant_ks_p_value: float
    status: str


def fit_intensity(times: ArrayLike, end: float) -> IntensityFit:
    """Fit the model to distinct failure times (events,) in (0, end], under c(1 + δ) < 1."""
    times = np.sort(np.asarray(times, float))
    if len(times) <= _PARAMETERS:
        raise NotEnoughData(f"{len(times)} failures cannot fix {_PARAMETERS} parameters.")
    if not (times[0] >= 0 and times[-1] <= end and (np.diff(times) > 0).all()):
        raise InputError(
            "Failure times must differ, and lie between 0 and the end. "
            "failure_history takes dates, and parts the ties."
        )
    rate = len(times) / end

    def model_at(point: Floats) -> IntensityModel:
        decay, jump_share, least_jump, initial = np.exp(point[:4]).tolist()
        floor = float(expit(point[4])) / (1 + jump_share)
        return IntensityModel(decay, floor, jump_share, least_jump * rate, initial * rate)

    def cost(point: Floats) -> float:
        value = -model_at(point).log_likelihood(times, end)
        return value if np.isfinite(value) else 1e12

    # The max in the jump gives the likelihood kinks and several peaks.
    grid = product((0.03, 0.3, 2), (0.02, 0.2, 1), (0.01, 0.1, 1), (0.3, 0.9))
    starts = [np.append(np.log([k, d, g, 1]), logit(s)) for k, d, g, s in grid]
    bounds = [(-_BOUND, _BOUND)] * _PARAMETERS
    climbs = [
        scipy.optimize.minimize(cost, start, method="L-BFGS-B", bounds=bounds)
        for start in sorted(starts, key=cost)[:_SEARCHES]
    ]
    constant = np.array([0, -_BOUND, -_BOUND, 0, _BOUND])
    best = scipy.optimize.minimize(
        cost,
        min([constant, *(climb.x for climb in climbs)], key=cost),
        method="Nelder-Mead",
        bounds=bounds,
        options={"xatol": 1e-3, "fatol": 1e-6, "maxfev": 4000},
    )
    model = model_at(best.x)
    test = scipy.stats.kstest(model.time_changed_gaps(times), "expon")
    # At the edge of the search the model is a constant rate, whose growth is 0 but for rounding.
    status = "explosive" if model.growth > 1e-4 else "ok"
    return IntensityFit(
        model,
        -float(best.fun),
        float(len(times) * (np.log(rate) - 1)),
        float(test.statistic),
        float(test.pvalue),
        float(scipy.stats.kstest(rate * np.diff(times, prepend=0), "expon").pvalue),
        status if best.success else "not_converged",
    )

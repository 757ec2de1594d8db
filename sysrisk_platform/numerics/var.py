"""A two-lag vector autoregression under a conjugate Minnesota prior."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sysrisk_platform.core.arrays import Floats
from sysrisk_platform.core.errors import InputError

LAGS = 2
_LARGEST_ROOT = 0.995


@dataclass(frozen=True)
class BayesianVar:
    """The normal-inverse-Wishart posterior, for k variables.

    `coefficients` (1 + 2k, k) is its mean: a column for each equation, and rows for the constant,
    the first lags and the second lags of the variables less their `means`. `recent` (2, k) is the
    end of the sample, oldest first.
    """

    means: Floats
    coefficients: Floats
    row_covariance: Floats
    scatter: Floats
    freedom: float
    recent: Floats

    @property
    def shock_covariance(self) -> Floats:
        return self.scatter / (self.freedom - len(self.means) - 1)

    def simulate(
        self, paths: int, quarters: int, rng: np.random.Generator, given: Floats | None = None
    ) -> Floats:
        """(paths, quarters, k). Each path has its own draw of the parameters.

        `given` (quarters, k) fixes values, with NaN for those left free. The free shocks of a
        quarter are drawn conditionally on the shocks that the fixed values imply.
        """
        size = len(self.means)
        covariance = inverse_wishart(self.freedom, self.scatter, paths, rng)
        root = np.linalg.cholesky(covariance)
        noise = rng.standard_normal((paths, *self.coefficients.shape))
        drawn = self.coefficients + np.linalg.cholesky(self.row_covariance) @ noise @ root.mT
        drawn = _made_stable(drawn)
        older, last = (np.tile(row - self.means, (paths, 1)) for row in self.recent)
        values = np.empty((paths, quarters, size))
        for quarter in range(quarters):
            regressors = np.hstack([np.ones((paths, 1)), last, older])
            new = np.einsum("pr,prk->pk", regressors, drawn)
            new += np.einsum("pkj,pj->pk", root, rng.standard_normal((paths, size)))
            if given is not None and (fixed := ~np.isnan(given[quarter])).any():
                miss = (given[quarter] - self.means - new)[:, fixed, None]
                with_fixed = covariance[:, :, fixed]
                new += (with_fixed @ np.linalg.solve(with_fixed[:, fixed], miss))[..., 0]
            older, last, values[:, quarter] = last, new, new
        return values + self.means


def fit_var(series: ArrayLike, tightness: float = 0.2, persistence: ArrayLike = 0.8) -> BayesianVar:
    """Fit to (quarters, k) values without NaN.

    The prior holds each variable to an AR(1) with `persistence`, one figure or (k,). A coefficient
    on lag l has the deviation `tightness` / l, scaled by the two variables' AR(1) residuals.
    """
    values = np.asarray(series, float)
    if values.ndim != 2 or len(values) < 6 or not np.isfinite(values).all():
        raise InputError("The VAR needs six quarters or more of each variable, without gaps.")
    if (np.ptp(values, axis=0) == 0).any():
        raise InputError("A variable of the VAR is constant. Leave it out.")
    means, size = values.mean(axis=0), values.shape[1]
    centred = values - means
    now, before = centred[1:], centred[:-1]
    residuals = now - before * (now * before).sum(axis=0) / (before**2).sum(axis=0)
    variances = np.maximum(residuals.var(axis=0, ddof=1), 1e-6 * centred.var(axis=0))

    prior = np.zeros((1 + LAGS * size, size))
    prior[1 : 1 + size] = np.eye(size) * np.asarray(persistence)
    # The constant's prior counts as one quarter at the sample mean.
    precision = np.concatenate([[1], *(variances * (lag / tightness) ** 2 for lag in (1, 2))])
    outcomes = centred[LAGS:]
    regressors = np.hstack([np.ones((len(outcomes), 1)), centred[1:-1], centred[:-2]])
    row_covariance = np.linalg.inv(regressors.T @ regressors + np.diag(precision))
    coefficients = row_covariance @ (regressors.T @ outcomes + precision[:, None] * prior)
    errors, moved = outcomes - regressors @ coefficients, coefficients - prior
    scatter = np.diag(variances) + errors.T @ errors + moved.T @ (precision[:, None] * moved)
    freedom = size + 2 + len(outcomes)
    return BayesianVar(means, coefficients, row_covariance, scatter, freedom, values[-LAGS:])


def _made_stable(drawn: Floats) -> Floats:
    """Shrinks all roots of an explosive draw alike, until the largest is inside the unit circle."""
    paths, _, size = drawn.shape
    companion = np.tile(np.eye(LAGS * size, k=-size), (paths, 1, 1))
    companion[:, :size] = drawn[:, 1:].mT
    largest = np.abs(np.linalg.eigvals(companion)).max(axis=1)
    shrinkage = _LARGEST_ROOT / np.maximum(largest, _LARGEST_ROOT)
    lags = np.repeat([0, 1, 2], [1, size, size])
    return drawn * (shrinkage[:, None] ** lags)[..., None]


def inverse_wishart(freedom: float, scale: Floats, draws: int, rng: np.random.Generator) -> Floats:
    """(draws, size, size), by Bartlett's decomposition. scipy.stats takes a second to import."""
    size = len(scale)
    below, diagonal = np.tril_indices(size, -1), np.arange(size)
    factors = np.zeros((draws, size, size))
    factors[:, *below] = rng.normal(size=(draws, len(below[0])))
    squares = rng.chisquare(freedom - size + 1 + diagonal, (draws, size))
    factors[:, diagonal, diagonal] = np.sqrt(squares)
    roots = np.linalg.cholesky(scale) @ np.linalg.inv(factors)
    return roots @ roots.transpose(0, 2, 1)

"""The density of least cross-entropy to a uniform prior that prices a share and its calls.

Its logarithm is flat below the barrier and linear between strikes. Matching call prices is the same
as matching butterflies, each of which touches three strikes, so Newton's system is tridiagonal.
"""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy.special import gammainc

from sysrisk_platform.core.arrays import Floats

_ORDERS = np.array([[1.0], [2.0], [3.0]])
_FACTORIALS = np.array([[1.0], [1.0], [2.0]])
_LEAST_BARRIER = 1e-6


@dataclass(frozen=True)
class AssetDensity:
    """The density of the assets per share at expiry, V; the share is then worth max(V - D, 0).

    `knots` (n + 2,) are share prices: 0, the strikes and the highest. `log_density` is at each.
    """

    barrier: float
    knots: Floats
    log_density: Floats

    @property
    def default_probability(self) -> float:
        return float(self.barrier * np.exp(self.log_density[0]))

    def __call__(self, assets: ArrayLike) -> Floats:
        """The density at each asset value."""
        values = np.asarray(assets, float)
        logs = np.interp(values - self.barrier, self.knots, self.log_density, right=-np.inf)
        return np.where(values >= 0, np.exp(logs), 0)

    def expected_payoffs(self) -> Floats:
        """Undiscounted, of a call struck at each knot but the last; the first is the share."""
        left, right = _segment_moments(self.knots, self.log_density)[:2]
        starts, mass = self.knots[:-1], left + right
        first_moment = starts * left + self.knots[1:] * right
        return first_moment[::-1].cumsum()[::-1] - starts * mass[::-1].cumsum()[::-1]


def fit_density(strikes: Floats, payoffs: Floats, highest: float) -> AssetDensity:
    """The density and barrier of least cross-entropy, with assets between 0 and `highest`.

    `strikes` start with 0 for the share; `payoffs` are undiscounted prices, strictly convex.
    The cross-entropy's slope in the barrier is the density at `highest` less that in default,
    so the best barrier makes the two equal.
    """
    # Below this share price there would be no room for the last call's value.
    reach = strikes[-1] + payoffs[-1] * np.diff(strikes)[-1] / -np.diff(payoffs)[-1]
    solved: dict[float, AssetDensity] = {}

    def end_gap(log_room: float) -> float:
        if log_room not in solved:
            nearest = min(solved, key=lambda tried: abs(tried - log_room), default=None)
            start = None if nearest is None else solved[nearest]
            barrier = highest - reach - np.exp(log_room)
            solved[log_room] = density_given(barrier, strikes, payoffs, highest, start)
        logs = solved[log_room].log_density
        return float(np.arcsinh(logs[0] - logs[-1]))

    upper = np.log((highest - reach) * (1 - _LEAST_BARRIER))
    lower = upper - 1
    while end_gap(lower) > 0 and lower > np.log(highest * 1e-9):
        upper, lower = lower, lower - 1
    if end_gap(lower) > 0:
        return solved[lower]
    if end_gap(upper) <= 0:
        return solved[upper]
    root = scipy.optimize.brentq(end_gap, lower, upper, xtol=1e-4)
    end_gap(root)
    return solved[root]


def density_given(
    barrier: float,
    strikes: Floats,
    payoffs: Floats,
    highest: float,
    start: AssetDensity | None = None,
) -> AssetDensity:
    """The density of least cross-entropy for one barrier, by Newton's method on the dual."""
    knots = np.append(strikes, highest - barrier)
    slopes = np.diff(np.append(payoffs, 0)) / np.diff(knots)
    butterflies = np.maximum(np.diff(slopes, prepend=-1, append=0), 1e-300)
    if start is None:
        widths = np.diff(knots, prepend=-2 * barrier, append=knots[-1])
        logs = np.log(2 * butterflies / (widths[:-1] + widths[1:]))
    else:
        logs = start.log_density.copy()
        logs[0] += min(np.log(start.barrier / barrier), 0)

    def dual(point: Floats) -> tuple[float, Floats, Floats]:
        left, right, left_squared, cross, right_squared = _segment_moments(knots, point)
        default = barrier * np.exp(point[0])
        prices = np.append(left, 0) + np.append(default, right)
        diagonal = np.append(left_squared, 0) + np.append(default, right_squared)
        bands = np.array([np.append(0, cross), diagonal * (1 + 1e-12) + 1e-300])
        return prices.sum() - point @ butterflies, prices - butterflies, bands

    with np.errstate(over="ignore", invalid="ignore"):
        value, gradient, bands = dual(logs)
        for _ in range(200):
            if (np.abs(gradient) <= 1e-8 * butterflies).all():
                break
            try:
                move = -scipy.linalg.solveh_banded(bands, gradient, check_finite=False)
            except np.linalg.LinAlgError:
                break
            # Far below its target, an exponential asks for far too long a step.
            size = 1 / max((move / (5 + np.abs(logs) / 2)).max(), 1)
            while not (trial := dual(logs + size * move))[0] <= value + 1e-13 and size > 1e-12:
                size /= 2
            logs, (value, gradient, bands) = logs + size * move, trial
    return AssetDensity(float(barrier), knots, logs)


def _segment_moments(knots: Floats, logs: Floats) -> tuple[Floats, ...]:
    """The integrals over each segment of the density times l, r, l², l·r and r².

    r rises from 0 to 1 across the segment, and l = 1 - r. Each is taken from the denser end.
    """
    rise = np.diff(logs)
    fall = np.maximum(np.abs(rise), 1e-30)
    scale = np.diff(knots) * np.exp(np.maximum(logs[:-1], logs[1:]))
    mass, thin, thin_squared = scale * gammainc(_ORDERS, fall) * _FACTORIALS / fall**_ORDERS
    dense, cross = mass - thin, thin - thin_squared
    rising = rise > 0
    return (
        np.where(rising, thin, dense),
        np.where(rising, dense, thin),
        np.where(rising, thin_squared, dense - cross),
        cross,
        np.where(rising, dense - cross, thin_squared),
    )

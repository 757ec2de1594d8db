"""Azzalini and Capitanio's skewed t (2003), fitted to four quantiles."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy import special

from sysrisk_platform.core.arrays import Floats
from sysrisk_platform.core.errors import InputError

FITTED = (0.05, 0.25, 0.75, 0.95)
_FREEDOMS = np.arange(1.0, 31.0)
# Shapes from -30 to 30, evenly in their asinh, along which the quantiles change smoothly.
_BENDS = np.linspace(-1, 1, 601) * np.arcsinh(30)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2


@dataclass(frozen=True)
class SkewT:
    """One distribution, or an array of them, against which arguments broadcast."""

    location: Floats
    scale: Floats
    shape: Floats
    freedom: Floats

    def pdf(self, x: ArrayLike) -> Floats:
        angle = self._angle(x)
        stretch = np.cos(angle) ** 2 / (self.scale * np.sqrt(self.freedom))
        return _density(angle, self.shape, self.freedom) * stretch

    def cdf(self, x: ArrayLike) -> Floats:
        return np.clip(_probability(self._angle(x), self.shape, self.freedom), 0, 1)

    def quantile(self, probability: ArrayLike) -> Floats:
        return self.location + self.scale * _quantile(probability, self.shape, self.freedom)

    @property
    def shortfall(self) -> Floats:
        """The mean of the 1, 2, 3, 4 and 5% quantiles."""
        return np.mean([self.quantile(percent / 100) for percent in range(1, 6)], axis=0)

    def _angle(self, x: ArrayLike) -> Floats:
        return np.arctan((np.asarray(x) - self.location) / (self.scale * np.sqrt(self.freedom)))


def fit_skew_t(quantiles: ArrayLike) -> SkewT:
    """The least-squares fit to the 5, 25, 75 and 95% quantiles, of shape (4,) or (rows, 4).

    The degrees of freedom are whole, from 1 to 30, and the shape is within ±30. Quantiles that
    cross are sorted. A row with NaN, or without any spread, gives NaN.
    """
    given = np.asarray(quantiles, float)
    if given.shape[-1:] != (len(FITTED),):
        raise InputError(f"Give the 5, 25, 75 and 95% quantiles, not the shape {given.shape}.")
    rows = np.sort(given.reshape(-1, len(FITTED)), axis=1)
    fits = np.full((len(rows), 4), np.nan)
    for row in np.flatnonzero(np.ptp(rows, axis=1) > 1e-9 * np.abs(rows).max(axis=1)):
        fits[row] = _fit(rows[row])
    return SkewT(*fits.T.reshape(4, *given.shape[:-1]))


def _fit(quantiles: Floats) -> tuple[float, float, float, float]:
    """Location and scale are a regression, so the best shape is the best correlated."""
    splines, directions = _standard_quantiles()
    centred, each = quantiles - quantiles.mean(), np.arange(len(_FREEDOMS))
    fit = (directions @ centred).reshape(len(_FREEDOMS), -1)
    peak = fit.argmax(axis=1).clip(1, len(_BENDS) - 2)
    before, at, after = (fit[each, peak + offset] for offset in (-1, 0, 1))
    slope, curve = (after - before) / 2, np.minimum(after + before - 2 * at, -1e-300)
    shift = np.clip(-slope / curve, -1, 1)
    best = (at + shift * (slope + shift * curve / 2)).argmax()
    bend = _BENDS[peak[best]] + shift[best] * (_BENDS[1] - _BENDS[0])
    standard = splines(bend)[best]
    scale = standard @ centred / (len(standard) * standard.var())
    shape = np.clip(np.sinh(bend), -30, 30)
    return quantiles.mean() - scale * standard.mean(), scale, shape, _FREEDOMS[best]


@cache
def _standard_quantiles() -> "tuple[scipy.interpolate.CubicSpline, Floats]":
    """For each freedom, the quantiles by bend; and on the grid, those centred, of length one."""
    bends = np.linspace(0, _BENDS[-1], 31)
    right = _quantile(FITTED, np.sinh(bends)[:, None, None], _FREEDOMS[:, None])
    splines = scipy.interpolate.CubicSpline(
        np.r_[-bends[:0:-1], bends], np.vstack([-right[:0:-1, :, ::-1], right])
    )
    grid = splines(_BENDS).swapaxes(0, 1).reshape(-1, len(FITTED))
    centred = grid - grid.mean(axis=1, keepdims=True)
    return splines, centred / np.linalg.norm(centred, axis=1, keepdims=True)


def _density(angle: Floats, shape: Floats, freedom: Floats) -> Floats:
    """That of arctan(x / √freedom), which has no tails to cut off."""
    skew = special.stdtr(freedom + 1, shape * np.sqrt(freedom + 1) * np.sin(angle))
    return 2 * np.cos(angle) ** (freedom - 1) * skew / special.beta(0.5, freedom / 2)


def _probability(angle: Floats, shape: Floats, freedom: Floats) -> Floats:
    """Integrates from zero, with nodes that crowd there, as a large shape makes a step of it."""
    angles, shapes, freedoms = (np.asarray(v)[..., None] for v in (angle, shape, freedom))
    densities = _density(angles * _NODES**2, shapes, freedoms)
    return 0.5 - np.arctan(shape) / np.pi + angle * (densities @ (2 * _NODES * _WEIGHTS))


def _quantile(probability: ArrayLike, shape: Floats, freedom: Floats) -> Floats:
    """Newton's method, between the quantiles of the t and of the half t."""
    level = np.asarray(probability, float)
    if not ((level > 0) & (level < 1)).all():
        raise InputError("A quantile's probability must lie between 0 and 1.")
    plain, half = (
        np.arctan(special.stdtrit(freedom, p) / np.sqrt(freedom))
        for p in (level, (level + (shape > 0)) / 2)
    )
    low, high = np.minimum(plain, half), np.maximum(plain, half)
    angle = plain + (half - plain) * np.abs(shape) / np.hypot(1, shape)
    for _ in range(60):
        miss = _probability(angle, shape, freedom) - level
        angle = np.clip(angle - miss / _density(angle, shape, freedom).clip(1e-300), low, high)
        if not (np.abs(miss) > 1e-6 * np.minimum(level, 1 - level)).any():
            break
    return np.sqrt(freedom) * np.tan(angle)

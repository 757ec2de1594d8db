"""The check that a series can be modelled."""

import math

import numpy as np
from numpy.typing import ArrayLike

from sysrisk_platform.compiled import Floats
from sysrisk_platform.errors import InputError, NotEnoughData

FEWEST_DAYS = 10


def checked_series(values: ArrayLike, name: str) -> tuple[Floats, Floats, float]:
    """The series as floats, its squares and their mean."""
    series = np.asarray(values, dtype=float)
    if series.ndim != 1:
        raise InputError(f"{name} must be one series, but has shape {series.shape}.")
    if len(series) < FEWEST_DAYS:
        raise NotEnoughData(f"{name} has {len(series)} days; a fit needs at least {FEWEST_DAYS}.")
    squares = series * series
    mean_square = float(squares.sum()) / len(series)
    if not math.isfinite(mean_square):
        position = int(np.argmin(np.isfinite(squares)))
        raise InputError(f"{name} is {series[position]} at position {position}; drop such days.")
    if mean_square == 0:
        raise NotEnoughData(f"{name} is zero on every day; a fit needs a price that moves.")
    return series, squares, mean_square

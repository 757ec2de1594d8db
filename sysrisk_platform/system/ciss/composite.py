"""From raw stress indicators to sub-indices, and from those to the CISS.

Frames have one row a period, in order. No row depends on a later one.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sysrisk_platform.core.errors import InputError
from sysrisk_platform.numerics.smoothing import decayed_sums


@dataclass(frozen=True)
class Ciss:
    """`contributions` sum to `index`, and `ceiling_contributions` to `ceiling`.

    The ceiling is the squared weighted mean: the index if all segments moved as one. The ECB
    publishes the ceiling's contributions, and index less ceiling as that of correlation.
    """

    index: pd.Series
    ceiling: pd.Series
    weights: pd.DataFrame
    contributions: pd.DataFrame
    ceiling_contributions: pd.DataFrame


def recursive_cdf(raw: pd.DataFrame) -> pd.DataFrame:
    """Each value's rank among its column's values so far, over their count; ties are averaged.

    NaN stays NaN, and is not counted.
    """
    return raw.astype(float).expanding().rank(pct=True)


def sub_indices(
    raw: pd.DataFrame, segments: Mapping[str, Sequence[str]], min_history: int = 1
) -> pd.DataFrame:
    """For each segment, the mean `recursive_cdf` of its columns of `raw`. Higher is more stress.

    A column counts once it has `min_history` values. A segment with none is NaN.
    """
    if unknown := [name for names in segments.values() for name in names if name not in raw]:
        raise InputError(f"The segments name {unknown[0]!r}, which is not a column of the data.")
    ranks = recursive_cdf(raw).where(raw.notna().cumsum() >= min_history)
    means = {segment: ranks[list(names)].mean(axis=1) for segment, names in segments.items()}
    return pd.DataFrame(means, raw.index, dtype=float)


def ciss(
    stress: pd.DataFrame,
    weights: Mapping[str, float] | None = None,
    decay: float = 0.93,
    warm_up: int = 1,
) -> Ciss:
    """Aggregate sub-indices between 0 and 1 with their EWMA correlations, about a mean of 0.5.

    `decay` is per row. A segment counts from its `warm_up`-th value. Where it is NaN, the others
    share its weight; where all are, so is the index. `weights` default to equal ones.
    """
    values, shares = stress.to_numpy(float), _shares(stress, weights)
    if not 0 < decay < 1:
        raise InputError(f"The decay must lie between 0 and 1, but is {decay}.")
    if len(outside := np.argwhere((values < 0) | (values > 1))):
        row, column = outside[0]
        raise InputError(
            f"The sub-index {stress.columns[column]} is {values[row, column]:g} at "
            f"{stress.index[row]}, not between 0 and 1. Rank a raw series first: "
            'use sub_indices, or the setting ciss.inputs = "raw".'
        )
    known = ~np.isnan(values)
    deviations = np.where(known, values - 0.5, 0.0)
    products = deviations[:, :, None] * deviations[:, None, :]
    covariances = decayed_sums((1 - decay) * products, decay, axis=0)
    spreads = np.sqrt(np.maximum(np.einsum("tii->ti", covariances), 1e-300))
    correlations = np.clip(covariances / spreads[:, :, None] / spreads[:, None, :], -1, 1)
    correlations[:, np.arange(len(shares)), np.arange(len(shares))] = 1.0
    counted = known & (known.cumsum(axis=0) >= warm_up)
    used = shares * counted
    used /= np.maximum(used.sum(axis=1, keepdims=True), 1e-300)
    weighted = used * np.nan_to_num(values)
    parts = weighted * (correlations * weighted[:, None, :]).sum(axis=2)
    used_frame, own, ceiling = (
        pd.DataFrame(np.where(counted, matrix, np.nan), stress.index, stress.columns)
        for matrix in (used, parts, weighted * weighted.sum(axis=1, keepdims=True))
    )
    index = own.sum(axis=1, min_count=1).clip(lower=0)
    return Ciss(index, ceiling.sum(axis=1, min_count=1), used_frame, own, ceiling)


def sub_indices_from_contributions(
    contributions: pd.DataFrame, weights: Mapping[str, float] | None = None
) -> pd.DataFrame:
    """Undo `ceiling_contributions`, the form in which the ECB publishes its segments.

    A row with NaN is NaN. Raises `InputError` if the weights would put a sub-index well above 1.
    """
    if (contributions < 0).any(axis=None):
        raise InputError("A segment's contribution cannot be negative; leave out correlation's.")
    mean = np.sqrt(contributions.sum(axis=1, skipna=False)).clip(lower=1e-300)
    stress = contributions.div(mean, axis=0) / _shares(contributions, weights)
    if (peaks := stress.max()).max() > 1.05:
        raise InputError(
            f"These weights put the sub-index {peaks.idxmax()} at {peaks.max():.2f}, above 1. "
            "Give the weights with which the contributions were made."
        )
    return stress.clip(upper=1)


def _shares(segments: pd.DataFrame, weights: Mapping[str, float] | None) -> np.ndarray:
    given = [1.0 if weights is None else weights.get(name, np.nan) for name in segments.columns]
    if not given or not all(0 < weight < np.inf for weight in given):
        raise InputError(f"Give a weight above zero to each segment: {list(segments.columns)}.")
    return np.array(given) / sum(given)

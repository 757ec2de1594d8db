"""The change in a firm's class score, traced to its measures and to the monthly refit."""

import numpy as np
import pandas as pd

from sysrisk_platform.compiled import Floats
from sysrisk_platform.ranking import ClassModel


def class_change(
    before: pd.DataFrame, after: pd.DataFrame, old_model: ClassModel, new_model: ClassModel
) -> pd.DataFrame:
    """For each firm (the index) that both models can score: `change`, and its parts.

    There is a part for each measure of the old model, which is its effect under that model.
    Scores stop at -1 and 1, so these count for the share of the move that lay inside the scale.
    `refit` is what the new model adds on the same measures. `class_without_refit` is the class
    that the old model, with its cut-offs, gives to the new measures.
    """
    start, end = old_model.scores(before).dropna(), new_model.scores(after).dropna()
    firms = end.index.intersection(start.index)
    start, end = start[firms].to_numpy(), end[firms].to_numpy()
    unrefitted = old_model.scores(after)[firms].to_numpy()
    unrefitted = np.where(np.isnan(unrefitted), start, unrefitted)
    effects = _terms(after.loc[firms], old_model) - _terms(before.loc[firms], old_model)
    unbounded = effects.sum(axis=1)
    inside = np.divide(
        unrefitted - start, unbounded, out=np.zeros(len(firms)), where=np.abs(unbounded) > 1e-12
    )
    parts = dict(zip(old_model.loadings.index, (effects * inside[:, None]).T, strict=True))
    without_refit = np.searchsorted(old_model.cutoffs, unrefitted) + 1
    columns = {"change": end - start, **parts, "refit": end - unrefitted}
    return pd.DataFrame(columns | {"class_without_refit": without_refit}, firms)


def _terms(measures: pd.DataFrame, model: ClassModel) -> Floats:
    """Firms by measures: the terms of the unscaled score, zero where a measure is missing."""
    fit = model.loadings
    mean, deviation, loading = (fit[c].to_numpy(float) for c in ("mean", "deviation", "loading"))
    standard = (measures.reindex(columns=fit.index).to_numpy(float) - mean) / deviation
    weight = (~np.isnan(standard) * loading**2).sum(axis=1, keepdims=True)
    return np.nan_to_num(standard * loading) / np.where(weight > 0, weight, 1)

"""The loss rate of each type of loan, from banks' total losses and their differing mixes.

A bank's rate is Σ share·exp(a + b·drivers) over the types. Banks seldom report losses by type.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from sysrisk_platform.core.arrays import Floats
from sysrisk_platform.core.errors import NotEnoughData
from sysrisk_platform.stress.ramsi.estimation.settings import RamsiEstimationSettings
from sysrisk_platform.stress.standing import LOAN_TYPES

PAST_QUARTERS = 8
_PROPERTY = {
    "house_price_fall": ("residential_mortgages", "construction_loans"),
    "commercial_property_fall": ("construction_loans", "commercial_property_loans"),
}
# Holds a type that few banks have to the common rate, and barely moves the others.
_SHRINKAGE = 0.05
_HIGHEST_RATE = 0.1


def drivers_of(values: Mapping[str, Floats]) -> dict[str, Floats]:
    """Each rises in a slump. Time runs along the last axis, whose first PAST_QUARTERS are lost."""

    def change(levels: Floats, quarters: int) -> Floats:
        return (levels - np.roll(levels, quarters, axis=-1))[..., PAST_QUARTERS:]

    spans = {
        "gdp_growth": ("gdp_fall", 4),
        "house_price_growth": ("house_price_fall", 8),
        "commercial_property_growth": ("commercial_property_fall", 8),
    }
    drivers = {
        name: -change(np.cumsum(values[role], axis=-1) / 4, quarters)
        for role, (name, quarters) in spans.items()
        if role in values
    }
    if "unemployment" in values:
        drivers["unemployment"] = values["unemployment"][..., PAST_QUARTERS:]
        drivers["unemployment_rise"] = change(values["unemployment"], 4)
    return drivers


@dataclass(frozen=True)
class LossEquations:
    """`usual_rates` (types,) are a quarter's with the drivers at their `means`.

    `slopes` are drivers by LOAN_TYPES. A driver counts only between its `lowest` and `highest`.
    `is_held` names the types that the panel has.
    """

    usual_rates: Floats
    slopes: pd.DataFrame
    means: pd.Series
    lowest: pd.Series
    highest: pd.Series
    is_held: pd.Series

    def rates(self, drivers: Mapping[str, Floats] | pd.DataFrame) -> Floats:
        """A quarter's loss rates: the shape of one driver, with a last axis of types."""
        values = np.stack([drivers[name] for name in self.slopes.index], axis=-1)
        gaps = values.clip(self.lowest.to_numpy(), self.highest.to_numpy()) - self.means.to_numpy()
        return np.minimum(self.usual_rates * np.exp(gaps @ self.slopes.to_numpy()), _HIGHEST_RATE)

    def beyond_reach(self, drivers: Mapping[str, Floats]) -> list[str]:
        """The drivers of losses that the median of (paths, quarters) takes too far."""
        acting = self.slopes.index[(self.slopes > 1e-6).any(axis=1)]
        return [d for d in acting if np.median(drivers[d], axis=0).max() > self.highest[d]]

    def coefficients(self) -> Iterator[tuple[str, float]]:
        for kind, usual in zip(LOAN_TYPES, self.usual_rates, strict=True):
            if self.is_held[kind]:
                yield f"{kind}: usual yearly rate", 4 * float(usual)
                for driver, slope in self.slopes[kind].items():
                    if kind in _PROPERTY.get(driver, LOAN_TYPES):
                        yield f"{kind}: {driver}", float(slope)


def fit_losses(
    panel: pd.DataFrame, drivers: pd.DataFrame, settings: RamsiEstimationSettings
) -> LossEquations:
    """Least squares on rows of `quarterly_panel`, with no slope below 0. `drivers` are by quarter.

    Each quarter weighs the same, and within it a bank weighs by its loans, to `size_weight`.
    """
    panel = panel[panel["loss_rate"].notna() & panel["quarter"].isin(drivers.index)]
    panel = panel.assign(weight=panel["loans"] ** settings.size_weight)
    by_quarter = panel.groupby("quarter")
    if drivers.empty or by_quarter.ngroups < settings.min_quarters or not panel["loss_rate"].any():
        raise NotEnoughData(
            f"Loan losses are assumed. Estimating them needs {settings.min_quarters} quarters of "
            "loans with net_charge_offs, or with provisions and loan_loss_reserves, and from two "
            f"years earlier GDP, UNEMPLOYMENT or HOUSE_PRICES. There are {by_quarter.ngroups}."
        )
    common = np.average(panel["loss_rate"], weights=panel["weight"])
    roots, targets = map(np.array, zip(*(_reduced(r, common) for _, r in by_quarter), strict=True))
    sample = drivers.loc[list(by_quarter.indices)].sort_index()
    scales = sample.std().where(sample.std() > 1e-9, np.inf)
    design = np.column_stack([np.ones(len(sample)), (sample - sample.mean()) / scales])
    is_free = np.array(
        [[kind in _PROPERTY.get(name, LOAN_TYPES) for kind in LOAN_TYPES] for name in ["", *sample]]
    )

    def unpacked(free: Floats) -> Floats:
        coefficients = np.zeros(is_free.shape)
        coefficients[is_free] = free
        return coefficients

    def misses(free: Floats) -> Floats:
        fitted = np.einsum("tij,tj->ti", roots, np.exp(design @ unpacked(free)))
        return np.append(fitted - targets, _SHRINKAGE * free)

    lowest = np.where(np.arange(is_free.sum()) < len(LOAN_TYPES), -np.inf, 0)
    found = scipy.optimize.least_squares(misses, np.full(len(lowest), 0.1), bounds=(lowest, np.inf))
    if not found.success:
        raise NotEnoughData("Loan losses are assumed: their equations did not converge.")
    coefficients = unpacked(found.x).round(6)
    margin = settings.reach * (sample.max() - sample.min())
    return LossEquations(
        usual_rates=common * np.exp(coefficients[0]),
        slopes=pd.DataFrame(coefficients[1:], sample.columns, LOAN_TYPES).div(scales, axis=0),
        means=sample.mean(),
        lowest=sample.min() - margin,
        highest=sample.max() + margin,
        is_held=panel[list(LOAN_TYPES)].any(),
    )


def _reduced(rows: pd.DataFrame, unit: float) -> tuple[Floats, Floats]:
    """R and z such that |R·rates - z|² is a quarter's mean squared miss, less a constant."""
    weights = rows["weight"].to_numpy()
    cells = np.column_stack([rows[list(LOAN_TYPES)], rows["loss_rate"] / unit])
    cells *= np.sqrt(weights / weights.sum())[:, None]
    size = len(LOAN_TYPES)
    triangle = np.asarray(np.linalg.qr(np.vstack([cells, np.zeros((size, size + 1))]), "r"))
    return triangle[:size, :size], triangle[:size, size]

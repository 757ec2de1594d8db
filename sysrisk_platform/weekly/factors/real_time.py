"""Factors as they could have been known: each week is scored by a model of earlier weeks."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from sysrisk_platform.core.errors import NotEnoughData
from sysrisk_platform.core.findings import Finding
from sysrisk_platform.core.tables import Table
from sysrisk_platform.core.tables.frames import completed
from sysrisk_platform.weekly.factors.history import (
    KEY,
    WEEK,
    Indicators,
    Period,
    carried_forward,
    model_dates,
    periods,
    require_history,
)
from sysrisk_platform.weekly.factors.model import DEFAULTS, FactorModel, fit_factors
from sysrisk_platform.weekly.factors.settings import FactorSettings
from sysrisk_platform.weekly.factors.tables import WEEKLY_FACTORS, WEEKLY_LOADINGS, with_factors
from sysrisk_platform.weekly.indicators import Catalog, catalog_of


@dataclass(frozen=True)
class RealTimeFactors:
    """The rows of `weekly_factors`, `weekly_factors_before_refit` and `weekly_loadings`."""

    scores: pd.DataFrame
    before_refit: pd.DataFrame
    loadings: pd.DataFrame
    findings: Sequence[Finding] = ()


def real_time_factors(
    indicators: Indicators,
    dates: Sequence[pd.Timestamp],
    catalog: Catalog | None = None,
    settings: FactorSettings = DEFAULTS,
    *,
    seed: int = 0,
) -> RealTimeFactors:
    """The factors on `dates`, which are Fridays, from all indicators up to the last of them.

    A row does not depend on later indicators, nor on the other dates asked for. A date with too
    little history has a finding in place of rows.
    """
    catalog, days = catalog or catalog_of(), pd.DatetimeIndex(dates)
    used, used_before = (model_dates(d, settings.refit_months) for d in (days, days - WEEK))
    scores, before_refit, loadings, findings = [], [], [], []
    models: dict[pd.Timestamp, FactorModel] = {}

    def scored(rows: pd.DataFrame, model_date: pd.Timestamp) -> pd.DataFrame:
        return _scored(rows, models[model_date], model_date)

    for period in periods(indicators, [*used, *used_before], catalog, settings, seed):
        model_date, own_days = period.model_date, days[used == period.model_date]
        try:
            models[model_date] = _fit(period, catalog, settings)
        except NotEnoughData as lack:
            findings += [
                Finding("info", "skipped", "weekly_factors", str(lack), date=day)
                for day in own_days
            ]
            continue
        rows = period.rows[period.rows["date"].isin(own_days)]
        scores.append(scored(rows, model_date))
        if (first := model_date + WEEK) in own_days:
            loadings.append(models[model_date].loadings.assign(date=first, model_date=model_date))
            if (previous := used_before[days == first][0]) in models:
                before_refit.append(scored(rows[rows["date"] == first], previous))

    table = with_factors(WEEKLY_FACTORS, catalog.factors)
    return RealTimeFactors(
        stacked(table, scores),
        stacked(table, before_refit),
        stacked(WEEKLY_LOADINGS, loadings),
        findings,
    )


def factors_by_loadings(
    indicators: pd.DataFrame,
    earlier: pd.DataFrame,
    loadings: pd.DataFrame,
    catalog: Catalog,
    settings: FactorSettings = DEFAULTS,
) -> pd.DataFrame:
    """The rows of `weekly_factors` for further weeks of one model's `weekly_loadings`.

    `earlier` has, by firm_id, each indicator's last value before those weeks.
    """
    rows, _ = carried_forward(indicators, earlier, catalog)
    scores = _scored(rows, FactorModel(loadings, settings), loadings["model_date"].iloc[0])
    return stacked(with_factors(WEEKLY_FACTORS, catalog.factors), [scores])


def stacked(table: Table, parts: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The parts one under another, with exactly the table's columns."""
    return completed(table, pd.concat(parts, ignore_index=True) if parts else None)


def _scored(rows: pd.DataFrame, model: FactorModel, model_date: pd.Timestamp) -> pd.DataFrame:
    values = model.scores(rows).dropna(how="all")
    return rows.loc[values.index, KEY].join(values).assign(model_date=model_date)


def _fit(period: Period, catalog: Catalog, settings: FactorSettings) -> FactorModel:
    require_history(period.weeks, period.firms, settings.min_weeks, settings.min_firms, "Real-time")
    model = fit_factors(period.training, catalog, settings)
    if model.loadings.empty:
        raise NotEnoughData("No indicator has enough varying values for a factor. Load more data.")
    return model

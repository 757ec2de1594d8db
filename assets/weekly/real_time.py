"""The partitioned steps of the `weekly` group: indicators, then real-time factors and clusters."""

from collections.abc import Iterator

import pandas as pd

from assets.machinery.earlier import own_rows
from assets.machinery.market import MARKET_TABLES, read_market
from assets.machinery.step import Output, Reach, StepRun, step
from sysrisk_platform.core.errors import InputError
from sysrisk_platform.core.periods import Cadence
from sysrisk_platform.core.settings.general import GeneralSettings
from sysrisk_platform.core.tables import Table
from sysrisk_platform.core.tables.frames import completed
from sysrisk_platform.data.cleaning.settings import CleaningSettings
from sysrisk_platform.monthly.measures.settings import MeasureSettings
from sysrisk_platform.weekly import clustering, factors, indicators
from sysrisk_platform.weekly.clustering.settings import (
    ClusterSettings,
    cluster_count,
    parse_nesting,
)
from sysrisk_platform.weekly.clustering.tables import (
    WEEKLY_CENTROIDS,
    WEEKLY_CLUSTERS,
    membership_column,
)
from sysrisk_platform.weekly.clustering.views import Models
from sysrisk_platform.weekly.factors.history import KEY, WEEK, model_dates
from sysrisk_platform.weekly.factors.settings import FactorSettings
from sysrisk_platform.weekly.factors.tables import (
    WEEKLY_FACTORS,
    WEEKLY_FACTORS_BEFORE_REFIT,
    WEEKLY_LOADINGS,
    with_factors,
)
from sysrisk_platform.weekly.indicators.formulas import unknown
from sysrisk_platform.weekly.indicators.published import FACTORS
from sysrisk_platform.weekly.indicators.settings import IndicatorSettings
from sysrisk_platform.weekly.indicators.tables import (
    WEEKLY_INDICATORS,
    WEEKLY_INPUTS,
    indicator_column,
    with_columns,
)

_FIRM_WEEKS_PER_BLOCK = 160_000
_YEARS_PER_READ = 4


@step(
    group="weekly",
    cadence=Cadence.WEEKLY,
    writes=[WEEKLY_INDICATORS, WEEKLY_INPUTS],
    reads=MARKET_TABLES,
    settings=[IndicatorSettings, MeasureSettings, CleaningSettings],
    version=2,
)
def weekly_indicators(run: StepRun) -> Iterator[Output]:
    """The 85 risk indicators of each listed firm, against three indexes."""
    panel, settings = read_market(run), run.settings(IndicatorSettings)
    columns = map(indicator_column, catalog_of(run).indicators)
    table = with_columns(WEEKLY_INDICATORS, columns)
    for dates in run.blocks(_FIRM_WEEKS_PER_BLOCK // max(len(panel.firm_ids), 1)):
        result = indicators.weekly_indicators(
            panel, dates, settings, crisis=run.settings(MeasureSettings), map_over=run.pool.map
        )
        yield Output({table: result.table, WEEKLY_INPUTS: result.inputs}, (), dates)


@step(
    group="weekly",
    cadence=Cadence.WEEKLY,
    writes=[WEEKLY_FACTORS, WEEKLY_FACTORS_BEFORE_REFIT, WEEKLY_LOADINGS],
    reads=[WEEKLY_INDICATORS],
    settings=[IndicatorSettings, FactorSettings, GeneralSettings],
    version=2,
)
def weekly_factors(run: StepRun) -> Output:
    """Eleven factors, from loadings that are refitted each quarter on earlier weeks."""
    catalog, seed = catalog_of(run), run.settings(GeneralSettings).seed
    model_date = _only_model_date(run)
    if model_date and (loadings := own_rows(run, WEEKLY_LOADINGS, model_date + WEEK)) is not None:
        return _factors_by(run, loadings)
    result = factors.real_time_factors(
        _indicator_blocks(run), run.dates, catalog, run.settings(FactorSettings), seed=seed
    )
    frames = {
        WEEKLY_FACTORS: result.scores,
        WEEKLY_FACTORS_BEFORE_REFIT: result.before_refit,
    }
    widened = {with_factors(table, catalog.factors): rows for table, rows in frames.items()}
    return Output(widened | {WEEKLY_LOADINGS: result.loadings}, result.findings)


@step(
    group="weekly",
    cadence=Cadence.WEEKLY,
    writes=[WEEKLY_CLUSTERS, WEEKLY_CENTROIDS],
    reads={
        WEEKLY_INDICATORS: Reach.HISTORY,
        WEEKLY_FACTORS: Reach.HISTORY,
        WEEKLY_LOADINGS: Reach.HISTORY,
        WEEKLY_FACTORS_BEFORE_REFIT: Reach.SAME_DATE,
    },
    settings=[IndicatorSettings, FactorSettings, ClusterSettings, GeneralSettings],
    version=2,
)
def weekly_clusters(run: StepRun) -> Output:
    """Bands of the risk score, refitted each quarter on earlier weeks. Cluster 1 is riskiest."""
    models = _published_models(run) or clustering.real_time_models(
        _indicator_blocks(run),
        run.read(WEEKLY_LOADINGS),
        run.dates,
        catalog_of(run),
        run.settings(FactorSettings),
        cluster_settings(run),
        seed=run.settings(GeneralSettings).seed,
        map_over=run.pool.map,
    )
    result = clustering.real_time_clusters(
        run.read(WEEKLY_FACTORS, start=run.dates[0] - WEEK),
        run.read(WEEKLY_FACTORS_BEFORE_REFIT),
        models,
        run.dates,
    )
    return cluster_output(run, result, WEEKLY_CLUSTERS, WEEKLY_CENTROIDS)


def catalog_of(run: StepRun) -> indicators.Catalog:
    return indicators.catalog_of(run.settings(IndicatorSettings))


def cluster_settings(run: StepRun) -> ClusterSettings:
    """The settings, once their factors are known to exist."""
    settings, known = run.settings(ClusterSettings), catalog_of(run).factors
    for name in settings.risk_factors:
        if name not in known:
            raise InputError(f"clusters.risk_factors: {unknown('factor', name, known)}.")
    return settings


def cluster_output(
    run: StepRun, result: clustering.Clusters, clusters: Table, centroids: Table
) -> Output:
    """A view's rows, with a column for each membership and factor that the settings add."""
    count = cluster_count(parse_nesting(run.settings(ClusterSettings).nesting))
    frames = {
        with_columns(clusters, map(membership_column, range(1, count + 1))): result.table,
        with_factors(centroids, catalog_of(run).factors): result.centroids,
    }
    return Output({t: completed(t, rows) for t, rows in frames.items()}, result.findings)


def _only_model_date(run: StepRun) -> pd.Timestamp | None:
    """The model date that the run's weeks share with the week before, as a new week mostly does."""
    ends = [run.dates[0] - WEEK, run.dates[-1]]
    first, last = model_dates(ends, run.settings(FactorSettings).refit_months)
    return first if first == last else None


def _factors_by(run: StepRun, loadings: pd.DataFrame) -> Output:
    catalog, first = catalog_of(run), run.dates[0]
    names = [indicator.name for indicator in catalog.used]
    scores = factors.factors_by_loadings(
        run.read(WEEKLY_INDICATORS, [*KEY, *names], first),
        run.warehouse.last_values(WEEKLY_INDICATORS, names, first),
        loadings,
        catalog,
        run.settings(FactorSettings),
    )
    table = with_factors(WEEKLY_FACTORS, catalog.factors)
    return Output({table: scores[scores["date"].isin(run.dates)]})


def _published_models(run: StepRun) -> Models:
    """Last week's model, if it is that of all the run's weeks."""
    model_date = _only_model_date(run)
    rows = own_rows(run, WEEKLY_CENTROIDS, run.dates[0] - WEEK) if model_date else None
    if rows is None:
        return {}
    # In the catalog's order, as a fitted model has them: distances are summed in that order.
    others = [name for name in WEEKLY_CENTROIDS.column_names if name not in FACTORS]
    centroids = rows[[*others, *catalog_of(run).factors]].drop(columns=["date", "model_date"])
    model = clustering.ClusterModel(centroids, cluster_settings(run))
    return dict.fromkeys([*run.dates, *(day - WEEK for day in run.dates)], (model_date, model))


def _indicator_blocks(run: StepRun) -> Iterator[pd.DataFrame]:
    """All history up to the last partition, a few calendar years at a time."""
    columns = [*KEY, *(indicator.name for indicator in catalog_of(run).used)]
    first_day, last_day = (run.warehouse.data_span() or run.dates)[0], run.dates[-1]
    for year in range(first_day.year, last_day.year + 1, _YEARS_PER_READ):
        end = min(pd.Timestamp(year + _YEARS_PER_READ - 1, 12, 31), last_day)
        yield run.read(WEEKLY_INDICATORS, columns, pd.Timestamp(year, 1, 1), end)

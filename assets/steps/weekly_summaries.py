"""The unpartitioned steps of the `weekly` group: the hindsight view, and summaries of both."""

from collections import defaultdict
from functools import partial

import pandas as pd

from assets.step import Output, StepRun, step
from assets.steps.weekly import catalog_of, cluster_output, cluster_settings
from sysrisk_platform import clustering, factors, indicators
from sysrisk_platform.factors.history import KEY
from sysrisk_platform.findings import Finding, name_some
from sysrisk_platform.settings.platform import GeneralSettings
from sysrisk_platform.settings.weekly import (
    ClusterSettings,
    FactorSettings,
    IndicatorSettings,
    cluster_count,
    parse_nesting,
)
from sysrisk_platform.tables import weekly
from sysrisk_platform.tables import weekly_summaries as summaries
from sysrisk_platform.tables.clean import FIRMS

_VIEWS = {"real_time": weekly.WEEKLY_CLUSTERS, "hindsight": weekly.HINDSIGHT_CLUSTERS}
_COLUMNS_PER_READ = 30


@step(
    group="weekly",
    writes=[weekly.INDICATOR_CATALOG, summaries.INDICATOR_COVERAGE],
    reads=[weekly.WEEKLY_INDICATORS, weekly.WEEKLY_INPUTS, FIRMS],
    settings=[IndicatorSettings],
)
def indicator_catalog(run: StepRun) -> Output:
    """What each indicator is, how often it could be computed, and which input would enable it."""
    catalog, inputs = catalog_of(run), run.read(weekly.WEEKLY_INPUTS)
    frames, findings = {weekly.INDICATOR_CATALOG: catalog.frame()}, []
    dropped = set(run.settings(IndicatorSettings).drop_firms)
    if strangers := sorted(dropped - set(run.read(FIRMS, ["firm_id"])["firm_id"])):
        message = f"indicators.drop_firms names {name_some(strangers)}, not among the firms."
        findings.append(Finding("warning", "missing_input", "weekly_indicators", message))
    if inputs["given"].any():
        names = [indicator.name for indicator in catalog.indicators]
        parts = (
            _read_indicators(run, ["date", *names[first : first + _COLUMNS_PER_READ]])
            for first in range(0, len(names), _COLUMNS_PER_READ)
        )
        coverage = indicators.indicator_coverage(parts, inputs, catalog)
        frames[summaries.INDICATOR_COVERAGE] = coverage
        findings += indicators.coverage_findings(coverage, inputs, catalog)
    return Output(frames, findings)


@step(
    group="weekly",
    writes=[weekly.HINDSIGHT_FACTORS, weekly.HINDSIGHT_LOADINGS],
    reads=[weekly.WEEKLY_INDICATORS],
    settings=[IndicatorSettings, FactorSettings],
)
def hindsight_factors(run: StepRun) -> Output:
    """The paper's factors, fitted on all weeks at once."""
    catalog = catalog_of(run)
    read = partial(_read_indicators, run)
    result = factors.hindsight_factors(read, catalog, run.settings(FactorSettings))
    table = weekly.with_factors(weekly.HINDSIGHT_FACTORS, catalog.factors)
    return Output({table: result.scores, weekly.HINDSIGHT_LOADINGS: result.loadings})


@step(
    group="weekly",
    writes=[weekly.HINDSIGHT_CLUSTERS, weekly.HINDSIGHT_CENTROIDS, summaries.CLUSTER_DIAGNOSTICS],
    reads=[weekly.HINDSIGHT_FACTORS],
    settings=[IndicatorSettings, ClusterSettings, GeneralSettings],
)
def hindsight_clusters(run: StepRun) -> Output:
    """The paper's nested k-means, fitted on all weeks at once, with criteria for choosing k."""
    settings, seed = cluster_settings(run), run.settings(GeneralSettings).seed
    scores = run.read(weekly.HINDSIGHT_FACTORS)
    if scores.empty:  # hindsight_factors has said why
        return Output({})
    scores = scores[[*KEY, *catalog_of(run).factors]]
    result = clustering.hindsight_clusters(scores, settings, seed=seed, map_over=run.pool.map)
    model = clustering.ClusterModel(result.centroids, settings)
    criteria = clustering.cluster_diagnostics(scores, model, seed=seed, map_over=run.pool.map)
    output = cluster_output(run, result, weekly.HINDSIGHT_CLUSTERS, weekly.HINDSIGHT_CENTROIDS)
    return Output({**output.frames, summaries.CLUSTER_DIAGNOSTICS: criteria}, output.findings)


@step(
    group="weekly",
    writes=[
        summaries.AREA_CLUSTERS,
        summaries.CLUSTER_SHARES,
        summaries.GSIB_TIMELINE,
        summaries.CLUSTER_TRANSITIONS,
        summaries.CLUSTER_SPELLS,
    ],
    reads=[*_VIEWS.values(), weekly.WEEKLY_INDICATORS, FIRMS],
    settings=[ClusterSettings],
)
def area_clusters(run: StepRun) -> Output:
    """Both views by country, region and week, the G-SIB timeline, transitions and spells."""
    count = cluster_count(parse_nesting(run.settings(ClusterSettings).nesting))
    firms, assets = run.read(FIRMS), run.read(weekly.WEEKLY_INDICATORS, [*KEY, "total_assets"])
    gsibs = firms["firm_id"][firms["is_gsib"].fillna(False)]
    parts = defaultdict(list)
    for view, source in _VIEWS.items():
        rows = run.read(source, [*KEY, "cluster"]).merge(assets, on=KEY, how="left")
        if rows.empty:
            continue
        # Weeks outside a run's range may still be from a nesting with more clusters.
        most = max(count, int(rows["cluster"].max()))
        tables = {
            summaries.AREA_CLUSTERS: clustering.area_clusters(rows, firms),
            summaries.CLUSTER_SHARES: clustering.cluster_shares(rows, most),
            summaries.CLUSTER_TRANSITIONS: clustering.cluster_transitions(rows, most),
            summaries.CLUSTER_SPELLS: clustering.cluster_spells(rows, most),
        }
        if len(designated := rows[rows["firm_id"].isin(gsibs)]):
            tables[summaries.GSIB_TIMELINE] = clustering.cluster_shares(designated, most)
        for table, frame in tables.items():
            parts[table].append(frame.assign(view=view))
    message = "No firm is marked as a G-SIB. Set is_gsib in `firms` for their timeline."
    findings = [] if len(gsibs) else [Finding("info", "missing_input", "gsib_timeline", message)]
    return Output(
        {t: pd.concat(frames, ignore_index=True) for t, frames in parts.items()}, findings
    )


def _read_indicators(run: StepRun, columns: list[str]) -> pd.DataFrame:
    return run.read(weekly.WEEKLY_INDICATORS, columns)

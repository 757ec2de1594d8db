"""The `evidence` group's steps on how far the rankings can be trusted."""

import pandas as pd

from assets.step import Output, Reach, StepRun, step
from sysrisk_platform import diagnostics
from sysrisk_platform.diagnostics import replication as papers
from sysrisk_platform.errors import NotEnoughData
from sysrisk_platform.findings import Finding
from sysrisk_platform.settings.evidence import DiagnosticSettings
from sysrisk_platform.tables import evidence_gsib, monthly, weekly, weekly_summaries
from sysrisk_platform.tables import evidence_rankings as tables
from sysrisk_platform.tables.clean import FIRMS
from sysrisk_platform.tables.inputs import RAW_CRISES

_RANKED = (monthly.MONTHLY_MEASURES, monthly.MONTHLY_RANKINGS)
_REPLICATED = dict.fromkeys(
    (
        monthly.MONTHLY_CLASS_LOADINGS,
        monthly.MONTHLY_CLASS_SUMMARY,
        monthly.CLASS_TRANSITIONS,
        monthly.MONTHLY_RANKING_FACTORS,
        evidence_gsib.GSIB_WEIGHTS,
        evidence_gsib.GSIB_OUT_OF_SAMPLE,
        tables.RANK_VOLATILITY,
        tables.RANK_TURNOVER,
        tables.RANK_STATIONARITY,
        tables.RANK_CORRELATIONS,
        tables.RED_FLAGS,
        tables.CDS_CORRELATIONS,
        tables.CDS_REGRESSIONS,
    ),
    Reach.HISTORY,
) | dict.fromkeys(
    (
        weekly_summaries.CLUSTER_TRANSITIONS,
        weekly_summaries.CLUSTER_SPELLS,
        weekly_summaries.GSIB_TIMELINE,
        weekly.HINDSIGHT_LOADINGS,
    ),
    Reach.PUBLISHED,
)


@step(
    group="evidence",
    writes=[
        tables.RED_FLAGS,
        tables.RANK_VOLATILITY,
        tables.RANK_TURNOVER,
        tables.RANK_STATIONARITY,
        tables.RANK_CORRELATIONS,
    ],
    reads=[*_RANKED, monthly.MONTHLY_RANKING_FACTORS, RAW_CRISES],
    settings=[DiagnosticSettings],
)
def red_flags(run: StepRun) -> Output:
    """When price-based and book-based rankings part, and how much each ranking moves."""
    settings = run.settings(DiagnosticSettings)
    ranks = diagnostics.rank_panels(*map(run.read, _RANKED))
    periods = diagnostics.named_periods(run.read(RAW_CRISES), settings)
    frames = {
        tables.RANK_VOLATILITY: diagnostics.rank_volatility(ranks, periods),
        tables.RANK_TURNOVER: diagnostics.rank_turnover(ranks, settings),
        tables.RANK_STATIONARITY: diagnostics.rank_stationarity(ranks, settings),
        tables.RANK_CORRELATIONS: diagnostics.rank_correlations(ranks, settings),
    }
    try:
        factors = run.read(monthly.MONTHLY_RANKING_FACTORS)
        frames[tables.RED_FLAGS] = diagnostics.red_flags(ranks, factors, settings)
    except NotEnoughData as lack:
        return Output(frames, [Finding("info", "missing_input", tables.RED_FLAGS.name, str(lack))])
    return Output(frames)


@step(
    group="evidence",
    writes=[tables.CDS_REGRESSIONS, tables.CDS_CORRELATIONS, tables.CDS_CORRELATION_QUANTILES],
    reads=[*_RANKED, tables.MONTH_END_QUOTES, FIRMS, RAW_CRISES],
    settings=[DiagnosticSettings],
)
def cds_regressions(run: StepRun) -> Output:
    """Whether the market charges the highly ranked firms more or less for credit."""
    settings, quotes = run.settings(DiagnosticSettings), run.read(tables.MONTH_END_QUOTES)
    if quotes["spread_bp"].isna().all():
        raise NotEnoughData("Needs the input table cds.")
    measures, rankings = map(run.read, _RANKED)
    pooled = diagnostics.rank_panels(measures, rankings, ["pooled"])["pooled"]
    spreads = diagnostics.month_ends(quotes, "spread_bp")
    stressed = run.read(FIRMS).set_index("firm_id")["country"].isin(settings.stressed_countries)
    correlations = diagnostics.cds_correlations(pooled, spreads, stressed, settings.min_firms)
    regressions = diagnostics.cds_regressions(
        pooled,
        spreads,
        diagnostics.month_ends(measures, "leverage"),
        diagnostics.month_ends(measures, "market_cap"),
        stressed,
        diagnostics.named_periods(run.read(RAW_CRISES), settings),
        settings.min_firms,
    )
    frames = {
        tables.CDS_REGRESSIONS: regressions,
        tables.CDS_CORRELATIONS: correlations,
        tables.CDS_CORRELATION_QUANTILES: diagnostics.cds_correlation_quantiles(correlations),
    }
    return Output(frames, _regression_findings(regressions, settings.min_firms))


@step(group="evidence", writes=[tables.REPLICATION], reads=_REPLICATED)
def replication(run: StepRun) -> Output:
    """The papers' headline figures beside ours."""
    results = {table.name: run.read(table) for table in _REPLICATED}
    return Output({tables.REPLICATION: papers.replication(results)})


def _regression_findings(regressions: pd.DataFrame, min_firms: int) -> list[Finding]:
    if regressions.empty:
        message = f"Needs {min_firms} ranked firms with CDS spreads in the month after."
        return [Finding("info", "missing_input", tables.CDS_REGRESSIONS.name, message)]
    if regressions["model"].str.endswith("_by_stress").any():
        return []
    message = "No split by country: it needs CDS inside and outside diagnostics.stressed_countries."
    return [Finding("info", "no_stress_split", tables.CDS_REGRESSIONS.name, message)]

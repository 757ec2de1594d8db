"""The `evidence` group's early-warning scorecard."""

from assets.step import Output, Reach, StepRun, step
from sysrisk_platform import scorecard as scoring
from sysrisk_platform.diagnostics import month_ends
from sysrisk_platform.errors import NotEnoughData
from sysrisk_platform.findings import Finding
from sysrisk_platform.periods import Cadence
from sysrisk_platform.settings.evidence import ScorecardSettings
from sysrisk_platform.tables.clean import CLEAN_CDS, CLEAN_PRICES, FIRMS, LISTINGS
from sysrisk_platform.tables.evidence_rankings import SCORECARD
from sysrisk_platform.tables.inputs import RAW_CRISES, RAW_DEFAULTS
from sysrisk_platform.tables.monthly import MONTHLY_CLASSES, MONTHLY_MEASURES, MONTHLY_RANKINGS
from sysrisk_platform.tables.weekly import WEEKLY_CLUSTERS

_MONTHLY = (MONTHLY_MEASURES, MONTHLY_RANKINGS, MONTHLY_CLASSES)
_FAILURES = (FIRMS, RAW_DEFAULTS, LISTINGS)
_ENABLED_BY = {
    ("outcome", "cds_widening"): "the input table cds",
    ("outcome", "failure"): "a failure: failed_on in firms, or a firm_id in defaults",
    ("regime", "crisis"): "the input table crises",
    ("predictor", "risk_score"): "the weekly group",
    ("predictor", "size"): "market_cap in prices",
}


@step(
    group="evidence",
    writes=[SCORECARD],
    reads=dict.fromkeys((*_MONTHLY, *_FAILURES, CLEAN_PRICES, CLEAN_CDS, RAW_CRISES), Reach.HISTORY)
    | {WEEKLY_CLUSTERS: Reach.PUBLISHED},
    settings=[ScorecardSettings],
)
def scorecard(run: StepRun) -> Output:
    """How well each ranking foretold equity losses, CDS widening and failures, beside size."""
    settings = run.settings(ScorecardSettings)
    measures, rankings, classes = map(run.read, _MONTHLY)
    clusters = run.read(WEEKLY_CLUSTERS, ["date", "firm_id", "risk_score"])
    predictors = scoring.predictors(measures, rankings, classes, clusters)
    prices = run.read(CLEAN_PRICES, ["date", "firm_id", "price"])
    months = Cadence.MONTHLY.complete_dates(prices["date"].min(), prices["date"].max())
    outcomes = scoring.Outcomes(
        month_ends(prices, "price").reindex(months),
        month_ends(run.read(CLEAN_CDS), "spread_bp"),
        scoring.failure_dates(*map(run.read, _FAILURES)),
    )
    rows = scoring.scorecard(predictors, outcomes, run.read(RAW_CRISES), settings)
    if rows.empty:
        raise NotEnoughData(
            f"Needs {settings.min_firms} firms with measures, and "
            f"{min(settings.horizons_months)} months of prices after them."
        )
    lacking = [
        f"{value} needs {enabler}"
        for (column, value), enabler in _ENABLED_BY.items()
        if not (rows[column] == value).any()
    ]
    message = f"Left out of the scorecard: {'; '.join(lacking)}."
    findings = [Finding("info", "missing_input", SCORECARD.name, message)] if lacking else []
    return Output({SCORECARD: rows}, findings)

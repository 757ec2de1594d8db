"""The `evidence` group's early-warning scorecard."""

from assets.machinery.horizons import last_month_end
from assets.machinery.market import MARKET_TABLES, read_market
from assets.machinery.step import Output, Reach, StepRun, step
from sysrisk_platform.core.errors import NotEnoughData
from sysrisk_platform.core.findings import Finding
from sysrisk_platform.data.cleaning.settings import CleaningSettings
from sysrisk_platform.data.cleaning.tables import CLEAN_CDS, CLEAN_PRICES, LISTED_FIRMS, LISTINGS
from sysrisk_platform.data.inputs.tables import RAW_CRISES, RAW_DEFAULTS
from sysrisk_platform.evidence import scorecard as scoring
from sysrisk_platform.evidence.scorecard.settings import ScorecardSettings
from sysrisk_platform.evidence.scorecard.tables import MONTH_END_QUOTES, SCORECARD, WATCH_PREDICTORS
from sysrisk_platform.monthly.classes.tables import MONTHLY_CLASSES
from sysrisk_platform.monthly.measures.tables import MONTHLY_MEASURES
from sysrisk_platform.monthly.ranking.tables import MONTHLY_RANKINGS
from sysrisk_platform.watch.tables import WATCH_LIST
from sysrisk_platform.weekly.clustering.tables import WEEKLY_CLUSTERS

_MONTHLY = (MONTHLY_MEASURES, MONTHLY_RANKINGS, MONTHLY_CLASSES)
_DAILY, _WEEKLY = (*MARKET_TABLES, CLEAN_CDS), (WEEKLY_CLUSTERS, WATCH_LIST)
_FAILURES = (LISTED_FIRMS, RAW_DEFAULTS, LISTINGS)
_ENABLED_BY = {
    ("outcome", "cds_widening"): "the input table cds",
    ("outcome", "failure"): "a failure: failed_on in firms, or a firm_id in defaults",
    ("regime", "crisis"): "the input table crises",
    ("predictor", "risk_score"): "the weekly group",
    ("predictor", "distress_probability"): "the watch group",
    ("predictor", "size"): "market_cap in prices",
}


@step(
    group="evidence",
    writes=[MONTH_END_QUOTES],
    reads={
        **dict.fromkeys(_DAILY, Reach.HISTORY),
        **dict.fromkeys(_WEEKLY, Reach.PUBLISHED),
    },
    settings=[CleaningSettings],
    version=2,
    horizons=dict.fromkeys([*_DAILY, *_WEEKLY], last_month_end),
)
def month_end_quotes(run: StepRun) -> Output:
    """Prices, CDS spreads and weekly scores at the end of each complete month."""
    panel = read_market(run)
    listed = {"firm_id": list(panel.firm_ids)}
    rows = scoring.month_end_quotes(
        run.read(CLEAN_PRICES, ["date", "firm_id", "price"]),
        run.read(CLEAN_CDS),
        run.read(WEEKLY_CLUSTERS, ["date", "firm_id", "risk_score"]),
        watch=run.read(WATCH_LIST, ["date", "firm_id", *WATCH_PREDICTORS], among=listed),
        panel=panel,
        last_day=last_month_end(run.warehouse),
    )
    return Output({MONTH_END_QUOTES: rows})


@step(
    group="evidence",
    writes=[SCORECARD],
    reads=[*_MONTHLY, *_FAILURES, MONTH_END_QUOTES, RAW_CRISES],
    settings=[ScorecardSettings],
    version=2,
)
def scorecard(run: StepRun) -> Output:
    """How well each ranking foretold losses, tail losses, CDS widening and failures."""
    settings, quotes = run.settings(ScorecardSettings), run.read(MONTH_END_QUOTES)
    measures, rankings, classes = map(run.read, _MONTHLY)
    predictors = scoring.predictors(measures, rankings, classes, quotes, quotes)
    outcomes = scoring.Outcomes.of_quotes(quotes, scoring.failure_dates(*map(run.read, _FAILURES)))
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
    return Output(
        {SCORECARD: rows}, findings + scoring.survivor_findings(outcomes.prices, outcomes.failed_on)
    )

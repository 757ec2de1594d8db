"""The `monthly` group: six measures, the pooled ranking and the risk classes."""

from collections.abc import Callable, Iterator

import pandas as pd

from assets.market import MARKET_TABLES, read_market
from assets.per_date import each_date
from assets.step import Output, Reach, StepRun, step
from sysrisk_platform import measures, ranking
from sysrisk_platform.periods import Cadence
from sysrisk_platform.ranking.findings import class_findings, ranking_findings
from sysrisk_platform.settings.monthly import ClassSettings, MeasureSettings, RankingSettings
from sysrisk_platform.settings.platform import CleaningSettings, GeneralSettings
from sysrisk_platform.tables import monthly
from sysrisk_platform.tables.inputs import RAW_MEASURES, SIX_MEASURES

_FIRM_MONTHS_PER_BLOCK = 4000


@step(
    group="monthly",
    cadence=Cadence.MONTHLY,
    writes=[monthly.MONTHLY_MEASURES],
    reads=[*MARKET_TABLES, RAW_MEASURES],
    settings=[MeasureSettings, CleaningSettings, GeneralSettings],
)
def monthly_measures(run: StepRun) -> Iterator[Output]:
    """SRISK, MES, leverage, beta times market cap, ΔCoVaR and VaR of each listed firm."""
    panel, supplied = read_market(run), run.read(RAW_MEASURES)
    for dates in run.blocks(min(60, _FIRM_MONTHS_PER_BLOCK // max(len(panel.firm_ids), 1))):
        result = measures.monthly_measures(
            panel,
            dates,
            run.settings(MeasureSettings),
            seed=run.settings(GeneralSettings).seed,
            supplied=supplied,
            map_over=run.pool.map,
        )
        yield Output({monthly.MONTHLY_MEASURES: result.table}, result.findings, dates)


@step(
    group="monthly",
    cadence=Cadence.MONTHLY,
    writes=[monthly.MONTHLY_RANKINGS, monthly.MONTHLY_RANKING_FACTORS],
    reads={monthly.MONTHLY_MEASURES: Reach.SAME_DATE},
    settings=[RankingSettings],
)
def monthly_rankings(run: StepRun) -> Iterator[Output]:
    """Firms ranked by the first principal component of their six ranks. Rank 1 is the riskiest."""

    def rank(month: pd.DataFrame) -> Output:
        pooled = ranking.pooled_ranking(month, run.settings(RankingSettings))
        frames = {
            monthly.MONTHLY_RANKINGS: pooled.ranking.reset_index(),
            monthly.MONTHLY_RANKING_FACTORS: pooled.factors.reset_index(),
        }
        return Output(frames, ranking_findings(month, pooled))

    return _each_month(run, rank)


@step(
    group="monthly",
    cadence=Cadence.MONTHLY,
    writes=[monthly.MONTHLY_CLASSES, monthly.MONTHLY_CLASS_SUMMARY, monthly.MONTHLY_CLASS_LOADINGS],
    reads={monthly.MONTHLY_MEASURES: Reach.SAME_DATE},
    settings=[ClassSettings, RankingSettings],
)
def monthly_classes(run: StepRun) -> Iterator[Output]:
    """Risk classes from a regression tree on the first component of the raw measures."""
    settings = run.settings(ClassSettings)

    def classify(month: pd.DataFrame) -> Output:
        result = ranking.risk_classes(month, settings, run.settings(RankingSettings))
        loadings = result.model.loadings.assign(naive_agreement=result.naive_agreement)
        frames = {
            monthly.MONTHLY_CLASSES: result.classes.reset_index(),
            monthly.MONTHLY_CLASS_SUMMARY: result.summary.reset_index(),
            monthly.MONTHLY_CLASS_LOADINGS: loadings.reset_index(),
        }
        return Output(frames, class_findings(result, settings))

    return _each_month(run, classify)


@step(group="monthly", writes=[monthly.CLASS_TRANSITIONS], reads=[monthly.MONTHLY_CLASSES])
def class_transitions(run: StepRun) -> Output:
    """How many firms moved between each pair of classes in each month."""
    classes = run.read(monthly.MONTHLY_CLASSES, ["date", "firm_id", "risk_class"])
    return Output({monthly.CLASS_TRANSITIONS: ranking.class_transitions(classes)})


def _each_month(run: StepRun, compute: Callable[[pd.DataFrame], Output]) -> Iterator[Output]:
    rows = run.read(monthly.MONTHLY_MEASURES, ["date", "firm_id", *SIX_MEASURES])
    rows = rows.set_index("firm_id")
    return each_date(run, lambda date: compute(rows[rows["date"] == date]))

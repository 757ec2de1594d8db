"""The pooled ranking and the risk classes."""

from collections.abc import Callable, Iterator
from functools import partial

import pandas as pd

from assets.machinery.per_date import each_dates_rows
from assets.machinery.step import Output, Reach, StepRun, step
from sysrisk_platform.core.periods import Cadence
from sysrisk_platform.data.inputs.tables import SIX_MEASURES
from sysrisk_platform.monthly import classes
from sysrisk_platform.monthly.classes.findings import class_findings
from sysrisk_platform.monthly.classes.settings import ClassSettings
from sysrisk_platform.monthly.classes.tables import (
    CLASS_TRANSITIONS,
    MONTHLY_CLASS_LOADINGS,
    MONTHLY_CLASS_SUMMARY,
    MONTHLY_CLASSES,
)
from sysrisk_platform.monthly.measures.tables import MONTHLY_MEASURES
from sysrisk_platform.monthly.ranking import pooled_ranking
from sysrisk_platform.monthly.ranking.findings import ranking_findings
from sysrisk_platform.monthly.ranking.settings import RankingSettings
from sysrisk_platform.monthly.ranking.tables import MONTHLY_RANKING_FACTORS, MONTHLY_RANKINGS


@step(
    group="monthly",
    cadence=Cadence.MONTHLY,
    writes=[MONTHLY_RANKINGS, MONTHLY_RANKING_FACTORS],
    reads={MONTHLY_MEASURES: Reach.SAME_DATE},
    settings=[RankingSettings],
    version=2,
)
def monthly_rankings(run: StepRun) -> Iterator[Output]:
    """Firms ranked by the first principal component of their six ranks. Rank 1 is the riskiest."""
    return _each_month(run, partial(_rank, run.settings(RankingSettings)))


@step(
    group="monthly",
    cadence=Cadence.MONTHLY,
    writes=[MONTHLY_CLASSES, MONTHLY_CLASS_SUMMARY, MONTHLY_CLASS_LOADINGS],
    reads={MONTHLY_MEASURES: Reach.SAME_DATE},
    settings=[ClassSettings, RankingSettings],
    version=2,
)
def monthly_classes(run: StepRun) -> Iterator[Output]:
    """Risk classes from a regression tree on the first component of the raw measures."""
    classify = partial(_classify, run.settings(ClassSettings), run.settings(RankingSettings))
    return _each_month(run, classify)


@step(group="monthly", writes=[CLASS_TRANSITIONS], reads=[MONTHLY_CLASSES])
def class_transitions(run: StepRun) -> Output:
    """How many firms moved between each pair of classes in each month."""
    rows = run.read(MONTHLY_CLASSES, ["date", "firm_id", "risk_class"])
    return Output({CLASS_TRANSITIONS: classes.class_transitions(rows)})


def _each_month(run: StepRun, compute: Callable[[pd.DataFrame], Output]) -> Iterator[Output]:
    rows = run.read(MONTHLY_MEASURES, ["date", "firm_id", *SIX_MEASURES])
    return each_dates_rows(run, rows.set_index("firm_id"), compute)


def _rank(settings: RankingSettings, month: pd.DataFrame) -> Output:
    pooled = pooled_ranking(month, settings)
    frames = {
        MONTHLY_RANKINGS: pooled.ranking.reset_index(),
        MONTHLY_RANKING_FACTORS: pooled.factors.reset_index(),
    }
    return Output(frames, ranking_findings(month, pooled))


def _classify(settings: ClassSettings, ranking: RankingSettings, month: pd.DataFrame) -> Output:
    result = classes.risk_classes(month, settings, ranking)
    loadings = result.model.loadings.assign(naive_agreement=result.naive_agreement)
    frames = {
        MONTHLY_CLASSES: result.classes.reset_index(),
        MONTHLY_CLASS_SUMMARY: result.summary.reset_index(),
        MONTHLY_CLASS_LOADINGS: loadings.reset_index(),
    }
    return Output(frames, class_findings(result, settings))

"""The `system` group: the survey's system-wide indicators from market data."""

from collections.abc import Iterator

import pandas as pd

from assets.market import MARKET_TABLES, read_market
from assets.step import Output, Reach, StepRun, step
from sysrisk_platform import survey, system
from sysrisk_platform.errors import NotEnoughData
from sysrisk_platform.findings import Finding, name_some
from sysrisk_platform.periods import Cadence
from sysrisk_platform.settings import system as sections
from sysrisk_platform.settings.platform import CleaningSettings, GeneralSettings
from sysrisk_platform.settings.system_stress import CissSettings, SwarchSettings
from sysrisk_platform.tables import clean
from sysrisk_platform.tables import system as tables
from sysrisk_platform.tables.monthly import MONTHLY_MEASURES
from sysrisk_platform.tables.system_indicators import SYSTEM_INDICATORS

_SERIES_TABLES = (clean.CLEAN_INDEXES, clean.CLEAN_FX, clean.CLEAN_CDS, clean.CLEAN_MACRO)
_MONTHS_PER_BLOCK = 120


@step(
    group="system",
    cadence=Cadence.MONTHLY,
    writes=[
        tables.SYSTEM_MEASURES,
        SYSTEM_INDICATORS,
        tables.SYSTEM_LINKS,
        tables.SES_REGRESSIONS,
        tables.SYSTEM_REGIMES,
    ],
    reads=dict.fromkeys([*MARKET_TABLES, *_SERIES_TABLES], Reach.HISTORY)
    | {MONTHLY_MEASURES: Reach.SAME_DATE},
    settings=[
        sections.SystemSettings,
        sections.CovarSettings,
        sections.CoriskSettings,
        sections.SesSettings,
        sections.DipSettings,
        sections.JointDistressSettings,
        sections.CcaSettings,
        SwarchSettings,
        CissSettings,
        CleaningSettings,
        GeneralSettings,
    ],
)
def system_measures(run: StepRun) -> Iterator[Output]:
    """ΔCoVaR, CoRisk, SES, DIP, joint distress, Systemic CCA, SWARCH, CISS and total SRISK."""
    cds, macro = run.read(clean.CLEAN_CDS), run.read(clean.CLEAN_MACRO)
    history = system.History(read_market(run), cds, macro, run.all_settings)
    totals = system.total_srisk(run.read(MONTHLY_MEASURES, ["date", "srisk", "leverage"]))
    for dates in run.blocks(_MONTHS_PER_BLOCK):
        result = system.monthly_system(history, dates, run.pool.map)
        indicators = [result.indicators, totals[totals["date"].isin(dates)]]
        frames = {
            tables.SYSTEM_MEASURES: result.measures,
            SYSTEM_INDICATORS: pd.concat(indicators, ignore_index=True),
            tables.SYSTEM_LINKS: result.links,
            tables.SES_REGRESSIONS: result.ses_regressions,
            tables.SYSTEM_REGIMES: result.regimes,
        }
        yield Output(frames, result.findings, dates)


@step(
    group="system",
    writes=[tables.DAILY_CISS],
    reads=[clean.TRADING_CALENDAR, *_SERIES_TABLES],
    settings=[sections.SystemSettings, CissSettings],
)
def daily_ciss(run: StepRun) -> Output:
    """Stress in each market segment, and its part in the CISS, on every trading day."""
    series, settings = _market_series(run), run.settings(CissSettings)
    rows = system.daily_ciss(series, settings)
    names = [name for group in settings.segments.values() for name in group]
    absent = name_some(name for name in names if pd.isna(series.values(name)).all())
    if rows.empty:
        remedy = f" The data lacks {absent}: see ciss.segments." if absent else ""
        raise NotEnoughData(f"The CISS needs {settings.min_days} days of two segments.{remedy}")
    note = f"The CISS runs without {absent}: see ciss.segments."
    lack = Finding("info", "missing_input", tables.DAILY_CISS.name, note)
    return Output({tables.DAILY_CISS: rows}, [lack] if absent else [])


@step(
    group="system",
    writes=[tables.HINDSIGHT_REGIMES],
    reads=[clean.TRADING_CALENDAR, *_SERIES_TABLES],
    settings=[sections.SystemSettings, SwarchSettings],
)
def hindsight_regimes(run: StepRun) -> Output:
    """Each day's volatility state, as it looks with the whole history in view."""
    rows = system.hindsight_regimes(_market_series(run), run.settings(SwarchSettings))
    return Output({tables.HINDSIGHT_REGIMES: rows})


@step(
    group="system",
    writes=[tables.SURVEY_CATALOG, tables.SYSTEM_INDICATOR_CATALOG],
    reads=[],
    outside_state=lambda *_: survey.survey_catalog().to_csv() + survey.series_catalog().to_csv(),
)
def survey_catalog(run: StepRun) -> Output:
    """The survey's indicators in its three taxonomies, and what each system-wide series means."""
    return Output(
        {
            tables.SURVEY_CATALOG: survey.survey_catalog(),
            tables.SYSTEM_INDICATOR_CATALOG: survey.series_catalog(),
        }
    )


def _market_series(run: StepRun) -> system.MarketSeries:
    calendar = run.read(clean.TRADING_CALENDAR)
    days = pd.DatetimeIndex(calendar["date"][calendar["is_trading_day"].astype(bool)])
    if not len(days):
        raise NotEnoughData("The system-wide indicators need daily prices.")
    indexes, fx, cds, macro = map(run.read, _SERIES_TABLES)
    age = run.settings(sections.SystemSettings).max_quote_age_days
    return system.MarketSeries(days, indexes, fx, cds, macro, age)

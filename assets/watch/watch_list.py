"""The watch list, and each Friday's six measures."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from assets.machinery.market import MARKET_TABLES, read_market
from assets.machinery.step import Output, Reach, Recent, StepRun, step
from assets.machinery.timeline import Follows
from resources.alerts import announce_alerts
from sysrisk_platform import watch
from sysrisk_platform.accounts.failure.tables import FAILURE_RISK
from sysrisk_platform.accounts.reports import STANDING_DAYS
from sysrisk_platform.accounts.runs.tables import RUN_RISK
from sysrisk_platform.core.periods import Cadence
from sysrisk_platform.data.cleaning.settings import CleaningSettings
from sysrisk_platform.data.cleaning.tables import CLEAN_CDS, CLEAN_LINKS, FAILURES, FIRMS
from sysrisk_platform.data.inputs.tables import RAW_MEASURES
from sysrisk_platform.monthly import measures
from sysrisk_platform.monthly.measures.settings import MeasureSettings
from sysrisk_platform.monthly.measures.tables import MONTHLY_FITS
from sysrisk_platform.watch.account_signals import FAILURE_COLUMNS, RUN_COLUMNS
from sysrisk_platform.watch.settings import WatchSettings
from sysrisk_platform.watch.tables import WATCH_LIST, WATCH_SUMMARY, WEEKLY_MEASURES

_FIRM_WEEKS_PER_BLOCK = 300_000
# As long as a report can stand, with the longest grace and the longest hold of a tier.
_SCORES = Recent(STANDING_DAYS + 180 + 365)


@step(
    group="watch",
    cadence=Cadence.WEEKLY,
    writes=[WATCH_LIST, WATCH_SUMMARY],
    reads={
        **dict.fromkeys([*MARKET_TABLES, CLEAN_CDS, CLEAN_LINKS, FIRMS, FAILURES], Reach.HISTORY),
        **dict.fromkeys([FAILURE_RISK, RUN_RISK], _SCORES),
    },
    settings=[WatchSettings, MeasureSettings, CleaningSettings],
    announce=announce_alerts,
)
def watch_list(run: StepRun) -> Iterator[Output]:
    """Firms ranked by their probability of distress times its impact, with tiers and reasons."""
    panel, chosen = read_market(run), run.settings(WatchSettings)
    settings = chosen, run.settings(MeasureSettings)
    look_back = pd.Timedelta(weeks=chosen.hold_weeks, days=chosen.max_spread_age_days)
    accounts = watch.Accounts(
        run.read(FAILURE_RISK, FAILURE_COLUMNS),
        run.read(RUN_RISK, RUN_COLUMNS),
        run.read(CLEAN_LINKS),
        run.read(FIRMS, ["firm_id", "first_seen_on"]),
        run.read(FAILURES),
    )
    for dates in run.blocks(_FIRM_WEEKS_PER_BLOCK // max(len(accounts.firms), 1)):
        spreads = run.read(CLEAN_CDS, start=dates[0] - look_back, end=dates[-1])
        rows = watch.watch_list(panel, dates, *settings, spreads=spreads, accounts=accounts)
        yield Output({WATCH_LIST: rows, WATCH_SUMMARY: watch.watch_summary(rows)}, dates=dates)


@step(
    group="watch",
    cadence=Cadence.WEEKLY,
    writes=[WEEKLY_MEASURES],
    reads={
        **dict.fromkeys([*MARKET_TABLES, RAW_MEASURES], Reach.HISTORY),
        MONTHLY_FITS: Recent(30),
    },
    settings=[MeasureSettings, CleaningSettings],
    follows=Follows.PRICES,
)
def weekly_measures(run: StepRun) -> Iterator[Output]:
    """SRISK and the other five measures on each Friday, from the month's fit run forward."""
    panel, fits, supplied = read_market(run), run.read(MONTHLY_FITS), run.read(RAW_MEASURES)
    for dates in run.blocks(_FIRM_WEEKS_PER_BLOCK // len(panel.firm_ids)):
        result = measures.measures_between_fits(
            panel, fits, dates, run.settings(MeasureSettings), supplied=supplied
        )
        # Every other cause is on record for the month.
        findings = [f for f in result.findings if f.check_name == "no_month_fit"]
        findings = [replace(finding, table_name=WEEKLY_MEASURES.name) for finding in findings]
        yield Output({WEEKLY_MEASURES: result.table}, findings, dates)

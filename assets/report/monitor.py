"""The `report` group: the latest week's measures, and the monitor."""

from dataclasses import replace

import pandas as pd

from assets.machinery.market import MARKET_TABLES, read_market
from assets.machinery.step import Output, Reach, StepRun, step
from assets.machinery.timeline import Follows
from resources.warehouse import currency
from resources.warehouse.ledger import daily_digests, table_version
from resources.warehouse.store import Warehouse
from sysrisk_platform import __version__
from sysrisk_platform.accounts.runs.settings import RunSettings
from sysrisk_platform.core.errors import NotEnoughData
from sysrisk_platform.core.home import Home
from sysrisk_platform.core.periods import Cadence
from sysrisk_platform.core.settings import Settings
from sysrisk_platform.core.settings.general import GeneralSettings
from sysrisk_platform.core.tables import all_tables
from sysrisk_platform.core.tables.operations import OUTDATED
from sysrisk_platform.data.cleaning.settings import CleaningSettings
from sysrisk_platform.data.cleaning.tables import TRADING_CALENDAR
from sysrisk_platform.data.inputs.tables import RAW_MEASURES
from sysrisk_platform.monthly import measures
from sysrisk_platform.monthly.measures.settings import MeasureSettings
from sysrisk_platform.monthly.measures.tables import MONTHLY_FITS
from sysrisk_platform.report.outputs import folder
from sysrisk_platform.report.outputs.site import write_site
from sysrisk_platform.report.rendering.markup import code_digest
from sysrisk_platform.report.settings import ReportSettings
from sysrisk_platform.report.story.results import TABLES, WEEK, Results
from sysrisk_platform.report.tables import LATEST_MEASURES, PREVIOUS_WEEK_MEASURES


@step(
    group="report",
    writes=[LATEST_MEASURES, PREVIOUS_WEEK_MEASURES],
    reads=[*MARKET_TABLES, RAW_MEASURES, MONTHLY_FITS],
    settings=[MeasureSettings, CleaningSettings, GeneralSettings],
    version=2,
    outside_state=lambda home, _: str(home.until or ""),
)
def latest_measures(run: StepRun) -> Output:
    """The six measures on the last Friday that the prices and the run reach, and a week before."""
    days = run.read(TRADING_CALENDAR)["date"]
    fridays = Cadence.WEEKLY.complete_dates(days.min(), days.max()) if len(days) else []
    fridays = [friday for friday in fridays if friday <= pd.Timestamp(run.home.until or friday)]
    if not fridays:
        raise NotEnoughData("The prices reach no Friday yet.")
    friday = fridays[-1]
    result = measures.measures_between_fits(
        read_market(run),
        run.read(MONTHLY_FITS, start=friday - 6 * WEEK, end=friday),
        [friday - WEEK, friday],
        run.settings(MeasureSettings),
        supplied=run.read(RAW_MEASURES),
    )
    is_latest = result.table["date"] == friday
    return Output(
        {
            LATEST_MEASURES: result.table[is_latest],
            PREVIOUS_WEEK_MEASURES: result.table[~is_latest],
        },
        [replace(f, table_name=LATEST_MEASURES.name) for f in result.findings if f.date == friday],
    )


def _site_state(home: Home, settings: Settings) -> str:
    overdue = currency.overdue(Warehouse(home.warehouse_file), settings)
    return f"{__version__} {code_digest()} {folder.identity(home.report)} {overdue}"


@step(
    group="report",
    writes=[],
    reads=dict.fromkeys([*(all_tables()[name] for name in TABLES), OUTDATED], Reach.PUBLISHED),
    settings=[ReportSettings, MeasureSettings, RunSettings],
    outside_state=_site_state,
    follows=Follows.ANY,
)
def report(run: StepRun) -> Output:
    """The monitor website and the weekly report, in the home's folder report/."""
    results = Results(run.read, run.warehouse.is_simulated())
    results.notices = currency.notices(run.warehouse, run.all_settings)
    results.overdue = currency.overdue(run.warehouse, run.all_settings)
    warehouse, tables = run.warehouse, all_tables()
    results.digest = lambda name, day: table_version(warehouse, tables[name], day)
    results.dates_of = lambda name: pd.DatetimeIndex(daily_digests(warehouse, tables[name]).known)
    write_site(
        results,
        run.home.report,
        run.settings(ReportSettings),
        run.settings(MeasureSettings),
        run.settings(RunSettings),
    )
    return Output({})

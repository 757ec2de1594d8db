"""What the steps that work on the market panel share."""

from dataclasses import dataclass, field

import pandas as pd

from assets.machinery.step import StepRun
from assets.machinery.timeline import Follows
from resources.warehouse.matrices import read_matrix
from resources.warehouse.store import Warehouse
from sysrisk_platform.core.errors import NotEnoughData
from sysrisk_platform.data.cleaning import tables as clean
from sysrisk_platform.data.cleaning.settings import CleaningSettings
from sysrisk_platform.data.market import MarketPanel

MARKET_TABLES = (
    clean.LISTED_FIRMS,
    clean.TRADING_CALENDAR,
    clean.LISTINGS,
    clean.CLEAN_PRICES,
    clean.CLEAN_INDEXES,
    clean.LISTED_BALANCE_SHEETS,
    clean.CLEAN_FX,
)


@dataclass
class _StoredPanel(MarketPanel):
    """Its `clean_prices` has no rows: each matrix comes straight from the warehouse."""

    warehouse: Warehouse = field(kw_only=True)

    def wide(self, column: str) -> pd.DataFrame:
        return self.wide_on(column, self.days)

    def wide_on(self, column: str, days: pd.DatetimeIndex) -> pd.DataFrame:
        return read_matrix(self.warehouse, clean.CLEAN_PRICES, column, days, self.firm_ids)


def read_market(run: StepRun) -> MarketPanel:
    """The panel, for a step that declares MARKET_TABLES and CleaningSettings.

    Ask it for `wide(column)`, which ends with the calendar that the step may see.
    """
    firms, calendar, listings, prices, indexes, reports, fx = (
        run.read(table, among={"firm_id": []} if table is clean.CLEAN_PRICES else None)
        for table in MARKET_TABLES
    )
    if firms.empty and run.step.follows is Follows.PRICES:
        raise NotEnoughData("Needs daily prices. Weekly or monthly ones are left out.")
    tables = firms, calendar, listings, prices, indexes, reports, fx
    return _StoredPanel(*tables, run.settings(CleaningSettings), warehouse=run.warehouse)

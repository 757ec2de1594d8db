"""From files or frames to a `MarketPanel`, without Dagster or a warehouse."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from sysrisk_platform.cleaning.balance_sheets import clean_balance_sheets
from sysrisk_platform.cleaning.calendar import trading_calendar
from sysrisk_platform.cleaning.firms import firms_table
from sysrisk_platform.cleaning.indexes import clean_indexes
from sysrisk_platform.cleaning.prices import clean_prices
from sysrisk_platform.cleaning.series import clean_fx
from sysrisk_platform.errors import InputError
from sysrisk_platform.market import MarketPanel
from sysrisk_platform.readers import Delivery, read_delivery
from sysrisk_platform.settings import Settings
from sysrisk_platform.settings.platform import CleaningSettings


def read_tables(*paths: str | Path, settings: Settings | None = None) -> dict[str, pd.DataFrame]:
    """Every input table, by name, as `sysrisk run` would load it from these paths."""
    return read_delivery([Path(path) for path in paths], settings).tables()


def market_of(tables: Mapping[str, pd.DataFrame], settings: Settings | None = None) -> MarketPanel:
    """Clean input tables, given as frames by name. Only `prices` is required."""
    cleaning = (settings or Settings())[CleaningSettings]
    raw = Delivery.of_frames(tables, "frame").tables()
    if raw["prices"].empty:
        raise InputError("No prices: give a table named prices, with date, firm_id and price.")
    calendar, fx = trading_calendar(raw["prices"], raw["indexes"]), clean_fx(raw["fx"])
    clean = clean_prices(raw["prices"], raw["firms"], fx, calendar, cleaning)
    firms = firms_table(raw["firms"], clean.listings)
    indexes = clean_indexes(raw["indexes"], clean.prices, cleaning.max_price_age_days)
    reports, _ = clean_balance_sheets(raw["balance_sheets"], firms, cleaning)
    return MarketPanel(
        firms, calendar, clean.listings, clean.prices, indexes, reports, fx, cleaning
    )


def load_market(*paths: str | Path, settings: Settings | None = None) -> MarketPanel:
    """Read and clean the inputs at these paths."""
    return market_of(read_tables(*paths, settings=settings), settings)

"""Clean exchange rates, CDS spreads and macro series."""

import pandas as pd

from sysrisk_platform.settings.platform import CleaningSettings

_SLOWER_THAN_WEEKLY = pd.Timedelta(days=27)


def clean_fx(raw: pd.DataFrame) -> pd.DataFrame:
    return raw.loc[raw["usd_per_unit"] > 0, ["date", "currency", "usd_per_unit"]]


def clean_cds(raw: pd.DataFrame) -> pd.DataFrame:
    """Vendors write zero for a firm without a quote."""
    return raw.loc[raw["spread_bp"] > 0, ["date", "firm_id", "spread_bp"]]


def clean_macro(raw: pd.DataFrame, settings: CleaningSettings) -> pd.DataFrame:
    """Without `published_on`, a daily or weekly figure is known at once, and a monthly or
    quarterly one after the publication lag. `raw` is in date order."""
    rows = raw.dropna(subset="value")
    gap = rows.groupby("series_id")["date"].diff()
    is_slow = gap.groupby(rows["series_id"]).cummin() > _SLOWER_THAN_WEEKLY
    is_slow |= rows["series_id"] == "GDP"
    assumed = rows["date"] + pd.to_timedelta(is_slow * settings.publication_lag_days, unit="D")
    known_on = rows["published_on"].fillna(assumed)
    return rows.assign(known_on=known_on)[["date", "series_id", "known_on", "value"]]

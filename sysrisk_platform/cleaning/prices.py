"""Clean prices: on open days only, in major units, with returns and daily market caps in USD."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sysrisk_platform.cleaning.calendar import country_holidays
from sysrisk_platform.cleaning.firms import firm_attributes
from sysrisk_platform.cleaning.listings import listing_events
from sysrisk_platform.findings import Finding
from sysrisk_platform.market.currency import major_unit, usd_rates
from sysrisk_platform.settings.platform import CleaningSettings
from sysrisk_platform.tables.clean import CLEAN_PRICES

_NEVER_NEGATIVE = [
    "price",
    "market_cap",
    "volume",
    "traded_value",
    "shares_outstanding",
    "bid_ask_spread",
]


@dataclass(frozen=True)
class CleanPrices:
    prices: pd.DataFrame
    listings: pd.DataFrame
    holidays: pd.DataFrame
    findings: list[Finding]


def clean_prices(
    raw: pd.DataFrame,
    given_firms: pd.DataFrame,
    fx: pd.DataFrame,
    calendar: pd.DataFrame,
    settings: CleaningSettings,
) -> CleanPrices:
    """Clean `raw`, which is in date order."""
    firms = firm_attributes(given_firms, raw["firm_id"])
    rows, findings = _without_negatives(raw)
    firm = firms.index.get_indexer(rows["firm_id"])
    units = pd.DataFrame(firms["currency"].map(major_unit).tolist(), columns=["code", "size"])
    rows = rows.assign(firm=firm, price=rows["price"] * units["size"].to_numpy()[firm])
    rows = rows[~(rows["date"].to_numpy() >= firms["delisted_on"].to_numpy()[firm])]
    rows = rows.assign(market_cap=_daily_caps(rows)).dropna(subset="price")

    trading_days = pd.DatetimeIndex(calendar["date"][calendar["is_trading_day"].astype(bool)])
    listings = listing_events(rows, trading_days, firms["delisted_on"], settings.max_price_age_days)
    rows = rows[(rows["price"] > 0) & rows["date"].isin(trading_days)]
    countries = firms["country"].iloc[rows["firm"]].set_axis(rows.index)
    holidays = country_holidays(rows, countries, settings.holiday_min_firms)
    rows = rows[
        ~pd.MultiIndex.from_arrays([rows["date"], countries]).isin(
            pd.MultiIndex.from_frame(holidays)
        )
    ]

    currencies = units["code"].iloc[rows["firm"]].set_axis(rows.index)
    rates = usd_rates(fx, rows["date"], currencies, settings.max_fx_age_days)
    rows = rows.assign(
        log_return=np.log(rows["price"]).groupby(rows["firm"]).diff(),
        usd_per_unit=rates,
        market_cap=rows["market_cap"] * rates,
        traded_value=rows["traded_value"] * rates,
    )
    findings += _missing_rates(rows.assign(currency=currencies)[np.isnan(rates)])
    return CleanPrices(rows[CLEAN_PRICES.column_names], listings, holidays, findings)


def _without_negatives(raw: pd.DataFrame) -> tuple[pd.DataFrame, list[Finding]]:
    findings = []
    for column in _NEVER_NEGATIVE:
        negative = raw[column] < 0
        if negative.any():
            for firm_id, rows in raw[negative].groupby("firm_id"):
                message = (
                    f"{column} is negative on {len(rows):,} days, first {rows[column].iloc[0]:g}. "
                    "Taken as missing."
                )
                first = rows["date"].iloc[0]
                findings.append(
                    Finding("error", "negative_value", "prices", message, firm_id, first)
                )
            raw = raw.assign(**{column: raw[column].mask(negative)})
    return raw, findings


def _daily_caps(rows: pd.DataFrame) -> pd.Series:
    """Between observations a cap moves with the price. Before the first, shares stand in."""
    price = rows["price"].where(rows["price"] > 0).groupby(rows["firm"]).ffill()
    observed = rows["market_cap"].where(rows["market_cap"] > 0)
    implied_shares = (observed / price).groupby(rows["firm"]).ffill()
    shares = rows["shares_outstanding"].where(rows["shares_outstanding"] > 0) / 1e6
    return observed.fillna(implied_shares.fillna(shares.groupby(rows["firm"]).ffill()) * price)


def _missing_rates(rows: pd.DataFrame) -> list[Finding]:
    return [
        Finding(
            "warning",
            "missing_exchange_rate",
            "prices",
            f"No {days['currency'].iloc[0]} rate on {len(days):,} days up to "
            f"{days['date'].iloc[-1]:%Y-%m-%d}, so USD amounts are NULL there. Add it to `fx`.",
            firm_id,
            days["date"].iloc[0],
        )
        for firm_id, days in rows.groupby("firm_id")
    ]

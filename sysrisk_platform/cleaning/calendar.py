"""Trading days, and the holidays of single countries."""

import pandas as pd


def moved(series: pd.DataFrame, id_column: str, value: str) -> pd.Series:
    """Whether each row's value differs from the previous one of its id. Rows are in date order."""
    return series[value] != series.groupby(id_column, sort=False)[value].shift()


def trading_calendar(prices: pd.DataFrame, indexes: pd.DataFrame) -> pd.DataFrame:
    """Every date with a price, and whether any price or index moved on it."""
    prices, indexes = prices.dropna(subset="price"), indexes.dropna(subset="level")
    firm_moved = moved(prices, "firm_id", "price").groupby(prices["date"]).any()
    index_moved = firm_moved.index.isin(indexes["date"][moved(indexes, "index_id", "level")])
    return (firm_moved | index_moved).rename("is_trading_day").reset_index()


def country_holidays(quotes: pd.DataFrame, countries: pd.Series, min_firms: int) -> pd.DataFrame:
    """The (date, country) pairs on which all of a country's quoted firms stood still.

    One or two still prices may just be thin trading, hence `min_firms`.
    """
    days = moved(quotes, "firm_id", "price").groupby([quotes["date"], countries.rename("country")])
    closed = (days.size() >= min_firms) & ~days.any()
    return closed.index[closed].to_frame(index=False)

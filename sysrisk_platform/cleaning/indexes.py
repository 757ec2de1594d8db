"""Clean indexes, and the one built from the dataset's own firms."""

import numpy as np
import pandas as pd

from sysrisk_platform.cleaning.calendar import moved
from sysrisk_platform.market.panel import BUILT_INDEX


def clean_indexes(raw: pd.DataFrame, prices: pd.DataFrame, max_price_age: int) -> pd.DataFrame:
    """The given indexes on the days on which they moved, and the built one."""
    given = raw.loc[
        (raw["level"] > 0) & (raw["index_id"] != BUILT_INDEX), ["date", "index_id", "level"]
    ]
    parts = [given[moved(given, "index_id", "level")], built_index(prices, max_price_age)]
    return pd.concat(parts, ignore_index=True)


def built_index(prices: pd.DataFrame, max_price_age: int) -> pd.DataFrame:
    """Weighted by the previous day's caps; equally on days when under half the firms have one."""
    day, days = pd.factorize(prices["date"], sort=True)
    firm, firms = pd.factorize(prices["firm_id"], sort=True)
    weights, weighted_returns = np.zeros((2, 2, len(days)))
    counts_with_cap = np.zeros(len(days))
    caps, returns = prices["market_cap"].to_numpy(), np.expm1(prices["log_return"].to_numpy())
    # Firm by firm, so that a firm which lists later cannot change the rounding of earlier days.
    order = np.argsort(firm, kind="stable")
    for rows in np.split(order, np.cumsum(np.bincount(firm)))[: len(firms)]:
        previous = np.searchsorted(day[rows], np.arange(len(days))) - 1
        member = (previous >= 0) & (np.arange(len(days)) - day[rows][previous] <= max_price_age + 1)
        cap = np.where(member, np.nan_to_num(caps[rows][previous]), 0.0)
        today = np.zeros(len(days))
        today[day[rows]] = np.nan_to_num(returns[rows])
        weights += [cap, member]
        weighted_returns += [cap * today, member * today]
        counts_with_cap += cap > 0
    means = weighted_returns / np.where(weights > 0, weights, 1.0)
    by_cap = (counts_with_cap > 0) & (2 * counts_with_cap >= weights[1])
    level = 100 * np.cumprod(1 + np.where(by_cap, means[0], means[1]))
    return pd.DataFrame({"date": days, "index_id": BUILT_INDEX, "level": level})

"""When each firm enters and leaves the market."""

import numpy as np
import pandas as pd


def listing_events(
    quotes: pd.DataFrame, trading_days: pd.DatetimeIndex, delisted_on: pd.Series, max_age: int
) -> pd.DataFrame:
    """One row for each change of state.

    A firm is listed before its `delisted_on` while its latest price is above zero and at most
    `max_age` trading days old. `quotes` are in date order, and all before `delisted_on`.
    """
    by_firm = quotes.groupby("firm_id", sort=False)
    is_positive = quotes["price"] > 0
    position = trading_days.searchsorted(quotes["date"], side="right") + max_age
    padded = np.append(trading_days.to_numpy("datetime64[ns]"), np.datetime64("NaT", "ns"))
    expires = pd.Series(padded[np.minimum(position, len(trading_days))], quotes.index)
    lapses = is_positive & expires.notna() & ~(by_firm["date"].shift(-1) <= expires)
    was_listed = (
        (is_positive & ~lapses).groupby(quotes["firm_id"], sort=False).shift(fill_value=False)
    )
    given = delisted_on.dropna()
    events = pd.concat(
        [
            _events(quotes[is_positive & ~was_listed], True, "price above zero"),
            _events(quotes[~is_positive & was_listed], False, "price of zero"),
            _events(quotes[lapses].assign(date=expires[lapses]), False, "no recent price"),
            _events(given.rename("date").reset_index(), False, "delisted_on"),
        ]
    ).sort_values("date", kind="stable")
    before = events.groupby("firm_id")["is_listed"].shift(fill_value=False)
    return events[events["is_listed"] != before].sort_values(["date", "firm_id"], ignore_index=True)


def _events(rows: pd.DataFrame, is_listed: bool, reason: str) -> pd.DataFrame:
    return rows[["date", "firm_id"]].assign(is_listed=is_listed, reason=reason)

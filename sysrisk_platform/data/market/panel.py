"""The market as matrices of trading days by firms."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from sysrisk_platform.core.arrays import Floats
from sysrisk_platform.data.cleaning.settings import CleaningSettings
from sysrisk_platform.data.inputs.tables import BALANCE_SHEET_AMOUNTS, BALANCE_SHEET_RATIOS
from sysrisk_platform.data.market.currency import usd_rates

BUILT_INDEX = "ALL_FIRMS"
WORLD = "WORLD"
WORLD_BANKS = "WORLD_BANKS"

_AMOUNTS = [column.name for column in BALANCE_SHEET_AMOUNTS]
_RATIOS = [column.name for column in BALANCE_SHEET_RATIOS]


@dataclass
class MarketPanel:
    """The clean tables of one dataset. Each field is the frame of the table of that name.

    Every look-up by date uses only what was known on that date.
    """

    firms: pd.DataFrame
    trading_calendar: pd.DataFrame
    listings: pd.DataFrame
    clean_prices: pd.DataFrame
    clean_indexes: pd.DataFrame
    clean_balance_sheets: pd.DataFrame
    clean_fx: pd.DataFrame
    settings: CleaningSettings = field(default_factory=CleaningSettings)

    @cached_property
    def firm_ids(self) -> pd.Index:
        return pd.Index(self.firms["firm_id"], name="firm_id").sort_values()

    @cached_property
    def attributes(self) -> pd.DataFrame:
        """`firms`, indexed by firm_id."""
        return self.firms.set_index("firm_id").reindex(self.firm_ids)

    @cached_property
    def days(self) -> pd.DatetimeIndex:
        calendar = self.trading_calendar
        trading = calendar["date"][calendar["is_trading_day"].astype(bool)]
        return pd.DatetimeIndex(trading, name="date").sort_values()

    def wide(self, column: str) -> pd.DataFrame:
        """A column of `clean_prices` as days by firms; NaN where the firm did not trade."""
        values = np.full((len(self.days), len(self.firm_ids)), np.nan, order="F")
        rows, columns, placed = self._price_positions
        values[rows, columns] = self.clean_prices[column].to_numpy(float)[placed]
        return pd.DataFrame(values, self.days, self.firm_ids, copy=False)

    def wide_on(self, column: str, days: pd.DatetimeIndex) -> pd.DataFrame:
        """`wide` on some of the trading days."""
        return self.wide(column).loc[days]

    @cached_property
    def log_prices(self) -> pd.DataFrame:
        """Days by firms, in the listing currency; NaN where the firm did not trade."""
        return np.log(self.wide("price"))

    @cached_property
    def log_indexes(self) -> pd.DataFrame:
        """Days by indexes; NaN where the index did not trade."""
        levels = self.clean_indexes.pivot(index="date", columns="index_id", values="level")
        return np.log(levels.reindex(self.days).astype(float))

    def day_count(self, date: pd.Timestamp) -> int:
        """Trading days up to and including `date`: slice a matrix with `[:day_count]`."""
        return int(self.days.searchsorted(date, side="right"))

    def listed(self, dates: Iterable[pd.Timestamp]) -> pd.DataFrame:
        """Dates by firms: whether each firm is listed on each date."""
        return self._states.reindex(pd.DatetimeIndex(dates, name="date"), method="ffill") == 1

    def market_caps(self, dates: Iterable[pd.Timestamp]) -> pd.DataFrame:
        """Dates by firms: USD millions at the latest price; NaN for a firm that is not listed."""
        listed = self.listed(dates)
        return self._carried_caps.reindex(listed.index, method="ffill").where(listed)

    def balance_sheets(self, dates: Iterable[pd.Timestamp]) -> pd.DataFrame:
        """The latest known figures of each listed firm, indexed by (date, firm_id).

        Amounts are USD millions at the exchange rate of the date. A figure that the latest
        report omits comes from the last report that had it. Firms without a report are NaN.
        """
        listed = self.listed(dates).stack()
        wanted = listed.index[listed.to_numpy(bool)].to_frame(index=False)
        wanted = wanted.astype({"date": "datetime64[ns]", "firm_id": "str"}).sort_values("date")
        known = pd.merge_asof(
            wanted, self._known_reports, left_on="date", right_on="known_on", by="firm_id"
        )
        rates = usd_rates(
            self.clean_fx, known["date"], known["currency"], self.settings.max_fx_age_days
        )
        known[_AMOUNTS] = known[_AMOUNTS].mul(rates, axis=0)
        return known.set_index(["date", "firm_id"]).sort_index()

    def market_candidates(self, firm_id: str, date: pd.Timestamp) -> list[str]:
        """The indexes that can be a firm's market on `date`, best first."""
        given = [name for name, first in self._index_starts.items() if first <= date]
        national = self._national_indexes[firm_id]
        preferred = [name for name in (national, WORLD) if name in given]
        only = given if len(given) == 1 else []
        return list(dict.fromkeys([*preferred, *only, BUILT_INDEX]))

    @cached_property
    def _states(self) -> pd.DataFrame:
        events = self.listings.astype({"is_listed": float})
        states = events.pivot(index="date", columns="firm_id", values="is_listed")
        return states.ffill().reindex(columns=self.firm_ids)

    @cached_property
    def _national_indexes(self) -> dict[str, str]:
        return self.attributes["national_index"].to_dict()

    @cached_property
    def _index_starts(self) -> dict[str, pd.Timestamp]:
        starts = self.clean_indexes.groupby("index_id")["date"].min()
        return starts.drop(BUILT_INDEX, errors="ignore").to_dict()

    @cached_property
    def _price_positions(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        rows = self.days.get_indexer(self.clean_prices["date"])
        codes, names = pd.factorize(self.clean_prices["firm_id"])
        columns = self.firm_ids.get_indexer(names)[codes]
        placed = (rows >= 0) & (columns >= 0)
        return rows[placed].astype(np.int32), columns[placed].astype(np.int32), placed

    @cached_property
    def _carried_caps(self) -> pd.DataFrame:
        # A traded day without a cap (no exchange rate) must not inherit an older one.
        caps = self.wide("market_cap").fillna(np.inf).where(self.log_prices.notna())
        return caps.ffill().replace(np.inf, np.nan)

    @cached_property
    def _known_reports(self) -> pd.DataFrame:
        reports = self.clean_balance_sheets.astype({"known_on": "datetime64[ns]", "firm_id": "str"})
        reports = reports.sort_values(["known_on", "period_end"])
        # An old period that is published late does not displace a newer one.
        reports = reports[
            reports["period_end"] >= reports.groupby("firm_id")["period_end"].cummax()
        ]
        figures = _AMOUNTS + _RATIOS
        reports[figures] = reports[figures].astype(float).groupby(reports["firm_id"]).ffill()
        return reports


def paired_returns(firm: Floats, market: Floats) -> tuple[Floats, Floats, np.ndarray]:
    """Log returns of two log-price series between the days on which both traded.

    Both inputs have shape (days,), with NaN on days without trade. Returns the firm's returns,
    the market's, and the position of the day on which each return ends.
    """
    both = np.flatnonzero(~(np.isnan(firm) | np.isnan(market)))
    return np.diff(firm[both]), np.diff(market[both]), both[1:]

"""What the market says of each listed firm on each Friday."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sysrisk_platform.core.arrays import Flags, Floats
from sysrisk_platform.data.market.currency import usd_rates
from sysrisk_platform.data.market.panel import MarketPanel
from sysrisk_platform.monthly.measures.firm import DAYS_IN_YEAR
from sysrisk_platform.monthly.measures.rows import capital_ratios, counted_debt
from sysrisk_platform.monthly.measures.settings import MeasureSettings
from sysrisk_platform.watch.settings import WatchSettings

# The mean absolute value of a Student's t with 4 degrees of freedom is 1/√2 of its deviation.
_DEVIATION_PER_MEAN_MOVE = np.sqrt(2)


@dataclass(frozen=True)
class MarketSignals:
    """Arrays of Fridays by firms. `equity` is NaN where the market says nothing.

    `equity` and `debt` are in the firm's own currency, so that an exchange rate moves neither.
    Where they are stand-ins only their ratio has meaning. `impact` is in USD millions.
    """

    equity: Floats
    debt: Floats
    volatility: Floats
    spread_bp: Floats
    impact: Floats
    capital_ratio: Floats
    uses_book_equity: Flags
    assumes_leverage: Flags
    is_young: Flags


def market_signals(
    panel: MarketPanel,
    fridays: pd.DatetimeIndex,
    spreads: pd.DataFrame | None,
    settings: WatchSettings,
    measures: MeasureSettings,
) -> MarketSignals:
    """Each Friday's figures rest on what was known on it. `spreads` has rows of `clean_cds`."""
    shape = (len(fridays), len(panel.firm_ids))
    sheets = panel.balance_sheets(fridays).reindex(
        pd.MultiIndex.from_product([fridays, panel.firm_ids])
    )
    dates = sheets.index.get_level_values(0).to_series()
    rate = usd_rates(panel.clean_fx, dates, sheets["currency"], panel.settings.max_fx_age_days)
    rate, debt = rate.reshape(shape), counted_debt(sheets, measures).reshape(shape)
    book = sheets["common_equity"].fillna(sheets["total_equity"]).to_numpy(float).reshape(shape)
    cap = panel.market_caps(fridays).to_numpy(float)
    volatility, against_year, history = _price_history(panel, fridays, settings)

    uses_book = ~(cap > 0) & (debt > 0) & ~np.isnan(book)
    # Insolvent on its books, a firm is as near to distress as the scale goes.
    value = np.where(uses_book, np.fmax(book, 1e-6 * debt) * against_year, cap)
    assumes = ~((value > 0) & (debt > 0))
    equity = np.where(assumes, against_year, value / rate)
    is_shown = panel.listed(fridays).to_numpy(bool) & ~np.isnan(volatility)
    is_shown &= (fridays <= panel.days.max() + pd.Timedelta(days=6))[:, None]
    return MarketSignals(
        equity=np.where(is_shown, equity, np.nan),
        debt=np.where(assumes, settings.assumed_leverage, debt / rate),
        volatility=volatility,
        spread_bp=_latest_spreads(spreads, fridays, panel.firm_ids, settings),
        impact=debt,
        capital_ratio=np.broadcast_to(capital_ratios(panel, measures), shape),
        uses_book_equity=uses_book,
        assumes_leverage=assumes,
        is_young=history < DAYS_IN_YEAR,
    )


def _price_history(
    panel: MarketPanel, fridays: pd.DatetimeIndex, settings: WatchSettings
) -> tuple[Floats, Floats, Floats]:
    """The yearly volatility, the price over its mean of the last year, and the days of returns.

    Absolute returns let a crash count without drowning out the rest. A move after some still
    days counts for all of them, so that a share which seldom trades does not look calm.
    """
    ends, window = panel.days.searchsorted(fridays, "right"), settings.window_days
    longest_wait = panel.settings.max_price_age_days + 1
    first = max(ends[0] - max(window, DAYS_IN_YEAR) - longest_wait - 1, 0)
    prices = panel.log_prices.ffill().to_numpy()[first : ends[-1]]
    moves = np.abs(np.diff(prices, axis=0, prepend=np.nan))
    has_moved, day = moves > 0, np.arange(len(prices))[:, None]
    was_set = np.where(has_moved | np.isnan(moves), day, 0)
    waited = np.where(has_moved, day - np.roll(np.maximum.accumulate(was_set), 1, axis=0), 0)
    # After a suspension the move is news of that day, not a year of calm.
    waited = waited.clip(max=longest_wait).astype(float)
    sizes = np.nan_to_num(moves) * np.sqrt(waited)

    weights = [0.5 ** (np.arange(window)[::-1, None] / days) for days in settings.half_lives]
    volatility, against_year, history = np.full((3, len(fridays), prices.shape[1]), np.nan)
    for week, end in enumerate(ends - first):
        if not end:
            continue
        days, year = slice(max(end - window, 0), end), prices[max(end - DAYS_IN_YEAR, 0) : end]
        history[week] = waited[days].sum(axis=0)
        is_enough = history[week] >= settings.min_days
        total, count = (
            np.array([(weight[days.start - end :] * x[days]).sum(axis=0) for weight in weights])
            for x in (sizes, waited)
        )
        volatility[week] = (total / np.where(is_enough, count, np.nan)).mean(axis=0)
        relative = np.exp(year - prices[end - 1])
        known = (~np.isnan(relative)).sum(axis=0)
        against_year[week] = known / np.where(known, np.nansum(relative, axis=0), np.nan)
    volatility *= _DEVIATION_PER_MEAN_MOVE * np.sqrt(DAYS_IN_YEAR)
    return np.maximum(volatility, settings.min_volatility), against_year, history


def _latest_spreads(
    spreads: pd.DataFrame | None,
    fridays: pd.DatetimeIndex,
    firms: pd.Index,
    settings: WatchSettings,
) -> Floats:
    if spreads is None or spreads.empty or not settings.cds_weight:
        return np.full((len(fridays), len(firms)), np.nan)
    wanted = pd.MultiIndex.from_product([fridays, firms], names=["date", "firm_id"])
    types = {"date": "datetime64[ns]", "firm_id": "str"}
    latest = pd.merge_asof(
        wanted.to_frame(index=False).astype(types),
        spreads.astype(types).sort_values("date"),
        on="date",
        by="firm_id",
        tolerance=pd.Timedelta(days=settings.max_spread_age_days),
    )
    return latest["spread_bp"].to_numpy(float).reshape(len(fridays), len(firms))

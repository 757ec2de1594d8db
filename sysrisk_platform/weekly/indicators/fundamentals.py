"""The quantities that come from balance sheets, market caps and trading."""

import numpy as np
import pandas as pd

from sysrisk_platform.core.arrays import Floats
from sysrisk_platform.data.market.countries import EUROPE, REGION_OF
from sysrisk_platform.data.market.panel import MarketPanel
from sysrisk_platform.monthly.measures.settings import MeasureSettings
from sysrisk_platform.weekly.indicators.quantities import FIGURES, Supply
from sysrisk_platform.weekly.indicators.settings import IndicatorSettings

_STAND_INS = {
    "common_equity": "total_equity",
    "total_equity": "common_equity",
    "total_debt": "total_liabilities",
}


def balance_sheet_quantities(
    panel: MarketPanel, key: pd.DataFrame, settings: IndicatorSettings, crisis: MeasureSettings
) -> Supply:
    """A value for each row of `key`, which has date and firm_id."""
    sheets = panel.balance_sheets(key["date"].unique()).reindex(pd.MultiIndex.from_frame(key))
    figures = {name: sheets[name].to_numpy(float) for name in FIGURES}
    # Some vendors book reserves as a negative asset.
    figures["loan_loss_reserves"] = np.abs(figures["loan_loss_reserves"])
    supply = Supply()
    for name, values in figures.items():
        supply.add(name, values, figures.get(_STAND_INS.get(name, "")))
    # Liabilities over assets is one less the equity ratio, which `credit_bs` counts already.
    supply.add("reported_debt", figures["total_debt"])
    reports = pd.MultiIndex.from_arrays([key["firm_id"], sheets["period_end"].to_numpy()])
    deviations = _roa_deviations(panel.clean_balance_sheets, settings)
    supply.add("roa_deviation", deviations.reindex(reports).to_numpy(float))
    uncounted = (1 - crisis.separate_accounts_share) * np.nan_to_num(figures["separate_accounts"])
    debt = figures["total_liabilities"] - uncounted
    supply.values["debt"] = np.where(debt >= 0, debt, np.nan)
    firms = panel.attributes
    in_europe = (firms["country"].map(REGION_OF) == EUROPE) | (firms["region"] == EUROPE)
    ratios = np.where(in_europe, crisis.capital_ratio_europe, crisis.capital_ratio)
    supply.values["capital_ratio"] = ratios[panel.firm_ids.get_indexer(key["firm_id"])]
    return supply


def trading_quantities(
    panel: MarketPanel, listed: pd.DataFrame, settings: IndicatorSettings
) -> Supply:
    """A value for each true cell of `listed`, from the firm's last trading day."""
    cells = listed.to_numpy(bool)
    dates, firms = np.nonzero(cells)
    is_traded = panel.log_prices.notna().to_numpy().T
    # The firms' trading days end to end, so that one step back is a firm's previous trade.
    trades, day_count = np.flatnonzero(is_traded), is_traded.shape[1]
    first_cells = firms * day_count
    day_counts = panel.days.searchsorted(listed.index, side="right")[dates]
    latest = trades.searchsorted(first_cells + day_counts) - 1
    earliest = trades.searchsorted(first_cells)

    def recent(column: str, days: int = 1) -> list[Floats]:
        if column not in panel.clean_prices:
            return [np.full(len(firms), np.nan)] * days
        places = latest - np.arange(days)[:, None]
        trade_days = trades[places.clip(0)] % day_count
        is_wanted = np.bincount(trade_days.ravel(), minlength=day_count) > 0
        values = panel.wide_on(column, panel.days[is_wanted]).to_numpy()
        rows = (is_wanted.cumsum() - 1)[trade_days]
        return list(np.where(places >= earliest, values[rows, firms], np.nan))

    (price,), (rate,), (volume,) = recent("price"), recent("usd_per_unit"), recent("volume")
    (shares,), (traded_value,) = recent("shares_outstanding"), recent("traded_value")
    caps = panel.market_caps(listed.index).to_numpy(float)[cells]
    caps, shares = np.where(caps > 0, caps, np.nan), np.where(shares > 0, shares, np.nan)
    spreads = recent("bid_ask_spread", settings.spread_days)
    quoted = sum(~np.isnan(spread) * 1.0 for spread in spreads)
    quoted = np.where(quoted > settings.spread_days / 2, quoted, np.nan)

    supply = Supply()
    supply.add("market_cap", caps)
    supply.add("bid_ask_spread", sum(map(np.nan_to_num, spreads)) / quoted)
    supply.add("traded_value", traded_value, volume * price * rate / 1e6)
    supply.add("turnover", volume / shares, supply.values["traded_value"] / caps)
    return supply


def _roa_deviations(reports: pd.DataFrame, settings: IndicatorSettings) -> pd.Series:
    """By (firm_id, period_end): over the last years' reports that were known with this one."""
    reports = reports.sort_values(["firm_id", "period_end"])
    periods, known = reports["period_end"].to_numpy(), reports["known_on"].to_numpy()
    months = periods.astype("datetime64[M]").astype(int)
    firms, roa = pd.factorize(reports["firm_id"])[0], reports["roa"].to_numpy(float)
    members = []
    for back in range(len(reports)):
        rows = np.arange(back, len(reports))
        rows = rows[firms[rows] == firms[rows - back]]
        rows = rows[months[rows] - months[rows - back] < 12 * settings.roa_years]
        if not len(rows):
            break
        rows = rows[(known[rows - back] <= known[rows]) & ~np.isnan(roa[rows - back])]
        members.append(pd.Series(roa[rows - back], rows))
    groups = pd.concat(members or [pd.Series(dtype=float)]).groupby(level=0)
    deviations = groups.std().where(groups.size() >= settings.min_roa_reports)
    key = pd.MultiIndex.from_frame(reports[["firm_id", "period_end"]])
    return deviations.reindex(range(len(reports))).set_axis(key)

"""Daily and weekly rows, thinned to month ends."""

import numpy as np
import pandas as pd

from sysrisk_platform.core.errors import NotEnoughData
from sysrisk_platform.core.periods import Cadence
from sysrisk_platform.core.tables.frames import completed
from sysrisk_platform.data.market import MarketPanel, paired_returns
from sysrisk_platform.evidence.diagnostics import month_ends
from sysrisk_platform.evidence.scorecard.tables import MONTH_END_QUOTES, WATCH_PREDICTORS


def month_end_quotes(
    prices: pd.DataFrame,
    cds: pd.DataFrame | None = None,
    clusters: pd.DataFrame | None = None,
    *,
    watch: pd.DataFrame | None = None,
    panel: MarketPanel | None = None,
    last_day: pd.Timestamp | None = None,
) -> pd.DataFrame:
    """From the rows of clean_prices, clean_cds, weekly_clusters and watch_list.

    Only the firms in `prices`, and the months that it completes, have rows. `worst_day_loss`
    needs `panel`, for each firm's market. `last_day` is how far the prices are known to reach.
    """
    if prices.empty:
        raise NotEnoughData("Needs clean_prices, which is empty.")
    months = Cadence.MONTHLY.complete_dates(prices["date"].min(), last_day or prices["date"].max())
    daily = prices.pivot(index="date", columns="firm_id", values="price").astype(float)
    by_month = daily.resample("ME")
    falls = 1 - daily / daily.groupby(daily.index + pd.offsets.MonthEnd(0)).cummax()
    panels = {
        "price": by_month.last(),
        "lowest_price": by_month.min(),
        "highest_price": by_month.max(),
        "drawdown": falls.resample("ME").max(),
    }
    sources = {"spread_bp": cds, "risk_score": clusters} | dict.fromkeys(WATCH_PREDICTORS, watch)
    panels |= {name: month_ends(rows, name) for name, rows in sources.items() if rows is not None}
    if panel is not None:
        panels["worst_day_loss"] = _worst_day_losses(panel)
    closes = panels["price"].reindex(months)
    columns = pd.DataFrame({name: x.reindex_like(closes).stack() for name, x in panels.items()})
    columns = columns.rename_axis(["date", "firm_id"])
    return completed(MONTH_END_QUOTES, columns.dropna(how="all").reset_index())


def _worst_day_losses(panel: MarketPanel) -> pd.DataFrame:
    """Month ends by firms. One day in a month is about the 5% on which MES is defined."""
    months, losses = (panel.days + pd.offsets.MonthEnd(0)).to_numpy(), {}
    for firm_id, prices in panel.log_prices.items():
        markets = panel.market_candidates(firm_id, panel.days[-1])
        for name in [name for name in markets if name in panel.log_indexes][:1]:
            firm, market, ends = paired_returns(
                prices.to_numpy(), panel.log_indexes[name].to_numpy()
            )
            order = np.lexsort((market, months[ends]))
            dates, firsts = np.unique(months[ends][order], return_index=True)
            losses[firm_id] = pd.Series(-np.expm1(firm[order[firsts]]), dates)
    return pd.DataFrame(losses)

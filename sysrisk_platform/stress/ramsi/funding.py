"""Ratings, funding spreads and danger-zone points."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from sysrisk_platform.core.arrays import Floats
from sysrisk_platform.stress.ramsi.banks import SOVEREIGN, Banks
from sysrisk_platform.stress.ramsi.economy import Economy
from sysrisk_platform.stress.ramsi.ledger import Ledger
from sysrisk_platform.stress.ramsi.settings import RamsiFundingSettings


def rating_index(
    ledger: Ledger, yearly_return: Floats | float, gdp_gap: Floats, model: RamsiFundingSettings
) -> Floats:
    """The ordered probit's index (paths, banks); higher is safer."""
    sizes = np.log(ledger.banks.assets)
    return (
        model.rating_per_capital * (ledger.capital / ledger.risk_weighted - 0.1)
        + model.rating_per_profit * yearly_return
        + model.rating_per_size * (sizes - np.median(sizes))
        + model.rating_per_gdp * gdp_gap[:, None]
    )


def funding_spread(index: Floats, model: RamsiFundingSettings) -> Floats:
    """The ratings' spreads, weighted by the probit's probability of each."""
    cutoffs = np.array(model.rating_cutoffs)
    grid = np.linspace(cutoffs[0] - 5, cutoffs[-1] + 5, 400)
    chances = np.diff(ndtr(cutoffs - grid[:, None]), prepend=0, append=1)
    return np.interp(index, grid, chances @ model.rating_spreads)


def zone_points(value: Floats, zone: Sequence[float]) -> Floats:
    """Points rise in a straight line from the zone's first value to its worst."""
    first, worst, points = zone
    return points * ((value - first) / (worst - first)).clip(0, 1)


def standing_points(
    ledger: Ledger, spread: Floats, economy: Economy, quarter: int, model: RamsiFundingSettings
) -> Floats:
    """The five indicators that another bank's failure leaves alone within the quarter."""
    assets = np.maximum(ledger.assets, 1e-9 * ledger.banks.assets)
    mismatch = (ledger.interbank + ledger.short_term) / assets - ledger.banks.mix[:, SOVEREIGN]
    return (
        zone_points(mismatch, model.zone_mismatch)
        + zone_points(ledger.wholesale / assets, model.zone_wholesale)
        + zone_points(spread, model.zone_spread)
        + zone_points(economy.volatility[:, quarter, None], model.zone_volatility)
        + zone_points(economy.gdp_growth[:, quarter, None], model.zone_gdp)
    )


def exposed_points(
    capital_ratio: Floats, yearly_return: Floats, likeness: Floats, model: RamsiFundingSettings
) -> Floats:
    """The three indicators through which a failure spreads."""
    return (
        zone_points(capital_ratio, model.zone_capital)
        + zone_points(yearly_return, model.zone_profit)
        + zone_points(likeness, model.zone_similarity)
    )


def similarity(banks: Banks, model: RamsiFundingSettings) -> Floats:
    """[failed, other], from 0 to 1: alike in assets, funding and capital, and no smaller."""
    funding = np.array([banks.deposits, banks.short_term + banks.interbank, 10 * banks.capital])
    shares = np.hstack([banks.mix, (funding / banks.assets).T])
    distances = sum(np.abs(share[:, None] - share) for share in shares.T)
    alike = np.exp(-distances / model.similarity_scale)
    return alike * np.sqrt(np.minimum(banks.assets[:, None] / banks.assets, 1))

"""Every bank's books on every path. Each entry changes two items, so the sides must stay equal."""

import numpy as np

from sysrisk_platform.core.arrays import Floats
from sysrisk_platform.stress.ramsi.banks import Banks

FIRST_ROUND = ("credit", "trading", "net_interest", "funding_cost", "other_income")
CHANNELS = (*FIRST_ROUND, "bankruptcy", "interbank", "fire_sale", "mark_to_market")


class Ledger:
    """All arrays are (paths, banks). A failed bank's books stay as they were when it was wound up.

    `holdings` are invested in the bank's starting mix; `cash` is the quarter's net receipts.
    """

    def __init__(self, banks: Banks, paths: int) -> None:
        def on_each_path(amounts: Floats) -> Floats:
            return np.tile(amounts, (paths, 1))

        self.banks = banks
        self.holdings = on_each_path(banks.assets)
        self.cash = np.zeros_like(self.holdings)
        self.deposits = on_each_path(banks.deposits)
        self.interbank = on_each_path(banks.interbank)
        self.short_term = on_each_path(banks.short_term)
        self.long_term = on_each_path(banks.long_term)
        self.capital = on_each_path(banks.capital)
        self.alive = np.ones(self.holdings.shape, bool)
        self.losses = {channel: np.zeros_like(self.holdings) for channel in CHANNELS}

    @property
    def assets(self) -> Floats:
        return self.holdings + self.cash

    @property
    def wholesale(self) -> Floats:
        return self.interbank + self.short_term + self.long_term

    @property
    def risk_weighted(self) -> Floats:
        return self.banks.risk_density * np.maximum(self.holdings, 1e-9 * self.banks.assets)

    def balance_gap(self) -> float:
        """The largest gap between a bank's two sides, over its starting assets."""
        gap = self.assets - (self.deposits + self.wholesale + self.capital)
        return float((np.abs(gap) / self.banks.assets).max())

    def receive(self, amount: Floats) -> None:
        """Income in cash; a payment is negative."""
        booked = amount * self.alive
        self.cash += booked
        self.capital += booked

    def write_down(self, channel: str, amount: Floats) -> None:
        booked = amount * self.alive
        self.holdings -= booked
        self.capital -= booked
        self.losses[channel] += booked

    def record(self, channel: str, amount: Floats) -> None:
        """Counts a loss that the books already show, or that never reaches them."""
        self.losses[channel] += amount * self.alive

    def shorten_funding(self, share: Floats) -> None:
        """Long-term funding that matures is replaced at short term."""
        moved = share * self.long_term * self.alive
        self.long_term -= moved
        self.short_term += moved

    def reinvest(self, most_growth: Floats) -> None:
        """Invests the cash, and borrows to grow until the capital ratio is back at its start."""
        banks = self.banks
        supported = self.capital * (
            banks.assets / np.where(banks.is_insolvent, np.inf, banks.capital)
        )
        borrowed = (supported - self.assets).clip(0, most_growth * np.abs(self.assets)) * self.alive
        sources = (self.deposits, self.short_term, self.long_term)
        total = sum(sources)
        with np.errstate(invalid="ignore", divide="ignore"):
            growth = np.where(total > 0, borrowed / total, 0)
        self.holdings += self.cash + growth * total
        self.cash[:] = 0
        for source in sources:
            source *= 1 + growth

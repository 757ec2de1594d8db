"""The clean tables as matrices of days by firms, with point-in-time look-ups."""

from sysrisk_platform.market.panel import BUILT_INDEX, MarketPanel, paired_returns

__all__ = ["BUILT_INDEX", "MarketPanel", "paired_returns"]

"""How far the rankings can be trusted: the analyses of Nucera et al. (2016).

Most functions take the frames of months by firms that `rank_panels` makes, and return the rows
of the table of their name. See docs/methods/diagnostics.md.
"""

from sysrisk_platform.diagnostics.cds import (
    cds_correlation_quantiles,
    cds_correlations,
    cds_regressions,
)
from sysrisk_platform.diagnostics.panels import month_ends, named_periods, rank_panels
from sysrisk_platform.diagnostics.ranks import (
    rank_correlations,
    rank_turnover,
    rank_volatility,
    red_flags,
)
from sysrisk_platform.diagnostics.regression import PanelFit, panel_regression
from sysrisk_platform.diagnostics.unit_roots import UnitRootTest, dickey_fuller, rank_stationarity

__all__ = [
    "PanelFit",
    "UnitRootTest",
    "cds_correlation_quantiles",
    "cds_correlations",
    "cds_regressions",
    "dickey_fuller",
    "month_ends",
    "named_periods",
    "panel_regression",
    "rank_correlations",
    "rank_panels",
    "rank_stationarity",
    "rank_turnover",
    "rank_volatility",
    "red_flags",
]

"""The system-wide indicators on a whole dataset, point in time.

It picks each method's firms, windows and series, and labels what a figure rests on. The methods
are in `covar`, `shortfall`, `default_risk`, `contingent_claims`, `regimes` and `ciss`.
See docs/methods/survey.md.
"""

from sysrisk_platform.system.history import History
from sysrisk_platform.system.monthly import SystemResult, monthly_system, total_srisk
from sysrisk_platform.system.series import MarketSeries
from sysrisk_platform.system.stress import daily_ciss, hindsight_regimes

__all__ = [
    "History",
    "MarketSeries",
    "SystemResult",
    "daily_ciss",
    "hindsight_regimes",
    "monthly_system",
    "total_srisk",
]

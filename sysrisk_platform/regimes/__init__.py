"""SWARCH: ARCH whose scale switches between three states (Hamilton and Susmel, 1994).

See docs/methods/swarch.md.
"""

from sysrisk_platform.regimes.fitting import SwarchFit, fit_swarch
from sysrisk_platform.regimes.model import STATES, Regimes, Swarch

__all__ = ["STATES", "Regimes", "Swarch", "SwarchFit", "fit_swarch"]

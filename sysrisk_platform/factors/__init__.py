"""From indicators to factors: fence, sign, log-modulus, scale, fill, and first component.

`hindsight_factors` fits one model on all weeks, as Mercadier et al. (2021) do.
`real_time_factors` scores each week by a model of earlier ones.
See docs/methods/weekly-factors.md.
"""

from sysrisk_platform.factors.hindsight import HindsightFactors, hindsight_factors
from sysrisk_platform.factors.model import FactorModel, fit_factors, log_modulus
from sysrisk_platform.factors.real_time import RealTimeFactors, real_time_factors

__all__ = [
    "FactorModel",
    "HindsightFactors",
    "RealTimeFactors",
    "fit_factors",
    "hindsight_factors",
    "log_modulus",
    "real_time_factors",
]

"""Six measures of a firm's systemic risk, and an exact quantile regression.

`firm_measures` takes one firm's returns, and `monthly_measures` a whole panel. A loss is
positive. See docs/methods/measures.md.
"""

from sysrisk_platform.measures.firm import FirmMeasures, firm_measures
from sysrisk_platform.measures.formulas import (
    delta_covar,
    leverage,
    lrmes,
    mes,
    srisk,
    value_at_risk,
)
from sysrisk_platform.measures.monthly import MeasuresResult, monthly_measures
from sysrisk_platform.measures.quantile import (
    QuantileFit,
    quantile_regression,
    rolling_quantile_regression,
)
from sysrisk_platform.measures.simulation import SimulatedLrmes, simulated_lrmes

__all__ = [
    "FirmMeasures",
    "MeasuresResult",
    "QuantileFit",
    "SimulatedLrmes",
    "delta_covar",
    "firm_measures",
    "leverage",
    "lrmes",
    "mes",
    "monthly_measures",
    "quantile_regression",
    "rolling_quantile_regression",
    "simulated_lrmes",
    "srisk",
    "value_at_risk",
]

"""Joint default: the distress insurance premium, and CIMDO's indicators of joint distress.

See docs/methods/dip.md and docs/methods/joint-distress.md.
"""

from sysrisk_platform.default_risk.cimdo import JointDistress, joint_distress
from sysrisk_platform.default_risk.correlation import (
    correlation_matrix,
    forecast_correlation,
    mean_correlation,
    with_mean_correlation,
)
from sysrisk_platform.default_risk.dip import Dip, distress_insurance_premium
from sysrisk_platform.default_risk.probabilities import (
    cds_default_probability,
    over_horizon,
    price_default_probability,
)

__all__ = [
    "Dip",
    "JointDistress",
    "cds_default_probability",
    "correlation_matrix",
    "distress_insurance_premium",
    "forecast_correlation",
    "joint_distress",
    "mean_correlation",
    "over_horizon",
    "price_default_probability",
    "with_mean_correlation",
]

"""Systemic contingent claims analysis (Gray and Jobst, 2013).

`merton` gives each firm's implicit put, `fit_gev` its distribution, `pickands` the dependence
between firms, and `systemic_cca` their joint tail. See docs/methods/systemic-cca.md.
"""

from sysrisk_platform.contingent_claims.dependence import joint_cdf, logistic_parameter, pickands
from sysrisk_platform.contingent_claims.gev import Gev, fit_gev
from sysrisk_platform.contingent_claims.joint import JointTail, joint_tail, systemic_cca
from sysrisk_platform.contingent_claims.structural import Merton, merton

__all__ = [
    "Gev",
    "JointTail",
    "Merton",
    "fit_gev",
    "joint_cdf",
    "joint_tail",
    "logistic_parameter",
    "merton",
    "pickands",
    "systemic_cca",
]

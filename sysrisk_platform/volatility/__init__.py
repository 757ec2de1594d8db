"""GJR-GARCH(1,1) volatility and DCC(1,1) correlation, by Gaussian quasi-likelihood.

A fit is a pure function of its returns. See docs/methods/measures.md.
"""

from sysrisk_platform.volatility.dcc import DccFit, GjrDccFit, fit_dcc, fit_gjr_dcc
from sysrisk_platform.volatility.gjr import GjrFit, fit_gjr

__all__ = ["DccFit", "GjrDccFit", "GjrFit", "fit_dcc", "fit_gjr", "fit_gjr_dcc"]

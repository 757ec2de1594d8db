"""Tail dependence by quantile regression: ΔCoVaR with state variables, and CoRisk.

See docs/methods/covar.md.
"""

from sysrisk_platform.covar.corisk import corisk_matrix
from sysrisk_platform.covar.delta import Covar, covar, delta_covar_matrix, distress_move

__all__ = ["Covar", "corisk_matrix", "covar", "delta_covar_matrix", "distress_move"]

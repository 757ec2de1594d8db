"""Interbank contagion (Espinosa-Vega and Solé, 2011). See docs/methods/contagion.md."""

from sysrisk_platform.contagion.cascade import SHOCKS, Cascades, cascades
from sysrisk_platform.contagion.estimation import max_entropy_matrix, sparse_matrix
from sysrisk_platform.contagion.network import OUTSIDE, Network

__all__ = [
    "OUTSIDE",
    "SHOCKS",
    "Cascades",
    "Network",
    "cascades",
    "max_entropy_matrix",
    "sparse_matrix",
]

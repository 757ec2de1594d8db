"""Two-sample permutation tests, and their weighted Fisher combination (Frattarolo et al., 2020).

`permutation_tests` gives the partial tests, on which the other functions work.
See docs/methods/gsib.md.
"""

from sysrisk_platform.permutation.combination import (
    candidate_weights,
    combined_p_value,
    honest_p_value,
)
from sysrisk_platform.permutation.partial import PartialTests, Relabellings, permutation_tests
from sysrisk_platform.permutation.swarm import OptimalWeights, optimal_weights

__all__ = [
    "OptimalWeights",
    "PartialTests",
    "Relabellings",
    "candidate_weights",
    "combined_p_value",
    "honest_p_value",
    "optimal_weights",
    "permutation_tests",
]

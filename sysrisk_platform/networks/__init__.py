"""Granger networks and principal components of returns (Billio et al., 2012).

`granger_tests` and `common_components` take one window of returns, and `connectedness` a whole
panel. See docs/methods/connectedness.md.
"""

from sysrisk_platform.networks.centrality import closeness, eigenvector_centrality, sector_links
from sysrisk_platform.networks.components import CommonComponents, common_components
from sysrisk_platform.networks.granger import GrangerTests, granger_tests
from sysrisk_platform.networks.monthly import Connectedness, connectedness

__all__ = [
    "CommonComponents",
    "Connectedness",
    "GrangerTests",
    "closeness",
    "common_components",
    "connectedness",
    "eigenvector_centrality",
    "granger_tests",
    "sector_links",
]

"""Why a figure moved. In every split the parts sum to the whole. See docs/monitor.md."""

from sysrisk_platform.attribution.classes import class_change
from sysrisk_platform.attribution.clusters import cluster_change
from sysrisk_platform.attribution.srisk import SRISK_PARTS, shortfall_change, srisk_change

__all__ = ["SRISK_PARTS", "class_change", "cluster_change", "shortfall_change", "srisk_change"]

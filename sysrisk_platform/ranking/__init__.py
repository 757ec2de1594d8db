"""The pooled ranking (Nucera et al. 2016) and the risk classes (Cappelli et al. 2019)."""

from sysrisk_platform.ranking.classes import ClassModel, RiskClasses, risk_classes
from sysrisk_platform.ranking.components import Components, principal_components
from sysrisk_platform.ranking.pooled import PooledRanking, pooled_ranking, unit_ranks
from sysrisk_platform.ranking.segments import fisher_cutoffs, pruned_cutoffs, tree_cutoffs
from sysrisk_platform.ranking.transitions import class_transitions

__all__ = [
    "ClassModel",
    "Components",
    "PooledRanking",
    "RiskClasses",
    "class_transitions",
    "fisher_cutoffs",
    "pooled_ranking",
    "principal_components",
    "pruned_cutoffs",
    "risk_classes",
    "tree_cutoffs",
    "unit_ranks",
]

"""Nested k-means with missing values, and the weekly bank clusters of Mercadier et al. (2021).

`kmeans` and the scikit-learn estimator `MissingKMeans` cluster any array. `fit_clusters` nests
them on factors, and `hindsight_clusters` and `real_time_view` give the two views.
Cluster 1 is the riskiest. See docs/methods/weekly-clusters.md.
"""

from typing import Any

from sysrisk_platform.clustering.diagnostics import choose_k, cluster_diagnostics
from sysrisk_platform.clustering.fitting import KMeansFit, kmeans
from sysrisk_platform.clustering.nested import ClusterModel, fit_clusters
from sysrisk_platform.clustering.summaries import (
    area_clusters,
    cluster_shares,
    cluster_spells,
    cluster_transitions,
)
from sysrisk_platform.clustering.views import (
    Clusters,
    hindsight_clusters,
    real_time_clusters,
    real_time_models,
    real_time_view,
)

__all__ = [
    "ClusterModel",
    "Clusters",
    "KMeansFit",
    "MissingKMeans",
    "area_clusters",
    "choose_k",
    "cluster_diagnostics",
    "cluster_shares",
    "cluster_spells",
    "cluster_transitions",
    "fit_clusters",
    "hindsight_clusters",
    "kmeans",
    "real_time_clusters",
    "real_time_models",
    "real_time_view",
]


def __getattr__(name: str) -> Any:
    # scikit-learn takes a second to import, and the graph does not need it.
    if name == "MissingKMeans":
        from sysrisk_platform.clustering.estimator import MissingKMeans

        return MissingKMeans
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

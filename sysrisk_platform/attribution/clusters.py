"""A change of cluster, traced to the firm's factors and to a refit."""

import numpy as np
import pandas as pd

from sysrisk_platform.compiled import Floats


def cluster_change(
    moves: pd.DataFrame,
    before: pd.DataFrame,
    after: pd.DataFrame,
    old_centroids: pd.DataFrame,
    new_centroids: pd.DataFrame | None = None,
    after_by_old_model: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """For each move (from_cluster, to_cluster): the `change` in its margin, and the parts.

    Two clusters part at one split of the nesting. The margin is the firm's squared distance from
    the centroid on the old cluster's side of that split, less that on the new side, so a move
    takes it from below zero (`margin_before`) to above. Each factor has a part, under the old
    model; `refit` is the rest. A missing factor is left out of the distances.

    `before`, `after` and `after_by_old_model` hold factors, row for row with `moves`. Centroids
    are one date's rows of `weekly_centroids`. Leave the last two out if there was no refit.
    """
    factors = list(before.columns)
    start = _margins(moves, before[factors], old_centroids)
    end = _margins(moves, after[factors], old_centroids if new_centroids is None else new_centroids)
    unrefitted = end
    if after_by_old_model is not None:
        unrefitted = _margins(moves, after_by_old_model[factors], old_centroids)
    columns = {
        "margin_before": start.sum(axis=1),
        "change": end.sum(axis=1) - start.sum(axis=1),
        **dict(zip(factors, (unrefitted - start).T, strict=True)),
        "refit": end.sum(axis=1) - unrefitted.sum(axis=1),
    }
    return pd.DataFrame(columns, moves.index)


def _margins(moves: pd.DataFrame, factors: pd.DataFrame, centroids: pd.DataFrame) -> Floats:
    """Moves by factors: each factor's term of the margin."""
    nodes = centroids["node"].tolist()
    leaves = dict(zip(centroids["cluster"].to_numpy(float, na_value=np.nan), nodes, strict=True))
    sides = [
        [nodes.index(node) for node in _parting(leaves[old], leaves[new])]
        if old in leaves and new in leaves
        else [0, 0]
        for old, new in zip(moves["from_cluster"], moves["to_cluster"], strict=True)
    ]
    points = centroids[factors.columns].to_numpy(float)[np.array(sides, int).reshape(-1, 2)]
    distances = np.nan_to_num((factors.to_numpy(float)[:, None] - points) ** 2)
    return distances[:, 0] - distances[:, 1]


def _parting(first: str, second: str) -> tuple[str, str]:
    """The ancestors of two nodes, such as 2.1 and 2.3, at the split where they part."""
    one, other = first.split("."), second.split(".")
    depth = next((n for n, (a, b) in enumerate(zip(one, other, strict=False), 1) if a != b), None)
    return ".".join(one[:depth]), ".".join(other[:depth])

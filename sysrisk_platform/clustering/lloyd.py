"""Kernels of k-means. A NaN is left out of every distance and every mean."""

import numpy as np

from sysrisk_platform.compiled import REORDER_SUMS, Floats, Integers, kernel_with

# Points are measured this many at a time, turned so that the processor takes several at once.
_TILE = 256


@kernel_with(fastmath=REORDER_SUMS)
def measure(columns: Floats, centre: Floats, distances: Floats) -> None:
    """Fill `distances` with each point's squared distance; `columns` is (features, points)."""
    for point in range(len(distances)):
        distances[point] = 0.0
    for feature in range(len(centre)):
        values, coordinate = columns[feature], centre[feature]
        for point in range(len(distances)):
            square = (values[point] - coordinate) * (values[point] - coordinate)
            distances[point] += square if square > 0 else 0.0


@kernel_with(fastmath=REORDER_SUMS)
def lloyd(
    points: Floats, centres: Floats, labels: Integers, tolerance: float, max_iterations: int
) -> tuple[float, int]:
    """Move `centres`, (k, features), to a local optimum, and fill `labels`.

    Returns the points' sum of squares less the inertia, which is -inf if a cluster is empty,
    and the number of iterations. The result is that of plain Lloyd iterations, but a point is
    measured again only once the centres may have moved enough to close the gap between its two
    nearest (Hamerly's bound), which holds for distances over any subset of features.
    """
    (count, features), k = points.shape, len(centres)
    sums, weights = np.zeros((k, features)), np.zeros((k, features))
    due, drift, shifts = np.zeros(count), np.zeros(k), np.zeros(k)
    queue = np.zeros(count + 1, np.uint32)
    tile = np.zeros((features, _TILE))
    distances, best, second = np.zeros(_TILE), np.zeros(_TILE), np.zeros(_TILE)
    nearest = np.zeros(_TILE)
    iteration, finished = 0, False
    while True:
        queued = 0
        for point in range(count):
            queue[queued] = point
            queued += due[point] <= drift[np.uint32(labels[point])]
        for first in range(0, queued, _TILE):
            batch = queue[first : min(first + _TILE, queued)]
            for slot in range(len(batch)):
                for feature in range(features):
                    tile[feature, slot] = points[batch[slot], feature]
            for slot in range(_TILE):
                best[slot] = second[slot] = np.inf
            for cluster in range(k):
                measure(tile, centres[cluster], distances)
                for slot in range(_TILE):
                    distance, least, next_least = distances[slot], best[slot], second[slot]
                    beaten = distance if distance > least else least
                    second[slot] = beaten if beaten < next_least else next_least
                    nearest[slot] += (distance < least) * (cluster - nearest[slot])
                    best[slot] = distance if distance < least else least
            for slot in range(_TILE):
                distances[slot] = np.sqrt(second[slot]) - np.sqrt(best[slot])
            for slot in range(len(batch)):
                row, new = batch[slot], np.uint32(nearest[slot])
                old, due[row] = labels[row], distances[slot] + drift[new]
                if new != old or iteration == 0:
                    labels[row] = new
                    _tally(points[row], sums[new], weights[new], 1.0)
                    if iteration:
                        _tally(points[row], sums[old], weights[old], -1.0)
        if finished:
            break

        moved = 0.0
        for cluster in range(k):
            squared = 0.0
            for feature in range(features):
                weight = weights[cluster, feature]
                mean = sums[cluster, feature] / weight if weight else 0.0
                step = mean - centres[cluster, feature]
                centres[cluster, feature] = mean
                squared += step * step
            moved += squared
            shifts[cluster] = np.sqrt(squared)
        for cluster in range(k):
            others = 0.0
            for other in range(k):
                if other != cluster and shifts[other] > others:
                    others = shifts[other]
            drift[cluster] += shifts[cluster] + others
        iteration += 1
        finished = moved <= tolerance or iteration == max_iterations

    explained = 0.0
    for cluster in range(k):
        filled = 0.0
        for feature in range(features):
            centre, weight = centres[cluster, feature], weights[cluster, feature]
            explained += centre * (2 * sums[cluster, feature] - weight * centre)
            filled += weight
        if not filled:
            return -np.inf, iteration
    return explained, iteration


@kernel_with(fastmath=REORDER_SUMS, inline="always")
def _tally(point: Floats, sums: Floats, weights: Floats, sign: float) -> None:
    for feature in range(len(point)):
        known = point[feature] == point[feature]
        sums[feature] += sign * (point[feature] if known else 0.0)
        weights[feature] += sign * known

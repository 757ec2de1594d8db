"""k-means with missing values, from many starts."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sysrisk_platform.clustering.lloyd import lloyd, measure
from sysrisk_platform.compiled import Floats, Integers
from sysrisk_platform.errors import InputError, NotEnoughData

MapOver = Callable[..., Iterable[Any]]

_STARTS_IN_TASK = 5
_FIXED_SHARE = 0.4


@dataclass(frozen=True)
class KMeansFit:
    """`centres` is (k, features), NaN for a feature that no point has. `labels` run from 0.

    A point without any value has the label -1. `converged` is false if the iterations ran out.
    """

    centres: Floats
    labels: Integers
    inertia: float
    iterations: int
    converged: bool


@dataclass(frozen=True)
class _Start:
    """The first centre's row, and a uniform draw for each other: none to take the farthest."""

    first: int
    draws: Floats | None


def kmeans(
    points: ArrayLike,
    k: int,
    *,
    starts: int = 60,
    tolerance: float = 1e-4,
    max_iterations: int = 300,
    seed: int | Sequence[int] | None = 0,
    initial_centres: ArrayLike | None = None,
    map_over: MapOver = map,
) -> KMeansFit:
    """Split `points`, of shape (rows, features), so that the inertia over known values is least.

    Two fifths of the starts, and at most 24, begin at the fixed points of Mercadier et al. (2021);
    the others are k-means++. `initial_centres` replaces them all. `tolerance` means what it does
    in scikit-learn. A cluster in which no point has a feature gets that feature's overall mean.
    Fewer than `k` distinct points raise `NotEnoughData`.
    """
    given = np.asarray(points, dtype=float)
    if given.ndim != 2 or np.isinf(given).any():
        raise InputError("Points must have the shape (rows, features), and be finite or NaN.")
    if min(k, starts, max_iterations) < 1 or not tolerance >= 0:
        raise InputError("k, starts and max_iterations must be 1 or more, and tolerance 0 or more.")
    gaps = np.isnan(given)
    rows, features = ~gaps.all(axis=1), ~gaps.all(axis=0)
    too_few = NotEnoughData(f"{k} clusters need {k} distinct points; give more, or lower k.")
    if rows.sum() < k:
        raise too_few
    columns = np.ascontiguousarray(given[rows].T[features])
    means = np.nanmean(columns, axis=1)
    columns -= means[:, None]
    squares = columns**2
    limit = tolerance * float(np.nanmean(squares, axis=1).mean())
    run = partial(_best_of, np.ascontiguousarray(columns.T), columns, k, limit, max_iterations)

    plan: Sequence[_Start | Floats]
    if initial_centres is None:
        plan = _plan(columns, k, starts, np.random.default_rng(seed))
    elif np.shape(initial_centres) == (k, given.shape[1]):
        plan = [np.nan_to_num(np.asarray(initial_centres, dtype=float)[:, features] - means)]
    else:
        raise InputError(f"initial_centres must have the shape {(k, given.shape[1])}.")
    tasks = [plan[i : i + _STARTS_IN_TASK] for i in range(0, len(plan), _STARTS_IN_TASK)]
    explained, iterations, found, members = max(map_over(run, tasks), key=lambda best: best[0])
    if explained == -np.inf:
        raise too_few
    centres, labels = np.full((k, given.shape[1]), np.nan), np.full(len(given), -1)
    centres[:, features], labels[rows] = found + means, members
    inertia = max(float(np.nansum(squares)) - explained, 0.0)
    return KMeansFit(centres, labels, inertia, iterations, iterations < max_iterations)


def squared_distances(points: ArrayLike, centres: ArrayLike) -> Floats:
    """(rows, k), over the features that both have. A row's result ignores the other rows."""
    columns = np.ascontiguousarray(np.asarray(points, dtype=float).T)
    targets = np.asarray(centres, dtype=float)
    distances = np.zeros((len(targets), columns.shape[1]))
    for values, coordinates in zip(columns, targets.T, strict=True):
        distances += np.fmax((values - coordinates[:, None]) ** 2, 0.0)
    return distances.T


def _plan(columns: Floats, k: int, starts: int, random: np.random.Generator) -> list[_Start]:
    """The fixed starts take the points nearest to and farthest from six summaries of the data."""
    count = columns.shape[1]
    quantiles = np.nanquantile(columns, [0.5, 0, 1, 0.25, 0.75], axis=1)
    known, distances = (~np.isnan(columns)).sum(axis=0), np.empty(count)
    firsts = []
    for summary in [np.zeros(len(columns)), *quantiles]:
        measure(columns, np.ascontiguousarray(summary), distances)
        # Per known value, or the emptiest point would be the nearest to everything.
        firsts += [int(np.argmin(distances / known)), int(np.argmax(distances / known))]
    fixed = [_Start(first, draws) for first in firsts for draws in (random.random(k - 1), None)]
    fixed = fixed[: int(starts * _FIXED_SHARE)]
    free = range(starts - len(fixed))
    return fixed + [_Start(int(random.integers(count)), random.random(k - 1)) for _ in free]


def _best_of(
    points: Floats,
    columns: Floats,
    k: int,
    limit: float,
    max_iterations: int,
    starts: Sequence[_Start | Floats],
) -> tuple[float, int, Floats, Integers]:
    def run(start: _Start | Floats) -> tuple[float, int, Floats, Integers]:
        centres = _seeds(columns, k, start) if isinstance(start, _Start) else start.copy()
        labels = np.zeros(len(points), np.int64)
        return (*lloyd(points, centres, labels, limit, max_iterations), centres, labels)

    return max(map(run, starts), key=lambda result: result[0])


def _seeds(columns: Floats, k: int, start: _Start) -> Floats:
    """Each centre is a point, with the mean, which is 0, in its gaps."""
    centres = np.empty((k, len(columns)))
    centres[0] = np.nan_to_num(columns[:, start.first])
    nearest, distances = np.full(columns.shape[1], np.inf), np.empty(columns.shape[1])
    for index in range(1, k):
        measure(columns, centres[index - 1], distances)
        np.minimum(nearest, distances, out=nearest)
        if start.draws is None:
            row = nearest.argmax()
        else:
            running = np.cumsum(nearest, out=distances)
            row = running[:-1].searchsorted(start.draws[index - 1] * running[-1], side="right")
        centres[index] = np.nan_to_num(columns[:, row])
    return centres

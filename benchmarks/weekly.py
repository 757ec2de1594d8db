"""The k-means against scikit-learn's, and the weekly group at the paper's size and ten times it."""

import json
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score

from benchmarks.harness import Result, Usage, median_seconds, python_process, speed_up, sysrisk
from resources.pool import ComputePool
from sysrisk_platform.api import market_of
from sysrisk_platform.clustering import MissingKMeans
from sysrisk_platform.indicators import weekly_indicators
from sysrisk_platform.simulation import PAPER_SIZE, WorldSpec, simulate_world

STARTS, CLUSTERS, FEATURES = 60, 5, 11

# Loads and cleans a world, so that the weekly group can be measured alone.
LOAD = """
import json, sys
from pathlib import Path
from assets.update import Request, update
from sysrisk_platform.home import Home
from sysrisk_platform.readers import Delivery
from sysrisk_platform.simulation import WorldSpec, simulate_world

home, spec = sys.argv[1:]
tables = simulate_world(WorldSpec(**json.loads(spec))).tables
update(Home(Path(home)), Delivery.of_frames(tables, "simulated world"), Request(()))
"""


def run() -> Iterator[Result]:
    yield from k_means()
    yield indicators(PAPER_SIZE)
    yield from backfills(PAPER_SIZE)


def k_means(rows: int = 100_000) -> Iterator[Result]:
    """Clusters that overlap, as factors do. On well-parted ones a start takes a few iterations."""
    random = np.random.default_rng(0)
    planted = random.integers(CLUSTERS, size=rows)
    points = random.normal(0, 0.4, (CLUSTERS, FEATURES))[planted]
    points += random.normal(size=points.shape)
    gappy = np.where(random.random(points.shape) < 0.2, np.nan, points)
    peer, ours, with_gaps = (
        kind(CLUSTERS, n_init=STARTS, tol=1e-4, random_state=0)
        for kind in (KMeans, MissingKMeans, MissingKMeans)
    )
    theirs = median_seconds(lambda: peer.fit(points), repeats=1, warm_up=False)
    complete = median_seconds(lambda: ours.fit(points), repeats=3)
    missing = median_seconds(lambda: with_gaps.fit(gappy), repeats=3, warm_up=False)
    yield speed_up(
        f"k-means, {rows:,} x {FEATURES}, {STARTS} starts, against scikit-learn",
        complete,
        theirs,
        3,
        f"inertia {ours.inertia_ / peer.inertia_ - 1:+.5%} from scikit-learn's",
    )
    agreement = adjusted_rand_score(with_gaps.predict(points), ours.labels_)
    yield Result(
        "The same with 20% missing",
        f"{missing:.2f} s: {missing / complete:.2f} times the complete data's time",
        "2 times at most",
        missing <= 2 * complete,
        f"its centres part the complete data alike: adjusted Rand index {agreement:.2f}",
    )


def indicators(spec: WorldSpec) -> Result:
    panel, tables = market_of(simulate_world(spec).tables), []

    def compute() -> None:
        tables[:] = [weekly_indicators(panel, map_over=ComputePool().map).table]

    seconds = median_seconds(compute, repeats=1)
    known = tables[0].drop(columns=["date", "firm_id"]).notna().mean()
    return Result(
        f"{len(known)} indicators, {spec.firms} banks, {tables[0]['date'].nunique()} weeks",
        f"{seconds:.1f} s",
        "30 s",
        seconds <= 30,
        f"the emptiest indicator has a value in {known.min():.0%} of firm-weeks",
    )


def backfills(spec: WorldSpec) -> Iterator[Result]:
    """The whole group through the command, after loading and cleaning."""
    with _weekly_run(spec) as weekly_run:
        small, next_week = weekly_run("--to", spec.end), weekly_run()
    yield small.against(f"Weekly backfill, {spec.firms} banks", 360, 3)
    yield Result(f"Weekly group, one more week, {spec.firms} banks", f"{next_week.seconds:.1f} s")
    with _weekly_run(replace(spec, firms=10 * spec.firms)) as weekly_run:
        large = weekly_run("--to", spec.end)
    ratio = large.seconds / small.seconds
    yield Result(
        f"Weekly backfill, {10 * spec.firms:,} banks",
        f"{large.seconds:.0f} s, {large.gigabytes:.2f} GB: {ratio:.1f} times {spec.firms} banks'",
        "12 times at most, 8 GB",
        ratio <= 12 and large.gigabytes < 8,
    )


@contextmanager
def _weekly_run(spec: WorldSpec) -> Iterator[Callable[..., Usage]]:
    """`sysrisk run --only weekly` on a home that has the world, and one more week of it."""
    longer = replace(spec, end=f"{pd.Timestamp(spec.end) + pd.Timedelta(weeks=1):%Y-%m-%d}")
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder) / "home"
        python_process("-c", LOAD, home, json.dumps(vars(longer)))
        yield partial(sysrisk, "run", "--home", home, "--only", "weekly")

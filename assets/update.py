"""Brings a home up to date: loads a delivery, then materialises what is missing or stale."""

from collections.abc import Collection
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import pandas as pd

from assets.graph import needed_partitions
from assets.staleness import stale_partitions
from assets.step import GROUPS
from resources import deliveries
from resources.pool import ComputePool
from resources.progress import Progress
from resources.warehouse import Warehouse
from sysrisk_platform.errors import InputError
from sysrisk_platform.home import Home
from sysrisk_platform.readers import Delivery

if TYPE_CHECKING:
    from assets.launcher import Launcher


@dataclass(frozen=True)
class Request:
    """The groups and dates to bring up to date. What they rest on is brought along."""

    groups: Collection[str] = GROUPS
    start: pd.Timestamp | None = None
    end: pd.Timestamp | None = None


def update(
    home: Home,
    delivery: Delivery | None = None,
    request: Request | None = None,
    pool: ComputePool | None = None,
    progress: Progress | None = None,
) -> dict[str, int]:
    """Returns the number of partitions computed, for each step that had any."""
    request, progress = request or Request(), progress or Progress()
    settings = home.settings()
    warehouse = Warehouse(home.warehouse_file)
    if delivery is not None:
        deliveries.require_prices(warehouse, delivery)
    home.create()
    computed = {}
    with warehouse.exclusive(wait_seconds=5), ExitStack() as cleanup:

        @cache
        def launcher() -> "Launcher":
            # Importing Dagster takes seconds, which a run with nothing new can save.
            from assets.launcher import Launcher

            started = Launcher(home, warehouse, pool or ComputePool(), progress)
            cleanup.callback(started.close)
            return started

        if delivery is not None and not deliveries.is_latest(warehouse, delivery):
            if deliveries.displaces_demo(warehouse, delivery):
                progress.note("Your data takes the place of the simulated world in this home.")
            progress.begin("load", 1)
            launcher().load(delivery)
            progress.advance(1)
        span = warehouse.data_span()
        if span is None:
            raise InputError(f"{home.path}: no prices yet. Name an input that has them.")
        needed = needed_partitions(span, request.groups, request.start, request.end)
        for step, dates in needed.items():
            if stale := list(stale_partitions(step, dates, home, warehouse, settings)):
                progress.begin(step.name, len(stale))
                launcher().materialize(step, stale)
                computed[step.name] = len(stale)
    return computed

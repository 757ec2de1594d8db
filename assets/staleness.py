"""A partition is stale when the fingerprint of its inputs, settings and method has changed."""

import hashlib
import json
from collections.abc import Sequence

import numpy as np
import pandas as pd

from assets.step import Reach, Step
from resources.ledger import daily_digests, recorded_fingerprints
from resources.warehouse import Warehouse
from sysrisk_platform.home import Home
from sysrisk_platform.settings import Settings


def settings_text(step: Step, settings: Settings) -> str:
    """The settings that a step uses, as JSON."""
    used = {s.section: settings[s].model_dump(mode="json") for s in step.settings}
    return json.dumps(used, sort_keys=True)


def fingerprints(
    step: Step, dates: Sequence[pd.Timestamp], home: Home, warehouse: Warehouse, settings: Settings
) -> dict[pd.Timestamp, str]:
    """What each partition's fingerprint would be if it were computed now."""
    outside = step.outside_state(home, settings) if step.outside_state else ""
    method = f"{step.version}|{settings_text(step, settings)}|{outside}".encode()
    days = pd.DatetimeIndex(dates).to_numpy("datetime64[ns]")
    inputs = np.zeros((len(dates), len(step.reads)), np.uint64)
    for position, (table, reach) in enumerate(step.reads.items()):
        digests = daily_digests(warehouse, table)
        if step.cadence is None or reach is Reach.PUBLISHED:
            inputs[:, position] = digests["everything"].to_numpy().sum()
            continue
        running = np.concatenate([np.zeros(1, np.uint64), digests["figures"].to_numpy().cumsum()])
        known = digests["known"].to_numpy()
        inputs[:, position] = running[np.searchsorted(known, days, side="right")]
        if reach is Reach.SAME_DATE:
            inputs[:, position] -= running[np.searchsorted(known, days, side="left")]
    return {
        date: hashlib.sha256(method + row.tobytes()).hexdigest()[:24]
        for date, row in zip(dates, inputs, strict=True)
    }


def stale_partitions(
    step: Step, dates: Sequence[pd.Timestamp], home: Home, warehouse: Warehouse, settings: Settings
) -> dict[pd.Timestamp, str]:
    """Those of `dates` that are missing or out of date, with their new fingerprints."""
    recorded = recorded_fingerprints(warehouse, step.name)
    current = fingerprints(step, dates, home, warehouse, settings)
    return {date: mark for date, mark in current.items() if recorded.get(date) != mark}

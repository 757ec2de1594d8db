"""A partition is stale when the fingerprint of its inputs, settings and method has changed."""

import hashlib
import json
from collections.abc import Sequence

import numpy as np
import pandas as pd

from assets.machinery.graph import lineage
from assets.machinery.step import Reach, Step, earliest
from resources.warehouse.ledger import Provenance, daily_digests, recorded_fingerprints
from resources.warehouse.store import Warehouse
from sysrisk_platform import __version__
from sysrisk_platform.core.home import Home
from sysrisk_platform.core.settings import Section, Settings


def provenance_of(step: Step, settings: Settings, run_id: str) -> Provenance:
    """The settings and method versions of a step and of all that it rests on."""
    steps = lineage(step)
    sections = [section for each in steps for section in each.settings]
    versions = [f"sysrisk={__version__}", *(f"{each.name}={each.version}" for each in steps)]
    return Provenance(step.name, run_id, _as_json(sections, settings), " ".join(versions))


def _as_json(sections: Sequence[type[Section]], settings: Settings) -> str:
    used = {s.section: settings[s].model_dump(mode="json") for s in sections}
    return json.dumps(used, sort_keys=True)


def fingerprints(
    step: Step, dates: Sequence[pd.Timestamp], home: Home, warehouse: Warehouse, settings: Settings
) -> dict[pd.Timestamp, str]:
    """What each partition's fingerprint would be if it were computed now."""
    outside = step.outside_state(home, settings) if step.outside_state else ""
    method = f"{step.version}|{_as_json(step.settings, settings)}|{outside}".encode()
    days = pd.DatetimeIndex(dates).to_numpy("datetime64[ns]")
    inputs = np.zeros((len(dates), len(step.reads)), np.uint64)
    if last_day := step.last_day(warehouse, settings):
        method += last_day.isoformat().encode()
    for position, (table, reach) in enumerate(step.reads.items()):
        digests = daily_digests(warehouse, table)
        if step.cadence is None or reach is Reach.PUBLISHED:
            inputs[:, position] = digests.total(step.sees_until(table, warehouse, settings))
            continue
        running, known = np.append(np.uint64(0), digests.figures.cumsum()), digests.known
        inputs[:, position] = running[np.searchsorted(known, days, side="right")]
        if (starts := earliest(reach, step.cadence, pd.DatetimeIndex(days))) is not None:
            inputs[:, position] -= running[np.searchsorted(known, starts.to_numpy(), side="left")]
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

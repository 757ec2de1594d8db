"""Finds the published tables that lag behind the data or settings, and puts them on record."""

from collections.abc import Mapping
from contextlib import suppress

import pandas as pd

from assets.machinery.graph import all_steps, lineage, partition_dates
from assets.machinery.staleness import fingerprints, stale_partitions
from assets.machinery.step import Step
from assets.machinery.timeline import Timeline
from resources.warehouse.currency import lag_notices, record_outdated
from resources.warehouse.ledger import recorded_fingerprints
from resources.warehouse.publishing import WHOLE
from resources.warehouse.store import Warehouse
from sysrisk_platform.core.errors import SysriskError
from sysrisk_platform.core.home import Home
from sysrisk_platform.core.settings import Settings
from sysrisk_platform.core.tables.operations import OUTDATED
from sysrisk_platform.report.outputs import folder

_CHANGED = "The data or settings have changed since. `sysrisk run` catches up."
_LONGEST_REASON = 400


def lags(
    step: Step, home: Home, warehouse: Warehouse, settings: Settings, timeline: Timeline
) -> bool:
    """Whether a step has published rows, and some are stale or the latest are missing."""
    recorded, dates = recorded_fingerprints(warehouse, step.name), partition_dates(step, timeline)
    if not (recorded and dates):
        return False
    # A run that ends early owes no later partition, but those already published can be stale.
    owed = dates
    if step.cadence and home.until:
        owed = [date for date in dates if step.cadence.first_day(date) <= pd.Timestamp(home.until)]
    published = [date for date in dates if date in recorded or date in owed[-1:]]
    current = fingerprints(step, published, home, warehouse, settings)
    return any(recorded.get(date) != mark for date, mark in current.items())


def review(
    home: Home, warehouse: Warehouse, attempts: Mapping[Step, Exception | None] | None = None
) -> bool:
    """Bring `meta.outdated` up to date, and tell whether it changed.

    `attempts` has the steps that were just run, each with its error if it failed.
    """
    settings, attempts = home.settings(), attempts or {}
    timeline = Timeline.of(warehouse, settings)
    earlier = warehouse.read(OUTDATED).dropna(subset="failed_step")
    reasons = dict(zip(earlier["failed_step"], earlier["reason"], strict=True))
    steps = [step for step in all_steps() if step.writes]
    lagging = {step for step in steps if lags(step, home, warehouse, settings, timeline)}
    has_rows = {step for step in steps if recorded_fingerprints(warehouse, step.name)}
    failed = {step: reason_of(error) for step, error in attempts.items() if error}
    for step in steps:
        if step.name in reasons and step not in attempts and step not in has_rows - lagging:
            failed[step] = reasons[step.name]
    rows = []
    for step in steps:
        cause = next((each for each in lineage(step) if each in failed), None)
        if step in failed or (step in has_rows and (cause or lagging & {*lineage(step)})):
            why = (cause.name, failed[cause]) if cause else (None, _CHANGED)
            rows += [(table.name, step.name, *why) for table in step.writes]
    return record_outdated(warehouse, pd.DataFrame(rows, columns=OUTDATED.column_names))


def mark_old_site(
    home: Home, warehouse: Warehouse, attempts: Mapping[Step, Exception | None]
) -> None:
    """A site that a run left out, or failed to build, must not pass as current."""
    site = next(step for step in all_steps() if OUTDATED in step.reads)
    error = attempts.get(site)
    if (site in attempts and not error) or not home.report.is_dir():
        return
    if stale_partitions(site, [WHOLE], home, warehouse, home.settings()):
        why = f"Building it failed: {reason_of(error)}" if error else "`sysrisk run` rebuilds it."
        notices = [f"This site is older than the last update. {why}"]
        with suppress(OSError):  # A full disk has been reported already.
            folder.mark_outdated(home.report, notices + lag_notices(warehouse.read(OUTDATED)))


def reason_of(error: Exception) -> str:
    reason = str(error) if isinstance(error, SysriskError) else f"{error!r}."
    return reason if len(reason) <= _LONGEST_REASON else f"{reason[:_LONGEST_REASON]}..."

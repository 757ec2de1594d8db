"""Dagster's partitions, and the dates that their keys stand for."""

from collections.abc import Sequence

import dagster as dg
import pandas as pd

from sysrisk_platform.periods import Cadence

_EMPTY_HOME_START = pd.Timestamp("2000-01-01")
_FORMATS = {Cadence.MONTHLY: "%Y-%m", Cadence.WEEKLY: "%Y-%m-%d"}
_SCHEDULES = {Cadence.MONTHLY: "0 0 1 * *", Cadence.WEEKLY: "0 0 * * 5"}


def partitions_of(
    cadence: Cadence, span: tuple[pd.Timestamp, pd.Timestamp] | None
) -> dg.TimeWindowPartitionsDefinition:
    """From the first price to today, or to the last price if that is later."""
    first, last = span or (_EMPTY_HOME_START, _EMPTY_HOME_START)
    start = first.replace(day=1) if cadence is Cadence.MONTHLY else first
    # Keys are window starts, so an offset of one includes the period under way.
    today = pd.Timestamp.now("UTC").tz_localize(None).normalize()
    ahead = len(cadence.complete_dates(today, last))
    return dg.TimeWindowPartitionsDefinition(
        start=start.strftime(_FORMATS[cadence]),
        fmt=_FORMATS[cadence],
        cron_schedule=_SCHEDULES[cadence],
        end_offset=1 + ahead,
    )


def date_of(cadence: Cadence, key: str) -> pd.Timestamp:
    start = pd.Timestamp(key)
    return start + pd.offsets.MonthEnd(0) if cadence is Cadence.MONTHLY else start


def range_tags(cadence: Cadence, dates: Sequence[pd.Timestamp]) -> dict[str, str]:
    """The tags that make one run cover the partitions from the first date to the last."""
    return {
        "dagster/asset_partition_range_start": dates[0].strftime(_FORMATS[cadence]),
        "dagster/asset_partition_range_end": dates[-1].strftime(_FORMATS[cadence]),
    }

"""Walks through the indicators' history, and gives each real-time model its training rows."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd

from sysrisk_platform.core.arrays import Floats, Integers
from sysrisk_platform.core.errors import NotEnoughData
from sysrisk_platform.weekly.factors.filling import filled
from sysrisk_platform.weekly.factors.settings import FactorSettings
from sysrisk_platform.weekly.indicators import Catalog

KEY = ["date", "firm_id"]
WEEK = pd.Timedelta(weeks=1)
# Rows of `weekly_indicators` in key order: all of them, or blocks of whole calendar years in turn.
Indicators: TypeAlias = pd.DataFrame | Iterable[pd.DataFrame]


@dataclass(frozen=True)
class Period:
    """The weeks that one model scores, and its sample of the weeks up to `model_date`.

    `weeks` and `firms` count the history before it was thinned.
    """

    model_date: pd.Timestamp
    rows: pd.DataFrame
    training: pd.DataFrame
    weeks: int
    firms: int


def model_dates(dates: Iterable[pd.Timestamp], refit_months: int) -> pd.DatetimeIndex:
    """For each date, the last Friday before its quarter, or other period, began."""
    months = pd.DatetimeIndex(dates).to_numpy("datetime64[M]").astype(int)
    starts = pd.DatetimeIndex((months - months % refit_months).astype("datetime64[M]"))
    return (starts - pd.to_timedelta((starts.day_of_week - 5) % 7 + 1, unit="D")).as_unit("ns")


def require_history(weeks: int, firms: int, min_weeks: int, min_firms: int, view: str) -> None:
    """Raise `NotEnoughData` if a model would rest on too little."""
    if weeks < min_weeks:
        raise NotEnoughData(
            f"{view} clusters need {min_weeks} weeks to learn from, after a first year of returns, "
            f"and have {weeks}. Load earlier prices."
        )
    if firms < min_firms:
        raise NotEnoughData(
            f"{view} clusters need {min_firms} firms, and have {firms}. Load more firms."
        )


def first_full_week(rows: pd.DataFrame, catalog: Catalog) -> pd.Timestamp:
    """Weeks count from the first in which any firm has enough returns. NaT if there is none."""
    names = rows.columns.intersection(catalog.from_returns)
    return rows["date"][rows[names].notna().any(axis=1) | (not catalog.from_returns)].min()


def periods(
    indicators: Indicators,
    wanted: Iterable[pd.Timestamp],
    catalog: Catalog,
    settings: FactorSettings,
    seed: int,
) -> Iterator[Period]:
    """A period for each wanted model date, in order, with gaps filled forwards.

    Each firm-week draws a lot from its firm, its date and the seed, and the lowest lots are the
    sample. So a refit keeps most of the last sample, and memory does not grow with history.
    """
    names = [indicator.name for members in catalog.groups.values() for indicator in members]
    waiting = sorted(set(wanted))
    sample = rows = _with_lots(pd.DataFrame(columns=[*KEY, *names]), names, seed)
    latest = pd.DataFrame(columns=names, dtype=float)
    weeks, first_seen = pd.DatetimeIndex([]), pd.Series(dtype="datetime64[ns]")
    start = pd.NaT

    def period(model_date: pd.Timestamp) -> Period:
        earlier = rows[(rows["date"] >= start) & (rows["date"] <= model_date)]
        days = pd.DatetimeIndex(rows["date"].unique())
        return Period(
            model_date,
            rows[rows["date"].isin(days[model_dates(days, settings.refit_months) == model_date])],
            _lowest_lots(sample, earlier, settings.max_training_rows),
            int((weeks <= model_date).sum()),
            int((first_seen <= model_date).sum()),
        )

    for block in [indicators] if isinstance(indicators, pd.DataFrame) else indicators:
        if block.empty:
            continue
        sample = _lowest_lots(sample, rows[rows["date"] >= start], settings.max_training_rows)
        block, latest = carried_forward(block, latest, catalog)
        rows = _with_lots(block, names, seed)
        start = first_full_week(rows, catalog) if pd.isna(start) else start
        counted = rows.loc[rows["date"] >= start, KEY]
        weeks = weeks.union(counted["date"].unique())
        first_seen = first_seen.combine_first(counted.groupby("firm_id")["date"].min())
        while waiting and waiting[0] < rows["date"].iloc[-1]:
            yield period(waiting.pop(0))
    yield from map(period, waiting)


def carried_forward(
    block: pd.DataFrame, latest: pd.DataFrame, catalog: Catalog
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The filled block, and each firm's latest values after it."""
    firm_ids = latest.index.astype("str").append(pd.Index(block["firm_id"]))
    firms = pd.factorize(firm_ids)[0]
    columns: dict[str, Floats] = {}
    for members in catalog.groups.values():
        names = [member.name for member in members]
        values = np.array([np.append(latest[name], block[name].to_numpy(float)) for name in names])
        columns.update(zip(names, filled(values, firms), strict=True))
    joined = pd.DataFrame(columns, firm_ids, copy=False)
    own = joined.iloc[len(latest) :].set_axis(block.index)
    return pd.concat([block[KEY], own], axis=1), joined.groupby(level=0).last()


def _with_lots(rows: pd.DataFrame, names: list[str], seed: int) -> pd.DataFrame:
    types = {"date": "datetime64[ns]", "firm_id": "str"} | dict.fromkeys(names, float)
    rows = rows.astype(types) if rows.empty else rows
    firms, firm_ids = pd.factorize(rows["firm_id"])
    digests = [hashlib.sha256(f"{seed} {firm}".encode()).digest()[:8] for firm in firm_ids]
    keys = np.frombuffer(b"".join(digests), "<i8")[firms]
    days: Integers = rows["date"].to_numpy("datetime64[D]").astype(np.int64)
    lots = pd.Series(pd.util.hash_array(keys ^ days), rows.index, name="(lot)")
    return pd.concat([rows, lots], axis=1)


def _lowest_lots(sample: pd.DataFrame, rows: pd.DataFrame, most: int) -> pd.DataFrame:
    lots = np.concatenate([sample["(lot)"], rows["(lot)"]])
    kept = lots <= np.partition(lots, most - 1)[most - 1] if len(lots) > most else lots == lots
    return pd.concat([sample[kept[: len(sample)]], rows[kept[len(sample) :]]], ignore_index=True)

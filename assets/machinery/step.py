"""How a step of the graph is declared, and what its function sees and returns."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import TypeVar

import pandas as pd

from assets.machinery.horizons import Horizon
from assets.machinery.timeline import Follows
from resources.pool import ComputePool
from resources.warehouse.store import Warehouse
from sysrisk_platform.core.findings import Finding
from sysrisk_platform.core.home import Home
from sysrisk_platform.core.periods import Cadence, Days
from sysrisk_platform.core.settings import Section, Settings
from sysrisk_platform.core.settings.hindsight import HindsightSettings
from sysrisk_platform.core.tables import Table

CLEAN = "clean"
_FOLLOWS = {
    "accounts": Follows.REPORTS,
    **dict.fromkeys((CLEAN, "macro", "stress", "watch"), Follows.ANY),
}

S = TypeVar("S", bound=Section)


class Reach(Enum):
    """Which rows of an input a partition depends on. A step without partitions sees them all."""

    SAME_DATE = "the rows of its own date"
    HISTORY = "the rows known by its date"
    PUBLISHED = "all rows; selecting the step does not select the input's step"


@dataclass(frozen=True)
class Recent:
    """A reach: the rows known by a partition's date, from so many days before it."""

    days: int


def earliest(reach: Reach | Recent, cadence: Cadence, dates: Days) -> Days | None:
    """The first day whose rows each of these partitions may use. None is the start of time."""
    if isinstance(reach, Recent):
        return cadence.first_day(dates) - pd.Timedelta(days=reach.days)
    return cadence.first_day(dates) if reach is Reach.SAME_DATE else None


@dataclass(frozen=True)
class Output:
    """Rows for some of a run's partitions: `dates`, or all of them.

    A table that `frames` leaves out is empty on those dates. A finding belongs to the first of
    the partitions on or after its date, and to each of them if it has no date.
    """

    frames: Mapping[Table, pd.DataFrame]
    findings: Sequence[Finding] = ()
    dates: Sequence[pd.Timestamp] | None = None


@dataclass(frozen=True)
class StepRun:
    """What a step's function may use. `dates` are the stale partitions, in order."""

    step: "Step"
    dates: list[pd.Timestamp]
    home: Home
    warehouse: Warehouse
    pool: ComputePool
    all_settings: Settings

    def settings(self, section: type[S]) -> S:
        if section not in self.step.settings:
            raise LookupError(f"{self.step.name} must declare the settings {section.__name__}")
        return self.all_settings[section]

    def read(
        self,
        table: Table,
        columns: Sequence[str] | None = None,
        start: pd.Timestamp | None = None,
        end: pd.Timestamp | None = None,
        among: Mapping[str, Collection[object]] | None = None,
    ) -> pd.DataFrame:
        """A declared input in key order, no later than the last partition.

        The function itself must keep each partition from seeing the rows of later ones.
        """
        if table not in self.step.reads:
            raise LookupError(f"{self.step.name} must declare that it reads {table.asset_name}")
        reach = self.step.reads[table]
        if self.step.cadence and reach is not Reach.PUBLISHED:
            end = self.dates[-1] if end is None else end
            start = start or earliest(reach, self.step.cadence, self.dates[0])
        elif last_day := self.step.sees_until(table, self.warehouse, self.all_settings):
            end = min(end or last_day, last_day)
        return self.warehouse.read(table, columns, start, end, among)

    def blocks(self, size: int) -> Iterator[list[pd.Timestamp]]:
        """The dates, `size` at a time. Each block that is yielded as an Output is saved."""
        for first in range(0, len(self.dates), max(size, 1)):
            yield self.dates[first : first + max(size, 1)]


Compute = Callable[[StepRun], Output | Iterator[Output]]


@dataclass(frozen=True, eq=False)
class Step:
    """One asset of the graph. See docs/extending.md."""

    name: str
    description: str
    compute: Compute
    group: str
    writes: tuple[Table, ...]
    reads: Mapping[Table, Reach | Recent]
    cadence: Cadence | None = None
    settings: tuple[type[Section], ...] = ()
    version: int = 1
    outside_state: Callable[[Home, Settings], str] | None = None
    follows: Follows = Follows.PRICES
    announce: Callable[[Home, Warehouse], None] | None = None
    horizons: Mapping[Table, Horizon] = field(default_factory=dict)

    def sees_until(
        self, table: Table, warehouse: Warehouse, settings: Settings
    ) -> pd.Timestamp | None:
        """The last day of an input's rows that a step without partitions sees. None is all."""
        horizon = self.horizons.get(table)
        return horizon(warehouse) if horizon else self.last_day(warehouse, settings)

    def last_day(self, warehouse: Warehouse, settings: Settings) -> pd.Timestamp | None:
        """A step without partitions that declares HindsightSettings sees no later rows."""
        is_hindsight = self.cadence is None and HindsightSettings in self.settings
        span = warehouse.data_span() if is_hindsight else None
        return settings[HindsightSettings].last_day(*span) if span else None


def step(
    *,
    group: str,
    writes: Sequence[Table],
    reads: Mapping[Table, Reach | Recent] | Sequence[Table],
    cadence: Cadence | None = None,
    settings: Sequence[type[Section]] = (),
    version: int = 1,
    outside_state: Callable[[Home, Settings], str] | None = None,
    follows: Follows | None = None,
    announce: Callable[[Home, Warehouse], None] | None = None,
    horizons: Mapping[Table, Horizon] | None = None,
) -> Callable[[Compute], Step]:
    """Declare a step, named after its function and described by its docstring.

    Inputs given as a sequence have the reach HISTORY. Raise `version` when the method changes,
    so that its partitions go stale. `outside_state` sums up any input that is not a table.
    `follows` defaults to what the group needs. `announce` is called once rows are published.
    `horizons` hide an input's later rows from a step without partitions, which they leave fresh.
    """
    reaches = dict(reads) if isinstance(reads, Mapping) else dict.fromkeys(reads, Reach.HISTORY)

    def declare(compute: Compute) -> Step:
        description = " ".join((compute.__doc__ or "").split())
        return Step(
            compute.__name__,
            description,
            compute,
            group,
            tuple(writes),
            reaches,
            cadence,
            tuple(settings),
            version,
            outside_state,
            follows or _FOLLOWS.get(group, Follows.PRICES),
            announce,
            horizons or {},
        )

    return declare

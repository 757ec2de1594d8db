"""How the site's rows are divided among files, so that a page loads little more than it shows."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

import pandas as pd

from sysrisk_platform.report.rendering.encoding import ByFirm, Grouped
from sysrisk_platform.report.story.editions import LATEST, Edition, Tables

Bundles = Iterator[tuple[str, object]]

YEAR, MONTH = len("2008"), len("2008-09")


def file_of(firm_id: str, has_prices: bool) -> str:
    """An id may hold any character, and two may differ in case alone.

    Banks without prices are many and have few rows, so they share 256 files.
    """
    return hashlib.sha256(firm_id.encode()).hexdigest()[: 16 if has_prices else 2]


def shared_file(file: str, digits: int = 2) -> str:
    """A file for all the firms whose own begin alike. web/js/data.js names them the same way."""
    return file[:digits]


def by_period(
    page: str,
    tables: Tables,
    dates: Sequence[Edition],
    period: int,
    name_of: Callable[[str], str] | None = None,
) -> Bundles:
    """A bundle for each year's or month's editions, and a small one for the latest.

    With `name_of` a bundle names its firms, and its page can do without the directory.
    """
    periods = defaultdict(list)
    for edition in dates:
        periods[LATEST if edition.id == LATEST else edition.id[:period]].append(edition)
    split = {
        name: Grouped(rows, "edition" if "edition" in rows else "date")
        for name, rows in tables.items()
    }
    for name, chosen in periods.items():
        days = sorted({day for e in chosen for day in (e.week, e.month, e.friday) if day})
        keys = [*(edition.id for edition in chosen), *days]
        bundle = {table: rows.packed(keys) for table, rows in split.items()}
        if name_of:
            ids = sorted({i for rows in split.values() for i in rows.values("firm_id", keys)})
            bundle["names"] = pd.DataFrame({"firm_id": ids, "name": map(name_of, ids)})
        yield f"{page}/{name}", bundle


def standing_by_year(page: str, rows: pd.DataFrame, dates: Sequence[Edition]) -> Bundles:
    """The same for rows that stand from their `date` to `until`, as a table named like the page."""
    weeks = defaultdict(list)
    for edition in dates:
        weeks[LATEST if edition.id == LATEST else edition.id[:YEAR]].append(edition.week)
    for name, days in weeks.items():
        span = pd.DatetimeIndex(days)
        stands = (rows["date"] <= span.max()) & (rows["until"] >= span.min())
        yield f"{page}/{name}", {page: rows[stands]}


def by_share_of_firms(name: str, tables: Tables, files: Mapping[str, str]) -> Bundles:
    """For few rows of each firm: sixteen files, each with the tables of its share of the firms."""
    shares = {firm_id: shared_file(file, 1) for firm_id, file in files.items()}
    split = {table: Grouped(rows, rows["firm_id"].map(shares)) for table, rows in tables.items()}
    for share in sorted(set(shares.values())):
        yield f"{name}/{share}", {table: rows.packed([share]) for table, rows in split.items()}


def by_firm(name: str, tables: Tables, files: Mapping[str, str]) -> Bundles:
    """In each file, pairs of a firm and those of its tables that have rows."""
    split = {table: ByFirm(rows) for table, rows in tables.items()}
    sharing = defaultdict(list)
    for firm_id, file in files.items():
        sharing[file].append(firm_id)
    for file, ids in sharing.items():
        yield (
            f"{name}/{file}",
            [(i, {table: rows[i] for table, rows in split.items() if i in rows}) for i in ids],
        )

"""Before a merge: puts stored and delivered series on one base, so that no jump arises."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from resources.warehouse import rebasing
from resources.warehouse.publishing import register
from resources.warehouse.rebasing import Anchor, Rebasing
from resources.warehouse.schema import sql_name
from sysrisk_platform.core.findings import Finding, Severity
from sysrisk_platform.core.tables import Table

_LEVELS = {"prices": "price", "indexes": "level"}
_SHARE_COUNTS = ("shares_outstanding", "volume")


@dataclass
class CommonBase:
    """Works inside the transaction that loads one delivery, and collects its findings."""

    connection: DuckDBPyConnection
    delivery_id: int
    built_from_returns: Collection[tuple[str, str]]
    findings: list[Finding] = field(default_factory=list)

    def join(self, table: Table, frame: pd.DataFrame) -> pd.DataFrame:
        """Rescale stored series that have a new base. Returns the rows to merge."""
        if table.name not in _LEVELS:
            return frame
        level, id_column = _LEVELS[table.name], table.key_names[1]
        stored = self._stored_around(table, frame)
        if stored.empty:
            return frame
        frame = frame.reset_index(drop=True)
        delivered = frame[frame[level] > 0].sort_values("date").groupby(id_column)
        self._withdraw_jumps(table, delivered["date"].agg(["min", "max"]))
        plain = self._plain_continuations(table, stored, delivered.head(1))
        for series_id, old_rows in stored[~stored[id_column].isin(plain)].groupby(id_column):
            new_rows = delivered.get_group(series_id)
            old, new = old_rows.set_index("date"), new_rows.set_index("date")
            if (table.name, series_id) in self.built_from_returns:
                levels, change = rebasing.chained(old[level], new[level])
                frame.loc[new_rows.index, level] = levels.to_numpy()
            elif new.index[0] > old.index[-1]:
                change = self._without_overlap(table, series_id, old.iloc[-1], new.iloc[0])
            else:
                change = rebasing.rebasing_of(old[level], new[level])
                change = None if change and _cap_follows(change, old, new) else change
            if change:
                self._rebase(table, series_id, change, old, new)
        return frame

    def _withdraw_jumps(self, table: Table, spans: pd.DataFrame) -> None:
        """A delivery with days on both sides of an old seam settles what happened there."""
        register(self.connection, "spans", spans.rename_axis("id").reset_index())
        self.connection.execute(
            "DELETE FROM quality_findings USING spans WHERE check_name = 'jump_at_seam' "
            "AND table_name = ? AND date > spans.min AND date <= spans.max "
            "AND starts_with(message, spans.id || ' moves from ')",
            [table.name],
        )
        self.connection.unregister("spans")

    def _plain_continuations(
        self, table: Table, stored: pd.DataFrame, firsts: pd.DataFrame
    ) -> list[str]:
        """The series that go on after their last stored day without a jump, and need no look."""
        level, id_column = _LEVELS[table.name], table.key_names[1]
        lasts = stored.drop_duplicates(id_column, keep="last")
        both = lasts.merge(firsts, on=id_column, suffixes=("_stored", ""))
        step = np.log(both[level].astype(float) / both[f"{level}_stored"]).abs()
        ids = both.loc[(both["date"] > both["date_stored"]) & (step <= rebasing.JUMP), id_column]
        return [each for each in ids if (table.name, each) not in self.built_from_returns]

    def _stored_around(self, table: Table, frame: pd.DataFrame) -> pd.DataFrame:
        """The delivered series as stored, from the last day before the delivery's first."""
        level, id_column = _LEVELS[table.name], table.key_names[1]
        starts = frame[frame[level] > 0].groupby(id_column)["date"].min().rename("start")
        if starts.empty:
            return pd.DataFrame()
        register(self.connection, "starts", starts.reset_index())
        rows = self.connection.execute(
            f"""
            WITH seams AS (
                SELECT {id_column}, coalesce(max(date) FILTER (date < start), min(start)) AS seam
                FROM {sql_name(table)} JOIN starts USING ({id_column}) WHERE {level} > 0 GROUP BY 1)
            SELECT * EXCLUDE (seam, source_file) FROM {sql_name(table)}
            JOIN seams USING ({id_column}) WHERE {level} > 0 AND date >= seam ORDER BY date
            """
        ).df()
        self.connection.unregister("starts")
        return rows.astype({"date": "datetime64[ns]"})

    def _without_overlap(
        self, table: Table, series_id: str, last: pd.Series, first: pd.Series
    ) -> Rebasing | None:
        level = _LEVELS[table.name]
        if abs(math.log(first[level] / last[level])) <= rebasing.JUMP:
            return None
        if level == "price" and (change := rebasing.rebasing_by_market_cap(last, first)):
            return change
        message = (
            f"{series_id} moves from {last[level]:g} to {first[level]:g} on "
            f"{first.name:%Y-%m-%d}, where the delivery meets the stored rows. Taken as a return. "
            "To confirm that, or show a new base, deliver these days with the week before them."
        )
        self._note("warning", "jump_at_seam", table, series_id, first.name, message)
        return None

    def _rebase(
        self, table: Table, series_id: str, change: Rebasing, old: pd.DataFrame, new: pd.DataFrame
    ) -> None:
        level, last_day = _LEVELS[table.name], new.index[-1]
        for anchor, side in ((change.earlier, "<="), (change.later, ">")):
            if anchor is None:
                continue
            self._rescale(table, series_id, level, anchor, side, last_day)
            if level == "price" and (counts := _share_basis(anchor, old, new)):
                for column in _SHARE_COUNTS:
                    self._rescale(table, series_id, column, counts, side, last_day)
        if anchor := change.earlier or change.later:
            message = (
                f"{series_id} has a new base, {anchor.factor:.6g} times the old. The stored rows "
                "were rescaled, so their returns are unchanged."
            )
            self._note("info", "rebased", table, series_id, new.index[0], message)

    def _rescale(
        self, table: Table, series_id: str, column: str, by: Anchor, side: str, day: pd.Timestamp
    ) -> None:
        where = f"WHERE {table.key_names[1]} = ? AND date {side} ? AND {column} IS NOT NULL"
        chosen = [series_id, day.date()]
        self.connection.execute(
            f"INSERT INTO meta.rescalings SELECT ?, ?, ?, ?, min(date), max(date), ? "
            f"FROM {sql_name(table)} {where} HAVING count(*) > 0",
            [self.delivery_id, table.name, series_id, column, float(by.factor), *chosen],
        )
        # Dividing first keeps a price that stood still at the seam exactly still.
        self.connection.execute(
            f"UPDATE {sql_name(table)} SET {column} = {column} / ? * ? {where}",
            [float(by.old), float(by.new), *chosen],
        )

    def _note(
        self,
        severity: Severity,
        check: str,
        table: Table,
        series: str,
        day: pd.Timestamp,
        text: str,
    ) -> None:
        firm_id = series if table.name == "prices" else None
        self.findings.append(Finding(severity, check, table.name, text, firm_id, day))


def _cap_follows(change: Rebasing, old: pd.DataFrame, new: pd.DataFrame) -> bool:
    """A new base leaves the firm's value alone. If that moves too, the prices are restated."""
    if "market_cap" not in old or change.earlier is None:
        return False
    ratio = (new["market_cap"] / old["market_cap"].where(old["market_cap"] > 0)).median()
    return bool(abs(ratio - change.earlier.factor) < abs(ratio - 1))


def _share_basis(price: Anchor, old: pd.DataFrame, new: pd.DataFrame) -> Anchor | None:
    """How counts of shares move with a new base: a split moves them, a dividend does not."""
    for column in _SHARE_COUNTS:
        ratio = (new[column] / old[column].where(old[column] > 0)).median()
        if ratio > 0:
            return None if math.isclose(ratio, 1, rel_tol=0.01) else Anchor(1, ratio)
    # With no word on them, they move only if the market cap is made from them.
    makes_cap = old["market_cap"].isna().all() and old["shares_outstanding"].notna().any()
    return Anchor(price.new, price.old) if makes_cap else None

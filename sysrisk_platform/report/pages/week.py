"""This week: the front, and then the papers' views."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import pandas as pd

from sysrisk_platform.report.pages import common, front, movers
from sysrisk_platform.report.rendering.blocks import (
    DATE,
    DOLLARS,
    FIRM,
    Block,
    Field,
    Item,
    Rows,
    Section,
)
from sysrisk_platform.report.story import wording
from sysrisk_platform.report.story.alerts import DataState, RedFlags
from sysrisk_platform.report.story.changes import Changes
from sysrisk_platform.report.story.editions import Edition, Tables
from sysrisk_platform.report.story.lacks import lack, provided
from sysrisk_platform.report.story.results import KEY, Results
from sysrisk_platform.report.story.scales import scales

_SHOWN = 10
_REFITS = (
    "The model is refitted on the weeks so far, each quarter by default. A sudden step at the "
    "start of a quarter can come from that."
)
_TEXT = [Field("text", "Note", "text")]


def tables(changes: Changes, editions: Sequence[Edition]) -> Tables:
    """The rows that the sections refer to, for every edition."""
    return {**news(changes, editions), **state(changes.results, editions)}


def news(changes: Changes, editions: Sequence[Edition]) -> Tables:
    """The tables that later data leaves as they are."""
    return {
        **front.tables(changes, editions),
        "flags": _notes(RedFlags(changes).sentences, editions),
        **{f"shortfall_{span}": rows for span, rows in changes.shortfall.items()},
        **movers.tables(changes),
        "top": _top(changes, editions),
    }


def state(results: Results, editions: Sequence[Edition]) -> Tables:
    """The one table that it does not, as the checks look through all history each time."""
    return {"state": _notes(DataState(results).sentences, editions)}


def _notes(write: Callable[[Edition], Iterable[str]], editions: Sequence[Edition]) -> pd.DataFrame:
    rows = [(edition.id, text) for edition in editions for text in write(edition)]
    return pd.DataFrame(rows, columns=["edition", "text"])


def _top(changes: Changes, editions: Sequence[Edition]) -> pd.DataFrame:
    """The month's first firms, with the SRISK that every other page shows for the edition."""
    ranked = changes.standings.dropna(subset="pooled_rank").sort_values(["pooled_rank", "firm_id"])
    dates = pd.DataFrame(
        [(e.id, e.month, e.measures, e.span) for e in editions],
        columns=["edition", "date", "measured", "span"],
    ).astype({"date": "datetime64[ns]", "measured": "datetime64[ns]", "span": "str"})
    srisk = pd.concat(rows[[*KEY, "srisk"]].assign(span=s) for s, rows in changes.measures.items())
    rows = ranked.groupby("date").head(_SHOWN).merge(dates, on="date")
    rows = rows.merge(srisk.rename(columns={"date": "measured"}), "left")
    return rows[["edition", "date", *_TOP.keys]]


def sections(changes: Changes) -> list[Section]:
    results = changes.results
    views = Block("notes", "", "", Rows("views", "id"), _TEXT, empty=None, wide=True)
    flags = Block("notes", "Flags from the other views", "", Rows("flags", "id"), _TEXT)
    checked = Block("notes", "State of the data", "", Rows("state", "id"), _TEXT, basis="")
    if results["trading_calendar"].empty:
        lead = "SRISK, the pooled ranking, classes and clusters need daily `prices`."
        return [*front.sections(results), Section("Other views and data", lead, [checked])]
    srisk, clusters, classes, ranks = movers.items(changes)
    return [
        *front.sections(results),
        Section(
            "Other views",
            "Each answers a question of its own, so their orders differ from the watch list's.",
            [replace(views, options={"sheet": "Other views"})],
        ),
        Section("Capital shortfall", common.QUESTIONS["srisk"], [*_shortfall(changes), srisk]),
        Section(
            "Pooled ranking and classes",
            f"{common.QUESTIONS['pooled_rank']} {common.QUESTIONS['risk_class']}",
            [provided(results, "monthly_rankings", _TOP), ranks, classes],
        ),
        Section("Clusters", common.QUESTIONS["cluster"], [_timeline(results), clusters]),
        Section("Flags and data", "", [replace(flags, empty="None."), checked]),
    ]


_TOP = Block(
    "table",
    "Top of the pooled ranking",
    "Ranks and classes of the last month end; SRISK of the chosen date",
    Rows("top", "id"),
    [
        FIRM,
        common.POOLED_RANK,
        common.RANK_RANGE,
        Field("places_risen", "Places risen", "integer", "Since the month before.", signed=True),
        common.RISK_CLASS,
        common.MEASURES[0],
    ],
    note="The range is where the firm ranks with each of the six measures left out in turn.",
    wide=True,
)


def _shortfall(changes: Changes) -> list[Item]:
    totals = (
        rows["srisk"].clip(lower=0).groupby(rows["date"]).sum(min_count=1).dropna()
        for rows in changes.results.srisk_history.values()
    )
    history = (
        pd.concat(totals).reset_index(name="total").drop_duplicates("date").sort_values("date")
    )
    if history.empty:
        return [lack(changes.results, "Total capital shortfall", "monthly_measures")]
    total = Field("total", "Total SRISK", "money")
    return [
        Block(
            "lines",
            "Total capital shortfall",
            DOLLARS,
            history,
            [DATE, total],
            options={"fill": True, "own_dates": True},
        ),
        Block(
            "parts",
            "Why the total moved",
            DOLLARS,
            Rows("shortfall", "measures"),
            common.srisk_parts(*wording.SRISK_PARTS),
            lead=[total, Field("short", "Firms short", "integer")],
            note=common.SRISK_NOTE,
            options=common.SRISK_OPTIONS,
        ),
    ]


def _timeline(results: Results) -> Item:
    title, labels = "Share of firms in each cluster", scales(results)["cluster"]

    def chart(view: str, basis: str) -> list[Item]:
        rows = results["cluster_shares"]
        shares = rows[rows["view"] == view].pivot(index="date", columns="cluster", values="share")
        if shares.empty:
            return [lack(results, title, "weekly_clusters")]
        fields = [Field(str(n), labels.get(n, str(n)), "percent") for n in shares.columns]
        rows = shares.rename(columns=str).reset_index()
        options = {"scale": "cluster"}
        note = _REFITS if view == "real_time" else "One model of all weeks: later data changes it."
        return [
            Block(
                "stack",
                title,
                "Per cent of firms",
                rows,
                [DATE, *fields],
                basis,
                note=note,
                wide=True,
                options=options,
            )
        ]

    return common.by_view(chart) if len(results["cluster_shares"]) else chart("", "")[0]

"""The rest of a firm's page: its history, and all its indicators."""

import pandas as pd

from sysrisk_platform.report.pages import common
from sysrisk_platform.report.rendering.blocks import (
    DATE,
    DOLLARS,
    HINDSIGHT,
    MARKET,
    REAL_TIME,
    WHY,
    Block,
    Field,
    Item,
    Rows,
    Section,
    format_of_unit,
)
from sysrisk_platform.report.rendering.encoding import compact
from sysrisk_platform.report.story import wording
from sysrisk_platform.report.story.changes import Changes
from sysrisk_platform.report.story.editions import Tables
from sysrisk_platform.report.story.lacks import lack, needs, provided
from sysrisk_platform.report.story.results import KEY, Results


def tables(changes: Changes, max_indicator_values: int) -> Tables:
    return tables_from(changes, indicators_from(changes.results, max_indicator_values))


def tables_from(changes: Changes, indicators_start: pd.Timestamp | None) -> Tables:
    results = changes.results
    hindsight = results.read("hindsight_clusters", [*KEY, "cluster"])
    both = results["weekly_clusters"][[*KEY, "cluster"]].merge(
        hindsight.rename(columns={"cluster": "hindsight"}), "outer", KEY
    )
    cds = results["clean_cds"]
    weeks = cds[["firm_id"]].assign(week=(cds["date"] - pd.Timestamp("2000-01-01")).dt.days // 7)
    return {
        "cluster_history": compact(both),
        "class_moves": changes.class_moves,
        "cds": compact(cds[~weeks.duplicated(keep="last")]),
        "indicators": compact(results.read("weekly_indicators", start=indicators_start)),
    }


def sections(results: Results, history: Tables) -> list[Section]:
    """Of `history` they need only the first rows of `indicators`."""
    return [
        Section("History", "", _history(results), MARKET),
        Section("Every move", "", _moves(results), MARKET),
        Section("All indicators", "", [_indicator_list(results, history["indicators"])], MARKET),
    ]


def _history(results: Results) -> list[Item]:
    def line(title: str, unit: str, table: str, shown: Field, empty: str, **options: bool) -> Block:
        options = {"short": True, "aligned": True} | options
        return Block(
            "lines",
            title,
            unit,
            Rows(table),
            [DATE, shown],
            empty=empty,
            wide=True,
            options=options,
        )

    def strips(title: str, unit: str, table: str, fields: list[Field], basis: str) -> Block:
        return Block(
            "strips",
            title,
            unit,
            Rows(table),
            [DATE, *fields],
            basis,
            empty="The firm has no results.",
            wide=True,
            options={"aligned": True},
        )

    views = [Field("cluster", REAL_TIME, "cluster"), Field("hindsight", HINDSIGHT, "cluster")]
    both = f"{REAL_TIME} and {HINDSIGHT.lower()}"
    clusters = strips("Weekly cluster", "The firm's own risk", "cluster_history", views, both)
    classes = strips(
        "Monthly class", "Risk to the system", "standings", [common.RISK_CLASS], REAL_TIME
    )
    rank = line(
        "Pooled rank",
        "Rank 1, the riskiest, is at the top",
        "standings",
        common.POOLED_RANK,
        "The firm has not been ranked.",
        inverted=True,
    )
    spread = Field("spread_bp", "CDS spread", "integer")
    return [
        clusters
        if results.has("weekly_clusters") or results.has("hindsight_clusters")
        else lack(results, clusters.title, "weekly_clusters"),
        provided(results, "monthly_classes", classes),
        provided(results, "monthly_rankings", rank),
        line("CDS spread", "Basis points, weekly", "cds", spread, needs(results, "clean_cds")),
        line(
            "SRISK",
            f"{DOLLARS}; below zero is a surplus",
            "measures",
            common.MEASURES[0],
            needs(results, "monthly_measures"),
            fill=True,
            own_dates=True,
        ),
    ]


def _moves(results: Results) -> list[Item]:
    options = {"limit": 8, "reversed": True}
    clusters = Block(
        "table",
        "Changes of cluster",
        "The firm's own risk",
        Rows("cluster_moves"),
        [Field("date", "Week to", "week"), *common.CLUSTER_MOVE, WHY],
        empty="The firm has never changed cluster.",
        wide=True,
        options=options,
    )
    classes = Block(
        "table",
        "Changes of class",
        "Risk to the system",
        Rows("class_moves"),
        [Field("date", "Month", "month"), *common.CLASS_MOVE, WHY],
        empty="The firm has never changed class.",
        wide=True,
        options=options,
    )
    return [
        provided(results, "weekly_clusters", clusters),
        provided(results, "monthly_classes", classes),
    ]


def indicators_from(results: Results, max_values: int) -> pd.Timestamp | None:
    """The first of as many weeks as the limit allows, and at least one. None if it allows all."""
    rows_by_date = results.read("weekly_indicators", ["date"])["date"].value_counts()
    values = rows_by_date.sort_index(ascending=False).cumsum() * len(results["indicator_catalog"])
    kept = max((values <= max_values).sum(), 1)
    return values.index[kept - 1] if kept < len(values) else None


def first_indicators(results: Results, start: pd.Timestamp | None) -> Tables:
    """What `sections` needs of the history."""
    day = start or min(results.dates("weekly_indicators"), default=None)
    return {"indicators": results.read("weekly_indicators", start=day, end=day)}


def _indicator_list(results: Results, indicators: pd.DataFrame) -> Item:
    title = "Weekly indicators"
    if indicators.empty:
        return lack(results, title, "weekly_indicators")
    catalog = results["indicator_catalog"].fillna({"unit": ""}).set_index("indicator")
    catalog = catalog.loc[[name for name in indicators.columns if name in catalog.index]]
    return Block(
        "indicators",
        title,
        "Each in its own unit, before any sign or scaling",
        Rows("indicators"),
        [
            DATE,
            *(
                Field(r.Index, r.Index, format_of_unit(r.unit), r.description, fine=True)
                for r in catalog.itertuples()
            ),
        ],
        note=f"Kept here from {wording.day(indicators['date'].min())}. A dash means that an input "
        "is missing: Methods and data says which.",
        empty="The firm has no indicators in the weeks kept here.",
        wide=True,
        options={
            "factors": {name: wording.factor(factor) for name, factor in catalog["factor"].items()},
            "units": catalog["unit"].to_dict(),
        },
    )

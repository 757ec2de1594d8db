"""Countries and regions."""

import pandas as pd

from sysrisk_platform.report.pages import common
from sysrisk_platform.report.rendering.blocks import (
    DATE,
    DOLLARS,
    Block,
    Choice,
    Field,
    Format,
    Item,
    Lack,
    Section,
    spread,
)
from sysrisk_platform.report.rendering.encoding import compact
from sysrisk_platform.report.story import wording
from sysrisk_platform.report.story.changes import Changes
from sysrisk_platform.report.story.editions import Edition
from sysrisk_platform.report.story.lacks import lack
from sysrisk_platform.report.story.results import Results

_LEVELS: dict[str, Format] = {"country": "country", "region": "text"}
_MEAN = "Weighted by total assets; 1 is the riskiest"
_UNWEIGHTED = "Where no firm's assets are known, the mean is unweighted."
_MOST_LINES = 7


def sections(changes: Changes, latest: Edition | None) -> list[Section]:
    results = changes.results
    clusters = _mean_clusters(results)
    missing = [lack(results, "Mean cluster of each area", "area_clusters")]
    shortfall = Section("Capital shortfall", "", _shortfalls(changes, latest))
    if clusters.empty:
        return [Section("Where the risk lies", "", missing), shortfall]
    maps = common.by_view(lambda view, basis: _maps(results, clusters, view, basis))
    return [
        Section(
            "Where the risk lies", "Each row is an area, with the riskiest now on top.", [maps]
        ),
        shortfall,
        Section("The latest week", "", latest_tables(results) or missing),
        Section("Timelines", "", [_timelines(results, clusters, level) for level in _LEVELS]),
    ]


def latest_tables(results: Results) -> list[Item]:
    rows = _mean_clusters(results)
    rows = rows[rows["view"] == "real_time"]
    if rows.empty:
        return []
    last = rows["date"].max()
    before = rows[rows["date"] == last - pd.Timedelta(weeks=13)]
    rows = rows[rows["date"] == last].merge(
        before, "left", ["level", "area"], suffixes=("", "_old")
    )
    rows = rows.assign(
        change=rows["mean"] - rows["mean_old"], nearest=rows["mean"].round()
    ).sort_values("mean")
    fields = [
        Field("nearest", "Risk", "cluster", "The cluster nearest to the mean."),
        Field("mean", "Mean cluster"),
        Field("change", "Change in 13 weeks", hint="A fall means more risk.", signed=True),
        Field("firms", "Firms", "integer"),
        Field("total_assets", "Total assets", "money"),
    ]
    return [
        Block(
            "table",
            f"Mean cluster by {level}",
            _MEAN,
            rows[rows["level"] == level],
            [Field("area", level.capitalize(), shown_as), *fields],
            when=wording.week(last),
            empty=f"This needs a {level} in `firms`.",
        )
        for level, shown_as in _LEVELS.items()
    ]


def _mean_clusters(results: Results) -> pd.DataFrame:
    rows = results["area_clusters"]
    return rows.assign(mean=rows["mean_cluster"].fillna(rows["unweighted_cluster"]))


def _wide(clusters: pd.DataFrame, view: str, level: str) -> pd.DataFrame:
    """Dates by areas, the riskiest on the last date first."""
    rows = clusters[(clusters["view"] == view) & (clusters["level"] == level)]
    wide = rows.pivot(index="date", columns="area", values="mean")
    return wide[wide.iloc[-1].sort_values().index] if len(wide) else wide


def _maps(results: Results, clusters: pd.DataFrame, view: str, basis: str) -> list[Item]:
    def heat_map(level: str) -> Item:
        title, wide = f"Mean cluster of each {level}", _wide(clusters, view, level)
        if wide.empty:
            return lack(results, title, "area_clusters")
        rows, fields = spread(wide, DATE)
        options = {"scale": "cluster", "labels": _LEVELS[level]}
        return Block(
            "strips",
            title,
            "Weighted by total assets",
            compact(rows),
            fields,
            basis,
            note=_UNWEIGHTED,
            wide=True,
            options=options,
        )

    return [heat_map(level) for level in _LEVELS]


def _timelines(results: Results, clusters: pd.DataFrame, level: str) -> Item:
    rows = clusters[clusters["level"] == level]
    if rows.empty:
        return lack(results, f"Timeline of each {level}", "area_clusters")
    fields = [DATE, *(Field(view, basis) for view, basis in wording.VIEWS.items())]
    wide = rows.pivot(index=["area", "date"], columns="view", values="mean")
    wide = compact(wide.reindex(columns=list(wording.VIEWS)).reset_index())
    sets = [
        (
            str(area),
            [
                Block(
                    "lines",
                    "Mean cluster",
                    _MEAN,
                    history,
                    fields,
                    "Real time and hindsight",
                    wide=True,
                    options={"inverted": True, "area": area, "labels": _LEVELS[level]},
                )
            ],
        )
        for area, history in wide.groupby("area")
    ]
    return Choice(level.capitalize(), sets, _LEVELS[level])


def _shortfalls(changes: Changes, latest: Edition | None) -> list[Item]:
    places, history = changes.results["firms"][["firm_id", *_LEVELS]], changes.results.srisk_history

    def placed(measures: pd.DataFrame) -> pd.DataFrame:
        rows = measures[["date", "firm_id", "srisk"]].dropna().merge(places, on="firm_id")
        return rows.assign(srisk=rows["srisk"].clip(lower=0))

    monthly = placed(history["month"]).dropna(subset="region")
    if latest is None or monthly.empty:
        return [
            Lack(
                "Total SRISK by area",
                "This needs a country in `firms`, and SRISK: market_cap and `balance_sheets`.",
            )
        ]
    now = history[latest.span]
    now = placed(now[now["date"] == latest.measures]).groupby("country")["srisk"].sum()
    totals = monthly.pivot_table("srisk", "date", "region", "sum")
    totals = totals[totals.mean().nlargest(_MOST_LINES).index]
    return [
        Block(
            "bars",
            "Total SRISK by country",
            DOLLARS,
            now[now > 0].sort_values(ascending=False).reset_index(),
            [Field("country", "Country", "country"), Field("srisk", "Total SRISK", "money")],
            when=wording.day(latest.measures or latest.date),
            empty="No country has a shortfall.",
            options={"limit": 12},
        ),
        Block(
            "lines",
            "Total SRISK by region",
            DOLLARS,
            *spread(totals, DATE, "money"),
            options={"legend": True},
        ),
    ]

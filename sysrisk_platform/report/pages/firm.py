"""A firm: where it stands and why it moved. `sysrisk explain` prints these same sections."""

from dataclasses import replace

import pandas as pd

from sysrisk_platform.monthly.measures import SRISK_PARTS
from sysrisk_platform.report.pages import common, watch
from sysrisk_platform.report.rendering.blocks import (
    DOLLARS,
    MARKET,
    WHY,
    Block,
    Field,
    Rows,
    Section,
)
from sysrisk_platform.report.rendering.encoding import compact
from sysrisk_platform.report.story import wording
from sysrisk_platform.report.story.changes import Changes
from sysrisk_platform.report.story.editions import Tables
from sysrisk_platform.report.story.lacks import provided
from sysrisk_platform.report.story.results import KEY, Results
from sysrisk_platform.report.story.watch_history import first_firms

_ABSENT = "The firm has no result for this date."
_REFIT = Field("refit", wording.REFIT, signed=True)


def tables(changes: Changes) -> Tables:
    """The rows that the sections refer to, for every firm."""
    results = changes.results
    clusters = results["weekly_clusters"][[*KEY, "cluster", "risk_score", "membership"]]
    return {
        **watch.firm_tables(changes),
        **{f"measures_{span}": rows for span, rows in changes.measures.items()},
        **{f"srisk_{span}": rows for span, rows in changes.srisk.items()},
        "standings": changes.standings,
        "class_scores": changes.class_scores,
        "cluster_moves": changes.cluster_moves,
        "clusters": compact(clusters),
        "factors": compact(results["weekly_factors"][[*KEY, *results.factor_names]]),
    }


def riskiest(changes: Changes) -> str | None:
    """The firm that the page shows until the reader chooses one."""
    results = changes.results
    ranked = results.latest("monthly_rankings").sort_values("pooled_rank")["firm_id"]
    return next(iter([*first_firms(results, 1), *ranked.head(1), *results.names]), None)


def peers(results: Results, date: pd.Timestamp | None = None) -> pd.DataFrame:
    """Each Friday's lower quartile, median and upper quartile of the factors, in that order."""
    factors = results["weekly_factors"][["date", *results.factor_names]]
    if date:
        factors = factors[factors["date"] == date]
    if factors.empty:
        return factors
    quartiles = factors.groupby("date").quantile([0.25, 0.5, 0.75])
    return compact(quartiles.droplevel(1).reset_index())


def sections(results: Results) -> list[Section]:
    return [watch.firm_section(results), _standing(results), _movement(results)]


def _standing(results: Results) -> Section:
    firmness = Field("membership", "Membership", "percent", "How firmly it lies in its cluster.")
    cluster = Block(
        "facts",
        "Weekly cluster",
        "Whose own risk is like this firm's?",
        Rows("clusters", "week"),
        [replace(common.CLUSTER, detail=firmness), common.RISK_SCORE],
        empty=_ABSENT,
    )
    rank = Block(
        "facts",
        "Monthly rank and class",
        "How high is it on six measures of risk to the system? Rank 1 is the highest",
        Rows("standings", "month"),
        [
            replace(common.POOLED_RANK, detail=common.RANK_RANGE),
            replace(common.RISK_CLASS, detail=Field("score", "Score")),
        ],
        lead=[Field("measures_missing", "Ranked without", "sentence")],
        empty=_ABSENT,
    )
    measures = Block(
        "facts",
        "The six measures, and the firm's rank on each",
        "US dollars and daily losses",
        Rows("measures", "measures"),
        [replace(m, detail=Field(f"{m.key}_rank", "Rank", "integer")) for m in common.MEASURES],
        empty=_ABSENT,
        wide=True,
    )
    factors = Block(
        "profile",
        "Factors against peers",
        "Standard deviations; higher is riskier",
        Rows("factors", "week"),
        [Field(name, wording.factor(name)) for name in results.factor_names],
        empty=_ABSENT,
        wide=True,
    )
    return Section(
        "Other views",
        "Each answers a question of its own, so they need not agree with the watch list.",
        [
            provided(results, "weekly_clusters", cluster),
            provided(results, "monthly_rankings", rank),
            measures,
            provided(results, "weekly_clusters", factors),
        ],
        MARKET,
    )


def _movement(results: Results) -> Section:
    srisk = Block(
        "parts",
        "Change in SRISK",
        DOLLARS,
        Rows("srisk", "measures"),
        common.srisk_parts(*SRISK_PARTS),
        lead=[Field("before", "From", "money"), Field("after", "To", "money")],
        note=common.SRISK_NOTE,
        options=common.SRISK_OPTIONS,
        empty="This needs SRISK on two dates in a row: market_cap and `balance_sheets`.",
    )
    change = Field("change", "Change", signed=True)
    score = Block(
        "parts",
        "Change in the class score",
        "Score from −1 to 1; higher is riskier",
        Rows("class_scores", "month"),
        [change, *(Field(*named, signed=True) for named in wording.MEASURES.items()), _REFIT],
        lead=[*common.CLASS_MOVE, WHY],
        note="The classes are fitted anew each month, so a firm can move while its measures stand "
        "still: that part is the refit. Scores stop at −1 and 1, and moves beyond do not count.",
        empty="This needs a class in two months in a row.",
    )
    factors = [Field(name, wording.factor(name), signed=True) for name in results.factor_names]
    move = Block(
        "parts",
        "Latest change of cluster",
        "Pull towards the new cluster, in squared standard deviations",
        Rows("cluster_moves", "week", or_before=True),
        [change, *factors, _REFIT],
        lead=[*common.CLUSTER_MOVE, WHY],
        note="The pull is how much nearer the firm came to the new cluster's centre than to the "
        "old one's.",
        empty="The firm has not changed cluster so far.",
        options={"neutral": True},
    )
    return Section(
        "Why those moved",
        "In each chart the parts sum to the change.",
        [
            srisk,
            provided(results, "monthly_classes", score),
            provided(results, "weekly_clusters", move),
        ],
        MARKET,
    )

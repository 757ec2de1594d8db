"""The part of This week that says who moved, and why."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from sysrisk_platform.monthly.measures import SRISK_PARTS
from sysrisk_platform.report.pages import common
from sysrisk_platform.report.rendering.blocks import FIRM, WHY, Block, Field, Item, Rows
from sysrisk_platform.report.story.changes import Changes
from sysrisk_platform.report.story.editions import Tables
from sysrisk_platform.report.story.lacks import provided
from sysrisk_platform.report.story.results import KEY

_SHOWN = 10


def tables(changes: Changes) -> Tables:
    clusters = changes.cluster_moves[[*KEY, "from_cluster", "to_cluster", "why"]]
    classes = changes.class_moves.sort_values("risk_class", ascending=False, kind="stable")
    return {
        **{f"movers_{span}": _largest(rows, "change") for span, rows in changes.srisk.items()},
        "rank_moves": _largest(changes.standings, "places_risen"),
        "class_moves": _own_moves_first(classes),
        "cluster_moves": _own_moves_first(clusters.sort_values("to_cluster", kind="stable")),
    }


def items(changes: Changes) -> list[Item]:
    def table(title: str, unit: str, rows: Rows, fields: Sequence[Field], empty: str) -> Block:
        options = {"limit": _SHOWN}
        return Block(
            "table", title, unit, rows, [FIRM, *fields], empty=empty, wide=True, options=options
        )

    has_other = any(map(_has_other_causes, changes.results.srisk_history.values()))
    parts = common.srisk_parts(*(SRISK_PARTS if has_other else SRISK_PARTS[:-1]))
    ranks = [Field("previous_rank", "From", "integer"), replace(common.POOLED_RANK, label="To")]
    srisk = table(
        "Largest changes in SRISK",
        "US dollars; the effects of debt, equity and risk sum to the change",
        Rows("movers", "measures"),
        [Field("after", "SRISK", "money"), *parts],
        "No firm's SRISK changed, or there is none to compare with.",
    )
    blocks = {
        "weekly_clusters": table(
            "Changes of cluster",
            "By the firm's own risk",
            Rows("cluster_moves", "week"),
            [*common.CLUSTER_MOVE, WHY],
            "No firm changed cluster.",
        ),
        "monthly_classes": table(
            "Changes of class",
            "By the risk to the system",
            Rows("class_moves", "month"),
            [*common.CLASS_MOVE, WHY],
            "No firm changed class.",
        ),
        "monthly_rankings": table(
            "Largest moves in the pooled ranking",
            "Rank 1 is the riskiest",
            Rows("rank_moves", "month"),
            [*ranks, WHY],
            "No firm changed rank.",
        ),
    }
    return [srisk, *(provided(changes.results, name, block) for name, block in blocks.items())]


def _has_other_causes(measures: pd.DataFrame) -> bool:
    """Whether SRISK can have moved by more than debt, equity and risk."""
    ratios = measures.groupby("firm_id")["capital_ratio"]
    is_supplied = measures["supplied"].dropna().str.contains("srisk").any()
    return bool(is_supplied or (ratios.max() > ratios.min()).any())


def _own_moves_first(moves: pd.DataFrame) -> pd.DataFrame:
    """A firm that moved by itself matters more than one that a refit moved."""
    return moves.sort_values("why", key=lambda why: ~why.str.startswith("Mainly"), kind="stable")


def _largest(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """Each date's largest changes either way, rises first."""
    moved = rows[rows[column].abs() > 0]
    moved = moved.sort_values(column, key=abs, ascending=False, kind="stable")
    return moved.groupby("date").head(_SHOWN).sort_values(column, ascending=False, kind="stable")

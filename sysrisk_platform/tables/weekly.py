"""The tables of the `weekly` group: indicators, factors and clusters, in two views."""

from collections.abc import Iterable
from dataclasses import replace

from sysrisk_platform.tables.declaration import (
    DATE,
    FIRM_ID,
    Column,
    Table,
    day,
    flag,
    integer,
    number,
    share,
    text,
)
from sysrisk_platform.tables.weekly_catalog import CATALOG, FACTORS, Indicator

_BOUNDS = {"correlation": (-1, 1), "lrmes": (None, 1), "volatility": (0, None)}


def indicator_column(indicator: Indicator) -> Column:
    column = number(indicator.name, indicator.description, indicator.unit)
    low, high = _BOUNDS.get(indicator.name.split("_")[0], (None, None))
    return replace(column, low=low, high=high) if indicator.paper_name else column


def factor_column(name: str) -> Column:
    return number(name, FACTORS.get(name, "A factor from the settings."), "standard deviations")


def membership_column(cluster: int) -> Column:
    return share(f"membership_{cluster}", f"Fuzzy membership of cluster {cluster}.")


def with_columns(table: Table, columns: Iterable[Column]) -> Table:
    """The table with those of the columns that it lacks: what the settings add."""
    added = [column for column in columns if column.name not in table.column_names]
    return replace(table, values=(*table.values, *added))


def with_factors(table: Table, factors: Iterable[str]) -> Table:
    return with_columns(table, map(factor_column, factors))


INDICATOR = text("indicator", "The indicator: a column of weekly_indicators.")
FACTOR = text("factor", "The factor that it belongs to.", required=True)
SIGN = integer("sign", "1 if higher means riskier, else -1.", required=True, low=-1, high=1)
CLUSTER = integer("cluster", "1 is the riskiest.", required=True, low=1)
RISK_LABEL = text("risk_label", "The cluster in words.", required=True)
MODEL_DATE = day("model_date", "The last Friday that the model was trained on.", required=True)

_FACTORS = tuple(map(factor_column, FACTORS))
_LOADINGS = (
    FACTOR,
    SIGN,
    number("fence_low", "Lower values are clipped to this; NULL if there is no fence."),
    number("fence_high", "Higher values are clipped to this; NULL if there is no fence."),
    number("mean", "Mean after fence, sign and log-modulus.", required=True),
    number("deviation", "Standard deviation after the same.", required=True, low=0),
    number("loading", "Weight in the factor's unit vector.", required=True, low=-1, high=1),
    number("factor_variance", "Variance along that vector: the eigenvalue.", required=True, low=0),
    share("explained_share", "Share of its indicators' variance that the factor explains."),
    text("weighting", "How the loadings were set.", choices=("first_component", "equal")),
)
_NODE = text("node", "Place in the nesting: 2.1 is the riskiest part of the second group.")
_CENTROIDS = (
    text("parent", "The node that was split; NULL in the first split."),
    integer("level", "1 for the first split.", required=True, low=1),
    integer("cluster", "The cluster, if the node is not split further.", low=1),
    text("risk_label", "That cluster in words."),
    integer("firm_weeks", "Firm-weeks of the training set in the node.", required=True, low=1),
    number("risk_score", "Mean of the centroid's individual-risk factors.", required=True),
    *_FACTORS,
)
_ASSIGNMENT = (
    CLUSTER,
    RISK_LABEL,
    number("risk_score", "Mean of the individual-risk factors; higher is riskier.", required=True),
    integer("factors_used", "How many factors the firm has.", required=True, low=1),
    share("membership", "Fuzzy membership of its own cluster.", required=True),
    integer("runner_up", "The cluster with the next highest membership.", required=True, low=1),
    flag("is_borderline", "Whether the runner-up is nearly as close.", required=True),
    *map(membership_column, range(1, 6)),
)

INDICATOR_CATALOG = Table(
    "indicator_catalog",
    "The indicators of Mercadier et al. (2021), and those that the settings add.",
    (INDICATOR,),
    (
        FACTOR,
        SIGN,
        text("description", "What it measures.", required=True),
        text("unit", "Its unit."),
        text("formula", "How it follows from the quantities.", required=True),
        text("inputs", "The input columns that it needs."),
        text("paper_name", "Its name in the paper."),
        flag("is_used", "False if the settings drop it or its factor.", required=True),
    ),
)
WEEKLY_INDICATORS = Table(
    "weekly_indicators",
    "Each listed firm's indicators on each Friday, before any sign or scaling. A loss is positive.",
    (DATE, FIRM_ID),
    tuple(map(indicator_column, CATALOG)),
)
WEEKLY_INPUTS = Table(
    "weekly_inputs",
    "How many of the listed firms had each input of the indicators on each Friday.",
    (DATE, text("input", "An input column, or an index.")),
    (
        integer("given", "Firms that have it.", required=True, low=0),
        integer("stood_in", "Firms for which something else stands in.", required=True, low=0),
        integer("missing", "Firms that have neither.", required=True, low=0),
    ),
)
WEEKLY_FACTORS = Table(
    "weekly_factors",
    "Real-time factors, scored by a model of earlier weeks. Higher is riskier.",
    (DATE, FIRM_ID),
    (*_FACTORS, MODEL_DATE),
)
WEEKLY_FACTORS_BEFORE_REFIT = Table(
    "weekly_factors_before_refit",
    "On a model's first Friday, the factors as the model before it would have scored them.",
    (DATE, FIRM_ID),
    (*_FACTORS, MODEL_DATE),
)
WEEKLY_LOADINGS = Table(
    "weekly_loadings",
    "Each real-time factor model in full, dated by the first Friday on which it is used.",
    (DATE, INDICATOR),
    (MODEL_DATE, *_LOADINGS),
)
WEEKLY_CLUSTERS = Table(
    "weekly_clusters",
    "Real-time clusters, from a model of earlier weeks. Later data never changes a row.",
    (DATE, FIRM_ID),
    (
        *_ASSIGNMENT[:3],
        MODEL_DATE,
        integer("previous_cluster", "The cluster a week earlier.", low=1),
        integer("cluster_before_refit", "On a model's first Friday: by the old model.", low=1),
        flag("moved_by_refit", "It moved, and the old model would have kept it.", required=True),
        *_ASSIGNMENT[3:],
    ),
)
WEEKLY_CENTROIDS = Table(
    "weekly_centroids",
    "The real-time centroids in force on each Friday, at every level of the nesting. A firm goes "
    "to the nearest centroid of each level in turn, by squared distance over the factors it has.",
    (DATE, _NODE),
    (MODEL_DATE, *_CENTROIDS),
)
HINDSIGHT_FACTORS = Table(
    "hindsight_factors",
    "Factors from one model of all weeks, as in the paper. Later data changes earlier rows.",
    (DATE, FIRM_ID),
    _FACTORS,
)
HINDSIGHT_LOADINGS = Table(
    "hindsight_loadings", "The factor model of all weeks, in full.", (INDICATOR,), _LOADINGS
)
HINDSIGHT_CLUSTERS = Table(
    "hindsight_clusters",
    "Clusters from one model of all weeks, as in the paper. Later data changes earlier rows.",
    (DATE, FIRM_ID),
    _ASSIGNMENT,
)
HINDSIGHT_CENTROIDS = Table(
    "hindsight_centroids",
    "The centroids of all weeks, at every level of the nesting.",
    (_NODE,),
    _CENTROIDS,
)

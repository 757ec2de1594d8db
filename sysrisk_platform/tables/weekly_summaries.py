"""The whole-history summaries of the `weekly` group."""

from sysrisk_platform.tables.declaration import (
    DATE,
    Table,
    day,
    flag,
    integer,
    number,
    share,
    text,
    usd_millions,
)
from sysrisk_platform.tables.weekly import CLUSTER, FACTOR, INDICATOR, RISK_LABEL

VIEW = text("view", "Which clusters.", choices=("real_time", "hindsight"))
_SHARES = (
    RISK_LABEL,
    integer("firms", "Firms in the cluster.", required=True, low=0),
    share("share", "Their share of the firms.", required=True),
    share("asset_share", "Their share of the known total assets."),
)

INDICATOR_COVERAGE = Table(
    "indicator_coverage",
    "How often each indicator could be computed, and which input would enable it.",
    (INDICATOR,),
    (
        FACTOR,
        integer("firm_weeks", "Firm-weeks with a value.", required=True, low=0),
        share("coverage", "Their share of the listed firm-weeks.", required=True),
        day("first_date", "The first Friday with a value."),
        day("last_date", "The last Friday with a value."),
        text("stand_ins", "What stood in for an input, and in what share of firm-weeks."),
        text("missing_inputs", "The inputs that would enable it, and how often each is missing."),
    ),
)
CLUSTER_DIAGNOSTICS = Table(
    "cluster_diagnostics",
    "Criteria for choosing k at each split of the hindsight view, on a sample of firm-weeks.",
    (text("node", "The node that is split, or `all`."), integer("k", "Clusters tried.", low=1)),
    (
        number("inertia", "Sum of squared distances to the centroids.", required=True, low=0),
        number("elbow", "The fall in inertia up to k, over its fall from k to k + 1."),
        share("silhouette", "The paper's silhouette, from the two nearest centroids."),
        share("score_function", "The score function of Saitta et al. (2008)."),
        flag("is_chosen", "Whether the settings split the node into k.", required=True),
    ),
)
CLUSTER_SHARES = Table(
    "cluster_shares", "How the firms spread over the clusters.", (DATE, VIEW, CLUSTER), _SHARES
)
GSIB_TIMELINE = Table(
    "gsib_timeline",
    "How the firms marked is_gsib spread over the clusters.",
    (DATE, VIEW, CLUSTER),
    _SHARES,
)
AREA_CLUSTERS = Table(
    "area_clusters",
    "The mean cluster of each country and region. Lower is riskier.",
    (
        DATE,
        VIEW,
        text("level", "The kind of area.", choices=("country", "region")),
        text("area", "The country's code or the region's name."),
    ),
    (
        number("mean_cluster", "Weighted by total assets; NULL if none are known.", low=1),
        usd_millions("total_assets", "The known total assets of its clustered firms.", low=0),
        number("unweighted_cluster", "The plain mean over its firms.", required=True, low=1),
        integer("firms", "Its clustered firms.", required=True, low=1),
    ),
)
CLUSTER_TRANSITIONS = Table(
    "cluster_transitions",
    "Moves between clusters from one Friday to the next, over all weeks.",
    (
        VIEW,
        integer("from_cluster", "The cluster a week earlier.", low=1),
        integer("to_cluster", "The cluster a week later.", low=1),
    ),
    (
        integer("count", "Firm-weeks that made the move.", required=True, low=0),
        share("probability", "Their share of from_cluster; NULL if that was always empty."),
    ),
)
CLUSTER_SPELLS = Table(
    "cluster_spells",
    "Runs of consecutive weeks in one cluster, including those that the data cuts short.",
    (VIEW, CLUSTER),
    (
        RISK_LABEL,
        integer("spells", "How many there are.", required=True, low=1),
        number("mean_weeks", "Their mean length.", "weeks", required=True, low=1),
        number("deviation_weeks", "The standard deviation of their lengths.", "weeks", low=0),
        integer("longest_weeks", "The longest.", "weeks", required=True, low=1),
    ),
)

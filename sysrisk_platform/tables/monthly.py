"""The tables of the `monthly` group."""

from sysrisk_platform.tables.declaration import (
    DATE,
    FIRM_ID,
    Table,
    flag,
    integer,
    number,
    share,
    text,
    usd_millions,
)
from sysrisk_platform.tables.inputs import SIX_MEASURES

RISK_CLASS = integer("risk_class", "1 is the lowest risk.", required=True, low=1)
RISK_LABEL = text("risk_label", "The class in words.", required=True)

MONTHLY_MEASURES = Table(
    "monthly_measures",
    "Six systemic risk measures for each listed firm at each month end. A loss is positive.",
    (DATE, FIRM_ID),
    (
        usd_millions("srisk", "Capital shortfall in a crisis; negative is a surplus."),
        number("mes", "Expected daily loss on the market's worst days.", "log return"),
        number("leverage", "Debt plus market cap, over market cap.", "ratio", low=1),
        usd_millions("beta_mv", "Beta times market cap."),
        number("delta_covar", "Added market loss when the firm is in distress.", "log return"),
        number("value_at_risk", "Daily loss at the tail quantile.", "log return"),
        share("srisk_share", "Share of the total of positive SRISK."),
        number("lrmes", "Share of market cap lost in a crisis.", "fraction", high=1),
        number("lrmes_standard_error", "Standard error of a simulated LRMES.", "fraction", low=0),
        number("beta", "Next-day beta on the market."),
        number("correlation", "Next-day correlation with the market.", low=-1, high=1),
        number("volatility", "Next-day volatility, annualised.", "fraction", low=0),
        usd_millions("market_cap", "Market value.", low=0),
        usd_millions("debt", "Liabilities, less the uncounted part of separate accounts.", low=0),
        usd_millions("separate_accounts", "Separate accounts in full.", low=0),
        share("capital_ratio", "The prudential ratio k in SRISK."),
        text("market_index", "The index taken as the firm's market."),
        text("supplied", "The measures that came from the user's `measures` table."),
        text("fit_status", "ok, the fallback used, or why there is no fit.", required=True),
    ),
)
MONTHLY_RANKINGS = Table(
    "monthly_rankings",
    "The pooled ranking of Nucera et al. (2016). Rank 1 is the riskiest.",
    (DATE, FIRM_ID),
    (
        number("pooled_score", "First principal component of the ranks.", required=True),
        integer("pooled_rank", "Rank by pooled score.", required=True, low=1),
        integer("naive_rank", "Rank by the plain average of the ranks.", required=True, low=1),
        integer("rank_low", "Smallest pooled rank with one measure left out.", low=1),
        integer("rank_high", "Largest pooled rank with one measure left out.", low=1),
        integer("measures_used", "How many measures the firm has.", low=1, high=6),
    ),
)
MONTHLY_RANKING_FACTORS = Table(
    "monthly_ranking_factors",
    "Principal components of the ranks in each month.",
    (DATE, integer("component", "1 explains the most.", low=1)),
    (
        share("explained_share", "Share of the variance explained.", required=True),
        *(number(name, f"Loading on {name}.", low=-1, high=1) for name in SIX_MEASURES),
    ),
)
MONTHLY_CLASSES = Table(
    "monthly_classes",
    "The risk classes of Cappelli et al. (2019).",
    (DATE, FIRM_ID),
    (
        number("score", "First component of the raw measures.", required=True, low=-1, high=1),
        RISK_CLASS,
        RISK_LABEL,
        flag("is_outlier", "Left out of the fit, then projected on it.", required=True),
    ),
)
MONTHLY_CLASS_SUMMARY = Table(
    "monthly_class_summary",
    "Cut-offs, sizes and means of each month's classes.",
    (DATE, RISK_CLASS),
    (
        RISK_LABEL,
        number("lower_cutoff", "Scores above this belong here.", low=-1, high=1),
        number("upper_cutoff", "Scores up to this belong here.", low=-1, high=1),
        integer("size", "Firms in the class.", required=True, low=1),
        number("mean_score", "Their mean score.", required=True, low=-1, high=1),
        number("score_deviation", "The standard deviation of their scores.", low=0),
    ),
)
MONTHLY_CLASS_LOADINGS = Table(
    "monthly_class_loadings",
    "Each month's component, in full, so that a new firm can be scored against it.",
    (DATE, text("measure", "The measure.", choices=SIX_MEASURES)),
    (
        number("loading", "Weight of the standardised measure.", required=True, low=-1, high=1),
        number("mean", "Mean over the active firms.", required=True),
        number("deviation", "Standard deviation over the active firms.", required=True, low=0),
        number("score_low", "The unscaled score that maps to -1.", required=True),
        number("score_high", "The unscaled score that maps to 1.", required=True),
        share("explained_share", "Share of the variance that the component explains."),
        number("naive_agreement", "Spearman correlation with the naive rank.", low=-1, high=1),
    ),
)
CLASS_TRANSITIONS = Table(
    "class_transitions",
    "Moves between classes from the month before, among firms classed in both.",
    (
        DATE,
        integer("from_class", "The class a month earlier.", low=1),
        integer("to_class", "The class on this date.", low=1),
    ),
    (
        integer("count", "Firms that made the move.", required=True, low=0),
        share("probability", "Their share of from_class; NULL if that class was empty."),
    ),
)

"""The tables of the `system` group. Its system-wide series go to `system_indicators`."""

from sysrisk_platform.tables.declaration import (
    DATE,
    FIRM_ID,
    Table,
    day,
    flag,
    integer,
    number,
    share,
    text,
    usd_millions,
)

_SERIES_ID = text("series_id", "The macro series or index.")
_STATES = tuple(
    share(state, f"Probability of the state of {state} volatility.")
    for state in ("low", "medium", "high")
)

SYSTEM_MEASURES = Table(
    "system_measures",
    "Each listed firm's part in the system-wide indicators. A loss is positive. A method with a "
    "limit on firms fills its columns for the largest only.",
    (DATE, FIRM_ID),
    (
        number("value_at_risk", "Next-day VaR, given the state variables.", "log return"),
        number("covar", "The system's VaR when the firm is at its VaR.", "log return"),
        number("delta_covar", "covar, less that when the firm is at its median.", "log return"),
        usd_millions("dollar_delta_covar", "delta_covar times market cap."),
        number("exposure_delta_covar", "Added VaR when the system is in distress.", "log return"),
        text("covar_status", "ok, or why there is no CoVaR."),
        number("historical_mes", "Mean loss on the market's worst days.", "fraction", high=1),
        number("leverage", "Liabilities plus market cap, over market cap.", "ratio", low=1),
        number("ses", "Share of market cap lost in a crisis, as fitted.", "fraction", high=1),
        share("default_probability", "Risk-neutral probability of default within a year."),
        text(
            "default_source",
            "What implies it: CDS spreads, the Merton model of equity, or the share price alone.",
            choices=("cds", "equity", "price"),
        ),
        share("dip_contribution", "The firm's part of the indicator dip."),
        number("dip_standard_error", "Standard error of dip_contribution.", "fraction", low=0),
        share("cascade_probability", "Chance that another firm is in distress if this one is."),
        number("cascade_standard_error", "Its standard error.", "fraction", low=0),
        usd_millions("asset_value", "Market value of assets in the Merton model.", low=0),
        number("asset_volatility", "Yearly volatility of those assets.", "fraction", low=0),
        usd_millions("expected_loss", "The creditors' expected loss: the implicit put.", low=0),
        usd_millions("cca_contribution", "The firm's part of the indicator systemic_cca.", low=0),
        usd_millions("cca_standard_error", "Standard error of cca_contribution.", low=0),
        text("cca_status", "ok, the fallback used, or why the firm is not in Systemic CCA."),
    ),
)
SYSTEM_LINKS = Table(
    "system_links",
    "Firm-by-firm matrices for the largest firms: what distress at source_id means for firm_id.",
    (DATE, FIRM_ID, text("source_id", "The firm in distress.")),
    (
        number("delta_covar", "Added VaR of the firm.", "log return"),
        number("corisk", "Rise of the firm's CDS spread over its own tail quantile.", "fraction"),
        share("distress_probability", "Chance that the firm is in distress too."),
        number("distress_standard_error", "Its standard error.", "fraction", low=0),
    ),
)
SES_REGRESSIONS = Table(
    "ses_regressions",
    "Firms' losses in the worst crisis so far, regressed on their MES and leverage before it.",
    (DATE, text("term", "The regressor.", choices=("intercept", "mes", "leverage"))),
    (
        number("coefficient", "The least-squares estimate.", required=True),
        number("standard_error", "Its standard error.", low=0),
        share("r_squared", "Share of the variance explained."),
        integer("firms", "Firms in the regression.", low=1),
        day("crisis_start", "The month end at which MES and leverage were taken."),
        day("crisis_end", "The month end up to which losses were counted."),
    ),
)
SYSTEM_REGIMES = Table(
    "system_regimes",
    "Filtered probabilities of the SWARCH volatility states on the month's last day.",
    (DATE, _SERIES_ID),
    (
        *_STATES,
        share("mean_high", "Mean filtered probability of the high state over the month."),
        number("high_variance_ratio", "Variance in the high state over the low.", "ratio", low=1),
        day("model_date", "The last day of the data behind the parameters."),
        text("fit_status", "ok, or what went wrong.", required=True),
    ),
)
HINDSIGHT_REGIMES = Table(
    "hindsight_regimes",
    "Smoothed daily probabilities of the SWARCH states. They use later data, and change with it.",
    (DATE, _SERIES_ID),
    (*_STATES, text("fit_status", "ok or not_converged.", required=True)),
)
DAILY_CISS = Table(
    "daily_ciss",
    "The composite indicator of systemic stress by market segment, on each trading day.",
    (DATE, text("segment", "The market segment.")),
    (
        share("sub_index", "Stress in the segment, against its own past.", required=True),
        share("weight", "The segment's weight among those with data.", required=True),
        number("contribution", "Its part of the CISS; the day's parts sum to it.", required=True),
        share("ceiling_contribution", "Its part if all segments moved as one.", required=True),
    ),
)
SURVEY_CATALOG = Table(
    "survey_catalog",
    "The indicators of Di Cesare and Rogantini Picco (2018) in their three taxonomies.",
    (text("indicator", "The indicator's id."),),
    (
        text("title", "Its name.", required=True),
        integer("section", "Its section of the survey."),
        text("timing", "For regulators: ex-ante or near-coincident."),
        text("implementation", "For regulators: easy or difficult."),
        flag("frequent_updates", "For regulators: whether it can be updated often."),
        text("methodology", "For researchers: what it relies on."),
        text("risk_feature", "The aspect of systemic risk that it captures."),
        text("needs", "The input without which it cannot run."),
        text("improved_by", "The input without which it runs in part, or on a stand-in."),
        text("group_name", "The group of `sysrisk run` that computes it."),
    ),
)
SYSTEM_INDICATOR_CATALOG = Table(
    "system_indicator_catalog",
    "What each id in system_indicators means.",
    (text("indicator", "The id."),),
    (
        text("title", "Its name.", required=True),
        text("unit", "Its unit.", required=True),
        text("survey_indicator", "Its row of survey_catalog."),
        text("description", "What it measures."),
    ),
)

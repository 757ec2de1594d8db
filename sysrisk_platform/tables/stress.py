"""The tables of interbank contagion, default intensity and option-implied default."""

from sysrisk_platform.tables.declaration import (
    DATE,
    FIRM_ID,
    Table,
    day,
    integer,
    number,
    share,
    text,
    usd_millions,
)

SHOCK = text("shock", "credit, or credit_funding.", choices=("credit", "credit_funding"))
TRIGGER = text("trigger", "The bank that fails first; a set of banks is joined with ' + '.")
NETWORK = text(
    "network",
    "Where the exposures come from: reported, or estimated from each bank's totals.",
    choices=("reported", "estimated_max_entropy", "estimated_sparse"),
)
BANK_NAME = text("name", "The bank's name.", descriptive=True)
EXPIRY = day("expiry", "The options' expiry.")

CONTAGION_RESULTS = Table(
    "contagion_results",
    "What follows the failure of each bank, or set of banks (Espinosa-Vega and Solé, 2011).",
    (DATE, SHOCK, TRIGGER),
    (
        integer("failures", "Banks brought down, the trigger not counted.", required=True, low=0),
        integer("rounds", "Rounds in which a further bank failed."),
        usd_millions("capital_lost", "The other banks' losses, each up to its capital.", low=0),
        share("capital_lost_share", "The same, over the capital of all banks."),
        usd_millions("total_loss", "The other banks' losses in full."),
        usd_millions("trigger_capital", "The trigger's own capital."),
        integer("trigger_size", "Banks in the trigger."),
        BANK_NAME,
        NETWORK,
    ),
)
CONTAGION_VULNERABILITY = Table(
    "contagion_vulnerability",
    "How each bank fares when each other bank fails in turn. NULL for a bank without capital.",
    (DATE, SHOCK, FIRM_ID),
    (
        BANK_NAME,
        usd_millions("capital", "Its capital."),
        integer("times_failed", "Triggers that bring it down."),
        share("hazard_rate", "The same, over the number of other banks."),
        share("mean_loss_share", "Share of its capital lost, averaged over the triggers."),
        share("worst_loss_share", "Share of its capital lost to the worst trigger."),
        text("worst_trigger", "The trigger that costs it most."),
        NETWORK,
    ),
)
CONTAGION_FAILURES = Table(
    "contagion_failures",
    "The path of each cascade: who fails, and in which round.",
    (DATE, SHOCK, TRIGGER, FIRM_ID),
    (integer("round", "1 is a direct hit by the trigger.", required=True, low=1), NETWORK),
)
CONTAGION_NETWORK = Table(
    "contagion_network",
    "The exposures behind the latest reported network and the latest estimated one.",
    (DATE, text("lender", "The bank that is owed."), text("borrower", "The bank that owes.")),
    (
        usd_millions("amount", "The claim.", low=0),
        number("share_of_capital", "The claim over the lender's capital.", "fraction"),
        NETWORK,
    ),
)
DEFAULT_INTENSITY_FIT = Table(
    "default_intensity_fit",
    "The self-exciting model of Giesecke and Kim (2011), fitted to the failures up to `date`.",
    (DATE,),
    (
        day("observed_from", "The first day of the sample."),
        integer("events", "Failures in the sample."),
        integer("spread_days", "Days over which each failure's time was spread, to part ties."),
        number("decay", "k: the speed of decay, per unit of intensity.", low=0),
        share("floor", "c: the share of the intensity after a failure that does not decay."),
        number("jump_share", "δ: the jump as a share of the intensity.", low=0),
        number("least_jump", "γ: the smallest jump.", "failures a year", low=0),
        number("initial_intensity", "λ0: the intensity at the start.", "failures a year"),
        number("intensity", "The intensity on `date`.", "failures a year", required=True, low=0),
        number("log_likelihood", "Of the model.", required=True),
        number("constant_log_likelihood", "Of a constant rate."),
        number("ks_statistic", "Distance of the time-changed gaps from unit exponentials."),
        share("ks_p_value", "Its p-value; a small one rejects the model."),
        number("constant_ks_p_value", "The same test of a constant rate."),
        number("forecast_mean", "Expected failures over the horizon; NULL if a path explodes."),
        integer("forecast_p50", "Their median."),
        integer("forecast_p95", "Their 95% quantile."),
        integer("forecast_p99", "Their 99% quantile."),
        text("fit_status", "ok, or what is wrong with the fit.", required=True),
    ),
)
HINDSIGHT_DEFAULT_INTENSITY = Table(
    "hindsight_default_intensity",
    "The failure rate month by month, with parameters fitted on the whole sample.",
    (DATE,),
    (
        number("intensity", "At the end of the day.", "failures a year", required=True, low=0),
        number("expected_failures", "The intensity summed over the month."),
        integer("failures", "Failures in the month."),
    ),
)
DEFAULT_FORECAST = Table(
    "default_forecast",
    "The simulated distribution of the number of failures in the year after `date`.",
    (DATE, integer("failures", "A number of failures.")),
    (
        share("probability", "Of exactly this number.", required=True),
        number("probability_at_least", "Of this number or more.", "fraction"),
    ),
)
OPTION_IPOD = Table(
    "option_ipod",
    "The risk-neutral probability of default by each expiry (Capuano, 2008).",
    (DATE, FIRM_ID, EXPIRY),
    (
        share("probability", "Of default by the expiry; not annualised."),
        share("upper_bound", "The most that the quotes allow, under any model."),
        number("barrier", "The default barrier, per share.", "quote currency", low=0),
        integer("days_to_expiry", "Calendar days."),
        integer("quotes_used", "Quotes that the density reprices."),
        integer("quotes_dropped", "Quotes on or beyond a no-arbitrage bound."),
        number("lowest_strike", "The lowest strike used, over the share price.", "fraction"),
        number("pricing_error", "The largest repricing error.", "quote currency"),
        number("risk_free_rate", "The yearly rate used.", "fraction"),
        text("fit_status", "ok, or why there is no figure.", required=True),
    ),
)
OPTION_DROPPED_QUOTES = Table(
    "option_dropped_quotes",
    "The quotes that option_ipod left out, and why.",
    (DATE, FIRM_ID, EXPIRY, number("strike", "The strike price.")),
    (number("call_price", "The quote."), text("reason", "The bound that it meets or breaks.")),
)

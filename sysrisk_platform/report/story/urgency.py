"""What a finding asks of the user."""

import pandas as pd

TO_FIX, ABSENT, NOTED = "To fix", "Absent", "Noted"
MEANINGS = {
    TO_FIX: "these look wrong, and may distort results",
    ABSENT: "results go without these until you add them",
    NOTED: "dealt with, or likely to be real",
}
DISAGREES = "score_disagrees_with_ranks"

_ABSENCES = (
    *("missing_input", "skipped", "not_clustered", "index_ends_early", "empty_report"),
    *("short_history", "too_short", "too_few_measures", "too_few_options", "assumed_rate"),
    *("no_balance_sheet", "late_first_balance_sheet", "stale_balance_sheet", "no_market_cap"),
    *("no_capital", "no_market", "no_month_fit", "no_other_firm", "no_prices"),
)
_DEALT_WITH = (
    *("price_unit_repaired", "split_repaired", "suspended", "prices_rarely_change"),
    *("fit_status", "not_converged", "untestable_pair", DISAGREES),
)
_MAY_BE_ANOTHERS = ("copied_prices", "copied_balance_sheets", "cap_unlike_price")


def doubts(findings: pd.DataFrame) -> pd.DataFrame:
    """The findings that a firm's prices or reports may be another firm's."""
    return findings[findings["check_name"].isin(_MAY_BE_ANOTHERS)]


def doubted_firms(findings: pd.DataFrame) -> set[str]:
    return set(doubts(findings)["firm_id"])


def urgency(severity: str, check_name: str) -> str:
    """A warning of a kind that is not listed here counts as one to fix."""
    if severity == "error":
        return TO_FIX
    if check_name in _ABSENCES:
        return ABSENT
    return NOTED if severity == "info" or check_name in _DEALT_WITH else TO_FIX

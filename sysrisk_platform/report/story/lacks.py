"""What would fill a section that has no data."""

from sysrisk_platform.report.rendering.blocks import Block, Lack
from sysrisk_platform.report.story.results import Results

_YEAR = "a year of daily `prices`"
_BOOKS = "`prices` with market_cap, and `balance_sheets` with liabilities"
_TWO_YEARS = "two years of daily `prices` for several firms"
_NEEDS = {
    "watch_summary": ("watch", "three months of daily `prices`, or `balance_sheets`"),
    "run_risk": ("accounts", "securities and deposits in `balance_sheets`, and yields in `macro`"),
    "failure_evidence": ("accounts", "`balance_sheets`, and failures in the year after some"),
    "monthly_measures": ("monthly", f"{_YEAR}; SRISK also needs {_BOOKS}"),
    "monthly_rankings": ("monthly", f"{_YEAR} for three firms or more"),
    "monthly_classes": ("monthly", f"{_YEAR} for several firms"),
    "weekly_indicators": ("weekly", "daily `prices`"),
    "indicator_coverage": ("weekly", "daily `prices`"),
    "weekly_clusters": ("weekly", _TWO_YEARS),
    "hindsight_clusters": ("weekly", f"{_YEAR} for several firms"),
    "clean_cds": ("", "the table `cds`"),
    "area_clusters": ("weekly", f"a country in `firms`, and {_TWO_YEARS}"),
    "red_flags": ("evidence", _BOOKS),
    "scorecard": ("evidence", _TWO_YEARS),
    "replication": ("evidence", _TWO_YEARS),
    "network_edges": ("evidence", f"{_YEAR} for two firms or more"),
    "gsib_scores": ("evidence", "the table `gsib_indicators`"),
    "gsib_weights": ("evidence", "`gsib_designations`, or is_gsib in `firms`"),
    "osii_scores": ("evidence", "the table `osii_indicators`"),
    "credit_gaps": ("macro", "over ten years of a series such as CREDIT_TO_GDP:ES in `macro`"),
    "growth_at_risk": ("macro", "over ten years of GDP and of financial conditions in `macro`"),
    "bubble_tests": ("macro", "some years of a series such as HOUSE_PRICES:ES in `macro`"),
    "spillovers": ("system", "seven months of daily `prices` for two firms or more"),
    "crisk": ("system", f"{_YEAR}, and of the series CLIMATE_FACTOR in `macro`"),
    "system_indicators": ("system", f"{_YEAR} for two firms or more"),
    "system_links": ("system", f"{_YEAR} for two firms or more; `cds` improves it"),
    "contagion_results": ("stress", "the table `capital`, with `exposures` or interbank totals"),
    "clearing_results": ("stress", "`capital`, interbank exposures or totals, and total assets"),
    "debtrank_results": ("stress", "the table `capital`, with `exposures` or interbank totals"),
    "fire_sale_results": (
        "stress",
        "`asset_exposures` and `capital`, or `balance_sheets` with loans and securities",
    ),
    "ramsi_banks": ("stress", "`balance_sheets`, and the series GDP in `macro`"),
    "ramsi_scenarios": ("stress", "the table `scenarios`, or the Federal Reserve's scenario files"),
    "ramsi_loss_fit": ("stress", "five years of quarterly loans and loan losses, and `macro`"),
    "default_intensity_fit": ("stress", "dates of failures in the table `defaults`"),
    "option_ipod": ("stress", "call prices in the table `options`"),
}


def needs(results: Results, table_name: str) -> str:
    """Backticks mark names to type."""
    group, inputs = _NEEDS[table_name]
    recorded = results.reason_for_lack(table_name)
    advice = f"This needs {inputs}."
    if group:
        advice += f" The group `{group}` of `sysrisk run` computes it."
    return f"{advice} The last run noted: {recorded}" if recorded else advice


def lack(results: Results, title: str, table_name: str) -> Lack:
    return Lack(title, needs(results, table_name))


def provided(results: Results, table_name: str, block: Block) -> Block | Lack:
    """The block, unless the table behind it is empty."""
    return block if results.has(table_name) else lack(results, block.title, table_name)

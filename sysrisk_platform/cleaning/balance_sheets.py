"""Clean balance sheets: totals completed, and dated by when they became known."""

import pandas as pd

from sysrisk_platform.findings import Finding
from sysrisk_platform.settings.platform import CleaningSettings
from sysrisk_platform.tables.clean import CLEAN_BALANCE_SHEETS


def clean_balance_sheets(
    raw: pd.DataFrame, firms: pd.DataFrame, settings: CleaningSettings
) -> tuple[pd.DataFrame, list[Finding]]:
    """The reports of the firms that have prices. Each total follows from the other two."""
    rows = raw.merge(firms[["firm_id", "report_currency"]], on="firm_id")
    assets, liabilities = rows["total_assets"], rows["total_liabilities"]
    total_equity = rows["total_equity"].fillna(assets - liabilities)
    equity = total_equity.fillna(rows["common_equity"])
    assumed = rows["period_end"] + pd.Timedelta(days=settings.publication_lag_days)
    too_early = rows["published_on"] < rows["period_end"]
    findings = [
        Finding(
            "warning",
            "published_before_period_end",
            "balance_sheets",
            f"published_on is {row.published_on:%Y-%m-%d}, before the period's end. Ignored.",
            row.firm_id,
            row.period_end,
        )
        for row in rows[too_early].itertuples()
    ]
    rows = rows.assign(
        known_on=rows["published_on"].mask(too_early).fillna(assumed),
        currency=rows["report_currency"],
        total_assets=assets.fillna(liabilities + equity),
        total_liabilities=liabilities.fillna(assets - equity),
        total_equity=total_equity,
    )
    return rows[CLEAN_BALANCE_SHEETS.column_names], findings

"""Balance sheets that results have to do without, or to use long after their time."""

import pandas as pd

from sysrisk_platform.core.findings import Finding
from sysrisk_platform.data.faults.history import month_ends, span
from sysrisk_platform.data.faults.settings import FaultSettings
from sysrisk_platform.data.market import MarketPanel
from sysrisk_platform.data.market.currency import usd_rates

_TOTALS = ["total_assets", "total_liabilities", "total_equity", "common_equity"]


def stale_reports(market: MarketPanel, settings: FaultSettings) -> list[Finding]:
    """Month ends at which a listed firm's totals are old, or its first are long overdue.

    A report that only repeats the totals of the one before does not count as new.
    """
    reports = market.clean_balance_sheets.dropna(subset=_TOTALS, how="all")
    reports = reports.sort_values(["known_on", "period_end"])
    totals = reports[_TOTALS].fillna(0)
    reports = reports[(totals != totals.groupby(reports["firm_id"]).shift()).any(axis=1)]
    reports = reports.assign(period_end=reports.groupby("firm_id")["period_end"].cummax())
    rows = _latest(market, reports)
    since = rows["period_end"].fillna(rows.groupby("firm_id")["date"].transform("min"))
    rows["age"] = (rows["date"] - since).dt.days
    is_old = rows["age"] > settings.max_report_age_days
    findings = [
        _finding(
            "stale_balance_sheet",
            f"The latest totals are up to {old['age'].max() / 365:.1f} years old "
            f"{span(old['date'])}. They are still used. Add the missing reports.",
            old,
        )
        for _, old in rows[is_old & rows["period_end"].notna()].groupby("firm_id")
    ]
    return findings + [
        _finding(
            "late_first_balance_sheet",
            f"The firm is listed without a balance sheet {span(early['date'])}, so SRISK and "
            "leverage are NULL there. Add the earlier reports.",
            early,
        )
        for _, early in rows[rows["period_end"].isna()].groupby("firm_id")
        if early["age"].max() > settings.max_report_age_days
    ]


def missing_report_rates(market: MarketPanel) -> list[Finding]:
    rows = _latest(market, market.clean_balance_sheets.sort_values("known_on"))
    rows = rows.dropna(subset="currency")
    rates = usd_rates(
        market.clean_fx, rows["date"], rows["currency"], market.settings.max_fx_age_days
    )
    return [
        _finding(
            "missing_exchange_rate",
            f"No rate for the report currency {days['currency'].iloc[0]} {span(days['date'])}, so "
            "balance-sheet amounts are NULL there. Add it to `fx`.",
            days,
        )
        for _, days in rows[pd.isna(rates)].groupby("firm_id")
    ]


def _latest(market: MarketPanel, reports: pd.DataFrame) -> pd.DataFrame:
    """The last of `reports` known at each month end, for the listed firms that have any."""
    listed = market.listed(month_ends(market)).stack()
    wanted = listed.index[listed.to_numpy(bool)].to_frame(index=False)
    wanted = wanted[wanted["firm_id"].isin(reports["firm_id"].unique())]
    return pd.merge_asof(
        wanted.astype({"date": "datetime64[ns]", "firm_id": "str"}),
        reports[["firm_id", "known_on", "period_end", "currency"]].astype(
            {"known_on": "datetime64[ns]", "firm_id": "str"}
        ),
        left_on="date",
        right_on="known_on",
        by="firm_id",
    )


def _finding(check: str, message: str, rows: pd.DataFrame) -> Finding:
    firm_id, date = rows["firm_id"].iloc[0], rows["date"].iloc[0]
    return Finding("warning", check, "balance_sheets", message, firm_id, date)

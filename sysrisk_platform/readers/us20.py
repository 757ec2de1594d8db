"""The workbook layout of Tommaso Belluzzo's SystemicRisk toolbox: a wide sheet per variable."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sysrisk_platform.errors import InputError
from sysrisk_platform.readers.files import Sheet

_PRICE_SHEETS = {"Capitalizations": ("market_cap", 1.0), "Volumes": ("traded_value", 1e-3)}
_REPORT_SHEETS = {
    "Assets": "total_assets",
    "Equity": "total_equity",
    "Separate Accounts": "separate_accounts",
}


def matches(sheets: list[Sheet]) -> bool:
    return any(sheet.name == "Shares" for sheet in sheets)


def as_input_tables(sheets: list[Sheet]) -> Iterator[Sheet]:
    by_name = {sheet.name: sheet for sheet in sheets}
    shares = by_name["Shares"]
    levels = _wide(shares)
    if (levels < 0).any(axis=None):
        levels = 100 * np.exp(levels.cumsum())
    prices = {"price": levels.iloc[:, 1:]} | {
        column: _wide(by_name[name]) * scale
        for name, (column, scale) in _PRICE_SHEETS.items()
        if name in by_name
    }
    yield _long("indexes", shares, "index_id", {"level": levels.iloc[:, :1]})
    yield _long("prices", shares, "firm_id", prices)
    yield _firms(shares, list(levels.columns[1:]), by_name.get("Groups"))
    for name, column in _REPORT_SHEETS.items():
        if sheet := by_name.get(name):
            reports = _long("balance_sheets", sheet, "firm_id", {column: _wide(sheet)})
            yield Sheet(
                reports.name, sheet.source, reports.cells.rename(columns={"date": "period_end"})
            )
    if sheet := by_name.get("CDS"):
        spreads = _wide(sheet)
        yield _long("cds", sheet, "firm_id", {"spread_bp": spreads.iloc[:, 1:]})
        rate = spreads.iloc[:, :1].set_axis(["RISK_FREE"], axis=1)
        yield _long("macro", sheet, "series_id", {"value": rate})
    if sheet := by_name.get("State Variables"):
        yield _long("macro", sheet, "series_id", {"value": _wide(sheet)})
    if sheet := by_name.get("Crises"):
        cells = sheet.cells.rename(columns=lambda header: header.replace(" ", "_"))
        yield Sheet("crises", sheet.source, cells)


def _wide(sheet: Sheet) -> pd.DataFrame:
    dates = sheet.cells.iloc[:, 0].astype("str")
    try:
        if dates.str.fullmatch(r"Q[1-4] \d{4}").all():
            quarters = pd.PeriodIndex(dates.str.slice(3) + dates.str.slice(0, 2), freq="Q")
            dates = quarters.end_time.normalize()
        values = sheet.cells.iloc[:, 1:].replace("", np.nan).astype(float)
        return values.set_axis(pd.DatetimeIndex(pd.to_datetime(dates, format="ISO8601")))
    except ValueError as error:
        raise InputError(f"{sheet.source}: {error}. Mend that cell.") from None


def _long(name: str, sheet: Sheet, id_column: str, wides: dict[str, pd.DataFrame]) -> Sheet:
    stacked = pd.DataFrame({column: wide.stack() for column, wide in wides.items()})
    return Sheet(name, sheet.source, stacked.rename_axis(["date", id_column]).reset_index())


def _firms(shares: Sheet, firm_ids: list[str], groups: Sheet | None) -> Sheet:
    firms = pd.DataFrame({"firm_id": firm_ids})
    if groups is not None:
        sectors = groups.cells["Name"].repeat(groups.cells["Count"].astype(int))
        if len(sectors) != len(firms):
            raise InputError(
                f"{groups.source}: the counts add up to {len(sectors)}, but Shares has "
                f"{len(firms)} firms. Mend the Count column."
            )
        firms["sector"] = sectors.to_numpy()
    return Sheet("firms", shares.source, firms)

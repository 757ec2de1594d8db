"""Columns of cells as text. A column holds text, one type (Parquet) or a mix (a workbook)."""

import datetime as dt
import re
import unicodedata

import pandas as pd

_SPREADSHEET_ERROR = r"#(?:n/?a.*|value!|div/0!|ref!|name\?|num!|null!|nv|wert!)|\$\$er:.*"
_NO_TEXT = rf"{_SPREADSHEET_ERROR}|null|n/a|nan|none|<na>|\\n|[-–—]+"
NO_VALUE = rf"{_NO_TEXT}|n\.?[ad]\.?|n\.?m\.?|nat|nil|missing|\.+|:|"
_PADDING = " \t\r\n\u00a0\u202f\u3000\u200b\ufeff"


class CellError(Exception):
    """A cell that cannot be read. Whoever knows the file and the column adds them."""

    def __init__(self, row: int, problem: str) -> None:
        super().__init__(problem)
        self.row = row


class AmbiguousCell(CellError):
    """A cell with two readings, which the rest of its column does not decide."""


def squeezed(header: str) -> str:
    """A header without case, spacing and punctuation: `Adj. Close` is `adjclose`."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header).casefold())


def shown(cell: object) -> str:
    """One cell as a user would type it."""
    if isinstance(cell, str):
        return cell.strip(_PADDING)
    if pd.api.types.is_scalar(cell) and pd.isna(cell):
        return ""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return cell.isoformat()[:10] if isinstance(cell, dt.date) else str(cell)


def quoted(cell: object) -> str:
    """A cell for a message: short, and without control characters."""
    text = shown(cell)
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def is_blank(text: str) -> bool:
    return re.fullmatch(NO_VALUE, text, re.IGNORECASE) is not None


def as_text(cells: pd.Series) -> pd.Series:
    """Trimmed text; an empty cell is the empty string."""
    if isinstance(cells.dtype, pd.StringDtype):
        return cells.fillna("").str.strip(_PADDING)
    return pd.Series([shown(cell) for cell in cells], cells.index, "str")


def parse_text(cells: pd.Series, is_id: bool = False) -> pd.Series:
    """Text, NaN where there is none. `NA` is text, and in an id so are `NULL` and its kin."""
    codes, distinct = as_text(cells).factorize()
    texts = pd.Series(distinct, dtype="str")
    empty = texts.str.fullmatch(f"{_SPREADSHEET_ERROR if is_id else _NO_TEXT}|", case=False)
    # Our own exports put an apostrophe before formulas; Excel users write ="007" to keep zeros.
    texts = texts.str.replace(r'^="([\w.]*)"$', r"\1", regex=True)
    texts = texts.str.replace(r"^'([=+\-@\t\r])", r"\1", regex=True)
    return texts.mask(empty).take(codes).set_axis(cells.index)


_FLAGS = dict.fromkeys(("true", "t", "yes", "y", "1", "1.0", "x", "wahr", "vrai"), True)
_FLAGS |= dict.fromkeys(("false", "f", "no", "n", "0", "0.0", "falsch", "faux"), False)


def parse_flags(cells: pd.Series) -> pd.Series:
    text = as_text(cells)
    flags = text.str.lower().map(_FLAGS)
    refuse_first(
        text, flags.isna() & ~text.str.fullmatch(NO_VALUE, case=False), "Write true or false."
    )
    return flags.astype("boolean")


def refuse_first(cells: pd.Series, is_bad: pd.Series, remedy: str) -> None:
    if is_bad.any():
        bad = cells[is_bad]
        raise CellError(bad.index[0], f"cannot read {quoted(bad.iloc[0])}. {remedy}")

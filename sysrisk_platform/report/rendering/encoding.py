"""Data as JavaScript. A page opened from disk may load scripts, but may not fetch files."""

import base64
import dataclasses
import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from sysrisk_platform.report.rendering.blocks import Block

_FEWEST_FOR_RUNS = 8


def data_script(name: str, content: object) -> str:
    """The script that hands `content` to web/js/data.js. It is safe inside a <script> element."""
    text = json.dumps([name, content], default=_plain, separators=(",", ":"), allow_nan=False)
    return "(self.monitorData ??= []).push(" + text.replace("<", "\\u003c") + ");\n"


def compact(rows: pd.DataFrame) -> pd.DataFrame:
    """Seven digits are enough for the long weekly histories, and halve their size."""
    return rows.astype(dict.fromkeys(rows.select_dtypes("number").columns, "float32"))


class Grouped:
    """A frame's rows for any values of one column, ready for `data_script`."""

    def __init__(self, frame: pd.DataFrame, by: str | pd.Series) -> None:
        self._positions = frame.groupby(by).indices
        self._columns = _arrays(frame)

    def __contains__(self, key: object) -> bool:
        return key in self._positions

    def packed(self, keys: Sequence[object]) -> object:
        at = self._at(keys)
        return _packed({name: values[at] for name, values in self._columns.items()})

    def values(self, column: str, keys: Sequence[object]) -> list[Any]:
        return self._columns[column][self._at(keys)].tolist() if column in self._columns else []

    def _at(self, keys: Sequence[object]) -> np.ndarray:
        found = [self._positions[key] for key in keys if key in self._positions]
        return np.concatenate(found) if found else np.empty(0, int)


class ByFirm(Grouped):
    """A frame's rows for any firm, without its id."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self._positions = frame.groupby("firm_id").indices
        self._columns = _arrays(frame.drop(columns="firm_id"))

    def __getitem__(self, firm_id: str) -> object:
        return self.packed([firm_id])


def _plain(value: Any) -> object:
    if isinstance(value, pd.DataFrame):
        return _packed(_arrays(value))
    if isinstance(value, Block) and isinstance(value.rows, pd.DataFrame):
        return vars(value) | {"rows": _packed(_arrays(value.rows, value.keys))}
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    if dataclasses.is_dataclass(value):
        return vars(value)
    return value.item()


def _arrays(frame: pd.DataFrame, names: Sequence[str] | None = None) -> dict[str, np.ndarray]:
    def array(column: pd.Series) -> np.ndarray:
        if column.dtype.kind == "M":
            return column.to_numpy("datetime64[D]")
        if column.dtype.kind in "fiu":
            return column.to_numpy("<f4" if column.dtype == np.float32 else "<f8", na_value=np.nan)
        if isinstance(column.dtype, pd.StringDtype):
            # One object for each text, and not for each of a million rows.
            codes, texts = column.factorize()
            return np.append(texts.to_numpy(object), np.array([None]))[codes]
        return column.to_numpy(object, na_value=None)

    return {name: array(frame[name]) for name in (frame.columns if names is None else names)}


def _packed(columns: dict[str, np.ndarray]) -> object:
    return {"$columns": {name: _column(values) for name, values in columns.items()}}


def _column(values: np.ndarray) -> object:
    """A column that mostly repeats its last value travels as its runs."""
    if len(values) < _FEWEST_FOR_RUNS:
        return _values(values)
    bits = values if values.dtype == object else values.view(f"u{values.itemsize}")
    starts = (bits[1:] != bits[:-1]).nonzero()[0] + 1
    if 3 * len(starts) > len(values):
        return _values(values)
    ends = [*starts.tolist(), len(values)]
    return {"ends": ends, "of": _values(values[[0, *ends[:-1]]])}


def _values(values: np.ndarray) -> object:
    """Numbers travel as their bytes: exact, and far quicker to write than their digits."""
    if values.dtype == object:
        return values.tolist()
    is_days = values.dtype.kind == "M"
    if is_days:
        values = np.where(np.isnat(values), np.nan, values.view(np.int64)).astype("<f4")
    text = base64.b64encode(values.tobytes()).decode()
    return {"width": values.itemsize, "days" if is_days else "numbers": text}

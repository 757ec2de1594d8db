"""Frames as text for a terminal."""

import re

import pandas as pd

SIMULATED_NOTICE = "SIMULATED DATA: these are not real firms."

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def plain(text: object) -> str:
    """Users' text without the characters that would steer a terminal."""
    return _CONTROL_CHARACTERS.sub(" ", str(text))


def as_text(frame: pd.DataFrame) -> str:
    """Aligned columns: text to the left, numbers to the right. No value is cut short."""
    columns = []
    for name in frame.columns:
        cells = [plain(name), *map(_cell, frame[name])]
        width = max(map(len, cells))
        align = str.rjust if pd.api.types.is_numeric_dtype(frame[name]) else str.ljust
        columns.append([align(cell, width) for cell in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def _cell(value: object) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return plain(value)

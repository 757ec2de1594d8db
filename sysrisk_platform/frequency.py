"""How often a series is observed."""

import numpy as np
import pandas as pd

_UP_TO_DAYS = {"daily": 4, "weekly": 10, "monthly": 45, "quarterly": 120, "half-yearly": 240}
_FEWEST_DATES = 3


def frequency_of(dates: pd.Series) -> str | None:
    """From the median gap between distinct dates; None if they are too few to tell."""
    days = np.sort(np.asarray(dates.unique(), "datetime64[D]")).astype(int)
    if len(days) < _FEWEST_DATES:
        return None
    gap = np.median(np.diff(days))
    return next((name for name, most in _UP_TO_DAYS.items() if gap <= most), "yearly")

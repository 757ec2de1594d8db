"""An index that does not describe the firms that are measured against it."""

import numpy as np
import pandas as pd

from sysrisk_platform.faults.history import KEPT, day_list, span
from sysrisk_platform.findings import Finding
from sysrisk_platform.market import BUILT_INDEX, MarketPanel
from sysrisk_platform.market.panel import WORLD, WORLD_BANKS
from sysrisk_platform.settings.faults import FaultSettings

_YEAR = 250
_FEWEST_DAYS = 60
_LONGEST_SHIFT = 30
_CLEARLY_BETTER = 0.3
_LARGEST_MOVE = np.log(2)


def index_faults(
    market: MarketPanel, returns: pd.DataFrame, settings: FaultSettings
) -> list[Finding]:
    """A national index is compared with its firms; WORLD, WORLD_BANKS or a lone index with all."""
    levels = market.log_indexes.drop(columns=BUILT_INDEX, errors="ignore")
    # A price that seldom moves says nothing about the index.
    is_liquid = (returns == 0).sum() < 0.3 * returns.count()
    findings = []
    for name, level in levels.items():
        serves_all = name in (WORLD, WORLD_BANKS) or levels.shape[1] == 1
        is_member = (market.attributes["national_index"] == name) | serves_all
        moves = level.dropna().diff()
        findings += _jumps(name, moves)
        if is_member.any():
            firms = returns.loc[:, is_member & is_liquid].clip(-0.1, 0.1).mean(axis=1)
            findings += _unlike_firms(name, moves, firms.dropna(), settings)
            findings += _early_end(name, level, firms.dropna(), market.settings.max_price_age_days)
    return findings


def _unlike_firms(
    name: str, moves: pd.Series, firms: pd.Series, settings: FaultSettings
) -> list[Finding]:
    pairs = pd.concat([moves.clip(-0.1, 0.1), firms], axis=1, join="inner").dropna()
    if len(pairs) < _FEWEST_DAYS:
        return []
    bad_days, correlations, shifts = [], [], []
    for rows in np.array_split(np.arange(len(pairs)), max(len(pairs) // _YEAR, 1)):
        index, mean = (pairs.to_numpy(float)[rows] - pairs.to_numpy(float)[rows].mean(axis=0)).T
        scale = max(np.linalg.norm(index) * np.linalg.norm(mean), 1e-300)
        by_shift = np.correlate(np.pad(index, _LONGEST_SHIFT), mean) / scale
        same_day, best = by_shift[_LONGEST_SHIFT], by_shift.max()
        # The best of many shifts looks good by chance in a short sample.
        is_shifted = best > max(same_day + _CLEARLY_BETTER, 5 / np.sqrt(len(rows)))
        if is_shifted or same_day < settings.min_index_correlation:
            bad_days.append(rows)
            correlations.append(same_day)
            shifts += [int(by_shift.argmax()) - _LONGEST_SHIFT] * bool(is_shifted)
    if not bad_days:
        return []
    days = pairs.index[np.concatenate(bad_days)]
    message = (
        f"{name} does not move with its firms {span(days)}: the correlation of daily returns is "
        f"{np.mean(correlations):.2f}. {_shifted(shifts)}{KEPT} Betas, MES and SRISK against it "
        "will read too low. Check its dates."
    )
    return [_finding("index_unlike_firms", message, days[0])]


def _shifted(shifts: list[int]) -> str:
    if not shifts:
        return ""
    days = "1 trading day" if abs(shifts[0]) == 1 else f"{abs(shifts[0])} trading days"
    lately = "" if len(set(shifts)) == 1 else " at first, and drift"
    return f"Its dates look {days} {'late' if shifts[0] > 0 else 'early'}{lately}. "


def _early_end(name: str, level: pd.Series, firms: pd.Series, max_age: int) -> list[Finding]:
    last = level.last_valid_index()
    if last is None or (firms.index > last).sum() <= max_age:
        return []
    message = (
        f"{name} ends on {last:%Y-%m-%d}, and its firms' prices on {firms.index[-1]:%Y-%m-%d}. "
        "Later returns cannot be paired with it. Add its later levels."
    )
    return [_finding("index_ends_early", message, last)]


def _jumps(name: str, moves: pd.Series) -> list[Finding]:
    days = moves.index[moves.abs() > _LARGEST_MOVE]
    if days.empty:
        return []
    message = f"{name} more than doubles or halves on {day_list(days)}. {KEPT} Was it rebased?"
    return [_finding("index_jump", message, days[0])]


def _finding(check: str, message: str, date: pd.Timestamp) -> Finding:
    return Finding("warning", check, "indexes", message, None, date)

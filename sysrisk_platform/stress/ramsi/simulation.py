"""Takes the banks through the macro paths, quarter by quarter."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from sysrisk_platform.core.arrays import Flags, Floats, Integers
from sysrisk_platform.core.errors import InputError
from sysrisk_platform.core.settings import Settings
from sysrisk_platform.stress.ramsi import funding
from sysrisk_platform.stress.ramsi.banks import Banks
from sysrisk_platform.stress.ramsi.earnings import Earnings
from sysrisk_platform.stress.ramsi.economy import economy_of
from sysrisk_platform.stress.ramsi.feedback import Failures
from sysrisk_platform.stress.ramsi.ledger import FIRST_ROUND, Ledger
from sysrisk_platform.stress.ramsi.macro import MacroPaths
from sysrisk_platform.stress.ramsi.settings import (
    RATINGS,
    RamsiFundingSettings,
    RamsiIncomeSettings,
    RamsiSettings,
)

# Banks times paths. The books of so many stay in the processor's cache.
_CELLS_PER_BLOCK = 60_000


@dataclass(frozen=True)
class BankPaths:
    """The outcome on every path. Quarters count from 0, the start.

    `capital_ratios` is (1 + quarters, banks, paths), and 0 once a bank has failed. `system_assets`
    is (1 + quarters, paths) and `balance_gaps` (1 + quarters,). `failed_in` (0 for a survivor),
    `was_closed`, the final `capital` and each channel of `losses` are (paths, banks).
    A bank that starts insolvent is wound up in quarter 1.
    """

    capital_ratios: np.ndarray
    system_assets: Floats
    balance_gaps: Floats
    failed_in: Integers
    was_closed: Flags
    capital: Floats
    losses: dict[str, Floats]
    first_points: Floats
    first_ratings: list[str]


def without_and_with_feedback(
    banks: Banks,
    macro: MacroPaths,
    settings: Settings | None = None,
    map_over: Callable[..., Iterable[BankPaths]] = map,
) -> tuple[BankPaths, BankPaths]:
    """Both runs, with losses that can be compared.

    A failed bank books nothing more, so feedback that brings it down early would seem to spare it
    the rest of the slump. Such a bank keeps the first-round losses of the run without feedback.
    """
    blocks = macro.in_blocks(_CELLS_PER_BLOCK // max(len(banks.ids), 1))
    tasks = [(block, feedback) for feedback in (False, True) for block in blocks]
    runs = list(map_over(partial(_simulate_block, banks, settings), tasks))
    alone, spread = _joined(runs[: len(blocks)]), _joined(runs[len(blocks) :])
    is_early = spread.failed_in != alone.failed_in
    kept = {
        name: np.where(is_early, alone.losses[name], spread.losses[name]) for name in FIRST_ROUND
    }
    return alone, replace(spread, losses=spread.losses | kept)


def _simulate_block(
    banks: Banks, settings: Settings | None, task: tuple[MacroPaths, bool]
) -> BankPaths:
    return simulate_banks(banks, task[0], settings, task[1])


def _joined(runs: list[BankPaths]) -> BankPaths:
    first = runs[0]
    return replace(
        first,
        capital_ratios=np.concatenate([run.capital_ratios for run in runs], axis=2),
        system_assets=np.hstack([run.system_assets for run in runs]),
        balance_gaps=np.max([run.balance_gaps for run in runs], axis=0),
        failed_in=np.vstack([run.failed_in for run in runs]),
        was_closed=np.vstack([run.was_closed for run in runs]),
        capital=np.vstack([run.capital for run in runs]),
        losses={name: np.vstack([run.losses[name] for run in runs]) for name in first.losses},
    )


def simulate_banks(
    banks: Banks, macro: MacroPaths, settings: Settings | None = None, feedback: bool = True
) -> BankPaths:
    """Nothing here is random, so runs with and without `feedback` differ by the feedback alone."""
    settings = settings or Settings()
    model, income = settings[RamsiFundingSettings], settings[RamsiIncomeSettings]
    if unknown := [bank for bank in settings[RamsiSettings].fail_first if bank not in banks.ids]:
        raise InputError(f"ramsi.fail_first names {unknown[0]}, which is not one of the banks.")
    forced = banks.ids.isin(settings[RamsiSettings].fail_first) | banks.is_insolvent
    economy = economy_of(macro, settings, banks.equations)
    paths, dates = economy.stress.shape
    ledger = Ledger(banks, paths)

    yearly_return = np.full(ledger.holdings.shape, income.return_on_assets)
    index = funding.rating_index(ledger, yearly_return, economy.gdp_gap[:, 0], model)
    spread = funding.funding_spread(index, model)
    points = funding.standing_points(ledger, spread, economy, 0, model)
    points += funding.exposed_points(banks.capital_ratio, yearly_return, np.zeros(1), model)
    first_points, first_ratings = points[0], np.searchsorted(model.rating_cutoffs, index[0])
    earnings = Earnings(ledger, economy, spread[0], settings)
    failures = Failures(ledger, model, feedback)

    ratios = np.empty((dates, len(banks.ids), paths), np.float32)
    system_assets, gaps = np.empty((dates, paths)), np.zeros(dates)
    failed_in, was_closed = np.zeros(points.shape, np.int64), np.zeros(points.shape, bool)
    for quarter in range(dates):
        if quarter:
            size = ledger.risk_weighted / banks.risk_density
            profit = earnings.book(quarter, spread, (points >= model.closure_points).astype(float))
            yearly_return += profit / size - yearly_return / 4
            index = funding.rating_index(ledger, yearly_return, economy.gdp_gap[:, quarter], model)
            spread = funding.funding_spread(index, model)
            standing = funding.standing_points(ledger, spread, economy, quarter, model)
            points = failures.settle(standing, profit, economy.stress[:, quarter], forced)
            failed_in[~ledger.alive & (failed_in == 0)] = quarter
            ledger.reinvest(np.where(points < model.closure_points, income.max_growth, 0.0))
        is_open = ledger.alive & ~banks.is_insolvent
        was_closed |= (points >= model.closure_points) | ~is_open
        ratios[quarter] = np.where(is_open, ledger.capital / ledger.risk_weighted, 0).T
        system_assets[quarter] = (is_open * ledger.assets).sum(axis=1)
        gaps[quarter] = ledger.balance_gap()
    return BankPaths(
        capital_ratios=ratios,
        system_assets=system_assets,
        balance_gaps=gaps,
        failed_in=failed_in,
        was_closed=was_closed,
        capital=ledger.capital * ledger.alive,
        losses=ledger.losses,
        first_points=first_points,
        first_ratings=[RATINGS[rating] for rating in first_ratings],
    )

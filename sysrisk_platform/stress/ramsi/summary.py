"""Runs the model with and without feedback, and sums the paths up as tables."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd

from sysrisk_platform.core.settings import Settings
from sysrisk_platform.stress.ramsi import settings as sections
from sysrisk_platform.stress.ramsi.banks import Banks
from sysrisk_platform.stress.ramsi.estimation.equations import Equations
from sysrisk_platform.stress.ramsi.macro import START, MacroPaths
from sysrisk_platform.stress.ramsi.simulation import BankPaths, without_and_with_feedback
from sysrisk_platform.stress.ramsi.tables import PERCENTILES

COEFFICIENT_SECTIONS = (
    sections.RamsiMacroSettings,
    sections.RamsiAssetSettings,
    sections.RamsiIncomeSettings,
    sections.RamsiFundingSettings,
)
_PUBLISHED = ("failure_points", "bankruptcy_cost")


@dataclass(frozen=True)
class StressTest:
    """Each frame holds the rows of the table `ramsi_<field>`, without date and system."""

    banks: pd.DataFrame
    capital: pd.DataFrame
    system: pd.DataFrame
    losses: pd.DataFrame
    bank_losses: pd.DataFrame
    macro: pd.DataFrame
    coefficients: pd.DataFrame


def stress_test(
    banks: Banks,
    macro: MacroPaths,
    settings: Settings | None = None,
    map_over: Callable[..., Iterable[BankPaths]] = map,
) -> StressTest:
    """The distributions with and without feedback, over the same macro paths."""
    settings = settings or Settings()
    parts: dict[str, list[pd.DataFrame]] = {}
    runs = without_and_with_feedback(banks, macro, settings, map_over)
    for feedback, run in zip((False, True), runs, strict=True):
        for name, rows in _frames(banks, run).items():
            parts.setdefault(name, []).append(rows.assign(feedback=feedback))
    equations = banks.equations or Equations()
    columns = ["module", "name", "value", "origin"]
    return StressTest(
        **{name: pd.concat(rows, ignore_index=True) for name, rows in parts.items()},
        macro=pd.concat(_macro_rows(macro), ignore_index=True),
        coefficients=pd.DataFrame(_coefficients(macro, settings, equations), columns=columns),
    )


def _distribution(values: np.ndarray) -> pd.DataFrame:
    """One row for each row of (rows, paths)."""
    quantiles = np.percentile(np.sort(values, axis=1), PERCENTILES, axis=1).T.astype(float)
    frame = pd.DataFrame(quantiles, columns=[f"p{p:02d}" for p in PERCENTILES])
    return frame.assign(mean=values.mean(axis=1, dtype=float))


def _frames(banks: Banks, run: BankPaths) -> dict[str, pd.DataFrame]:
    dates, size, paths = run.capital_ratios.shape
    quarters = np.arange(dates)
    failed = [(run.failed_in > 0) & (run.failed_in <= quarter) for quarter in quarters]
    failed = [by_now | banks.is_insolvent for by_now in failed]
    book = banks.capital if banks.book_capital is None else banks.book_capital
    capital = np.where(banks.is_insolvent, np.nan, banks.capital)
    chances = np.array([by_now.mean(axis=0) for by_now in failed])
    totals = np.array([losses.sum(axis=1) for losses in run.losses.values()])
    means = np.array([losses.mean(axis=0) for losses in run.losses.values()])
    per_bank = {
        "firm_id": banks.ids,
        "failure_probability": chances[-1],
        "standard_error": np.sqrt(chances[-1] * (1 - chances[-1]) / paths),
        "closure_probability": run.was_closed.mean(axis=0),
        "total_assets": banks.assets,
        "capital": banks.capital,
        "capital_ratio": banks.capital_ratio,
        "danger_points": run.first_points,
        "rating": run.first_ratings,
        "assumed": banks.assumed,
        "status": np.where(banks.is_insolvent, "failed", "open"),
        "book_capital": book,
        "capital_basis": np.where(banks.capital < book, "market", "book"),
        "funded_as": banks.kinds,
        "wholesale_share": 1 - banks.deposits / (banks.assets - banks.capital),
    }
    per_channel = {
        "channel": list(run.losses),
        "mean_loss": totals.mean(axis=1),
        "p95_loss": np.percentile(totals, 95, axis=1),
        "p99_loss": np.percentile(totals, 99, axis=1),
        "share_of_capital": totals.mean(axis=1) / (np.nansum(capital) or np.nan),
    }
    per_bank_and_channel = {
        "firm_id": np.tile(banks.ids, len(means)),
        "channel": np.repeat(list(run.losses), size),
        "mean_loss": means.ravel(),
        "share_of_capital": (means / capital).ravel(),
    }
    return {
        "banks": pd.DataFrame(per_bank),
        "capital": _distribution(run.capital_ratios.reshape(-1, paths)).assign(
            firm_id=np.tile(banks.ids, dates),
            quarter=quarters.repeat(size),
            failure_probability=chances.ravel(),
        ),
        "system": _distribution(run.system_assets / banks.assets.sum()).assign(
            quarter=quarters,
            starting_assets=banks.assets.sum(),
            mean_failures=chances.sum(axis=1),
            any_failure_probability=[by_now.any(axis=1).mean() for by_now in failed],
            balance_gap=run.balance_gaps,
        ),
        "losses": pd.DataFrame(per_channel),
        "bank_losses": pd.DataFrame(per_bank_and_channel),
    }


def _macro_rows(macro: MacroPaths) -> Iterator[pd.DataFrame]:
    for name, values in macro.values.items():
        if name in macro.estimated or macro.supplied[name].any():
            shown = np.exp(values) if name == "volatility" else values
            rows = _distribution(shown[:, START:].T)
            supplied = np.append(False, macro.supplied[name])
            yield rows.assign(variable=name, quarter=rows.index, is_supplied=supplied)


def _coefficients(
    macro: MacroPaths, settings: Settings, equations: Equations
) -> Iterator[tuple[str, str, float, str]]:
    if macro.var is not None:
        lagged = [f"{name} lag {lag}" for lag in (1, 2) for name in macro.estimated]
        for column, name in enumerate(macro.estimated):
            figures = dict(
                zip(["constant", *lagged], macro.var.coefficients[:, column], strict=True)
            )
            figures["mean"] = macro.var.means[column]
            figures["shock deviation"] = np.sqrt(macro.var.shock_covariance[column, column])
            for term, value in figures.items():
                yield "var", f"{name}: {term}", float(value), "estimated"
    for name, value in equations.losses.coefficients() if equations.losses else ():
        yield "loan_losses", name, value, "estimated"
    for name, value in asdict(equations.margin).items() if equations.margin else ():
        yield "net_interest", name, value, "estimated"
    estimated = equations.income_used(settings)
    for section in COEFFICIENT_SECTIONS:
        defaults = section().model_dump()
        for name, value in settings[section].model_dump().items():
            origin = "published" if name in _PUBLISHED and value == defaults[name] else "assumed"
            if name in estimated:
                value, origin = estimated[name], "estimated"
            is_list = isinstance(value, list)
            for position, item in enumerate(value if is_list else [value]):
                if not isinstance(item, str):
                    label = f"{name}[{position}]" if is_list else name
                    yield section.section, label, float(item), origin

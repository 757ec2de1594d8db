"""From the table `macro` and the user's scenario to simulated paths."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from sysrisk_platform.core.arrays import Flags, Floats
from sysrisk_platform.core.errors import NotEnoughData
from sysrisk_platform.core.settings import Settings
from sysrisk_platform.core.settings.general import GeneralSettings
from sysrisk_platform.data.inputs.stress.tables import FED_PREFIX
from sysrisk_platform.numerics.smoothing import decayed_sums
from sysrisk_platform.numerics.var import BayesianVar, fit_var
from sysrisk_platform.stress.ramsi.settings import RamsiMacroSettings, RamsiSettings

# Each role, and the average that stands in where it has no series. Volatility is in logs.
ROLES = {
    "gdp_growth": 0.02,
    "short_rate": np.nan,
    "long_rate": np.nan,
    "unemployment": 0.06,
    "house_price_growth": 0.03,
    "volatility": float(np.log(18)),
}
_PROPERTY = "commercial_property_growth"  # A role only where it has a series.
START = 3  # The column of quarter 0. Those before it are history, for four-quarter growth.
_MOST_QUARTERS_BEHIND = 2
_UNEMPLOYMENT_MEMORY = 0.95


@dataclass(frozen=True)
class MacroPaths:
    """`values[name]` is (paths, 4 + quarters), and `averages[name]` its level in normal times.

    Rates and growth are yearly fractions; volatility is in logs. `supplied[name]` (quarters,) marks
    what the user's path fixed. `estimated` names the VAR's variables; `notes` say what is lacking.
    `history` is their past.
    """

    values: dict[str, Floats]
    averages: dict[str, float]
    supplied: dict[str, Flags]
    estimated: list[str]
    var: BayesianVar | None
    notes: list[str]
    history: pd.DataFrame = field(default_factory=pd.DataFrame)

    def with_past(self, quarters: int) -> dict[str, Floats]:
        """The VAR's variables from so many quarters before quarter 0."""
        paths = {name: self.values[name][:, START + 1 :] for name in self.history}
        return {
            name: np.hstack([np.tile(self.history[name].iloc[-quarters - 1 :], (len(v), 1)), v])
            for name, v in paths.items()
        }

    def gap(self, name: str) -> Floats:
        return self.values[name] - self.averages[name]

    def in_blocks(self, most_paths: int) -> list["MacroPaths"]:
        """The same paths, in blocks of about one size."""
        paths = len(next(iter(self.values.values())))
        blocks = np.array_split(np.arange(paths), -(-paths // max(most_paths, 1)))
        return [
            replace(self, values={name: each[block] for name, each in self.values.items()})
            for block in blocks
        ]


def simulate_macro(
    macro: pd.DataFrame,
    date: pd.Timestamp | None = None,
    settings: Settings | None = None,
    scenario: pd.DataFrame | None = None,
) -> MacroPaths:
    """Paths from rows of date, series_id and value, and known_on if there is one.

    Only quarters that had ended and figures that were known by `date` count. A role without a
    series or a path follows GDP or the short rate; those two and volatility stay at their average.
    `scenario` has a row for each quarter and a column for each role. The settings' paths win.
    """
    settings = settings or Settings()
    run, model = settings[RamsiSettings], settings[RamsiMacroSettings]
    general = settings[GeneralSettings]
    history, notes = _history(macro, date, model)
    names = list(dict.fromkeys([*ROLES, *history.columns]))
    fixed = pd.DataFrame() if scenario is None else scenario.reset_index(drop=True)
    given = fixed.reindex(index=range(run.quarters), columns=names).astype(float)
    given["volatility"] = np.log(given["volatility"])
    for role in ROLES:
        path = getattr(run, f"{role}_path")[: run.quarters]
        given.iloc[: len(path), names.index(role)] = np.log(path) if role == "volatility" else path
    if history.empty and given.isna().all(axis=None):
        raise NotEnoughData(
            f"Needs {model.min_quarters} quarters of GDP, RISK_FREE or VIX in the table macro, "
            "or a scenario such as the setting ramsi.gdp_growth_path."
        )
    averages = ROLES | {"short_rate": general.risk_free_rate} | history.mean().to_dict()
    shape = (run.paths, START + 1 + run.quarters)
    values, var = {name: np.full(shape, averages[name]) for name in names}, None
    if not history.empty:
        halved = [0.5 if name.endswith("_growth") else 1 for name in history]
        var = fit_var(history, model.tightness, model.prior_persistence * np.array(halved))
        rng = np.random.default_rng(general.seed)
        drawn = var.simulate(run.paths, run.quarters, rng, given[history.columns].to_numpy())
        for position, name in enumerate(history):
            values[name][:, : START + 1] = history[name].iloc[-START - 1 :]
            values[name][:, START + 1 :] = drawn[..., position]
    supplied = {name: given[name].notna().to_numpy() for name in names}
    for name in names:
        if name not in history:
            if name == "long_rate":
                averages[name] = averages["short_rate"] + model.term_premium
            values[name] = averages[name] + _stand_in(name, values, averages, model)
        future = values[name][:, START + 1 :]
        if name in ("short_rate", "long_rate", "unemployment"):
            future.clip(0 if name == "unemployment" else model.lowest_rate, out=future)
        future[:, supplied[name]] = given[name].dropna()
    return MacroPaths(values, averages, supplied, list(history.columns), var, notes, history)


def macro_history(
    macro: pd.DataFrame, date: pd.Timestamp | None = None, settings: Settings | None = None
) -> pd.DataFrame:
    """The variables that `simulate_macro` estimates on, by quarter."""
    return _history(macro, date, (settings or Settings())[RamsiMacroSettings])[0]


def series_ids(macro: pd.DataFrame, model: RamsiMacroSettings) -> dict[str, str]:
    """By role. Where a setting names no other, the history of the Fed's scenarios comes first."""
    present, usual, ids = set(macro["series_id"].unique()), RamsiMacroSettings(), {}
    for role in (*ROLES, _PROPERTY):
        named = getattr(model, f"{role}_series")
        is_feds = named == getattr(usual, f"{role}_series") and FED_PREFIX + named in present
        ids[role] = FED_PREFIX + named if is_feds else named
    return {role: name for role, name in ids.items() if role in ROLES or name in present}


def _stand_in(
    name: str, values: dict[str, Floats], averages: dict[str, float], model: RamsiMacroSettings
) -> Floats:
    """The gap from its average of a role without a series. ROLES puts each after its source."""
    source = "short_rate" if name == "long_rate" else "gdp_growth"
    gap = values[source] - averages[source]
    if name == "long_rate":
        return gap / 2
    if name == "unemployment":
        return decayed_sums(model.unemployment_per_gdp / 4 * gap, _UNEMPLOYMENT_MEMORY)
    return gap * (model.house_prices_per_gdp if name == "house_price_growth" else 0)


def _history(
    macro: pd.DataFrame, date: pd.Timestamp | None, model: RamsiMacroSettings
) -> tuple[pd.DataFrame, list[str]]:
    """The usable variables over the quarters that they share, and why the others are left out."""
    if date is not None:
        ended = macro["date"] < (date + pd.Timedelta(days=4)).to_period("Q").start_time
        macro = macro[ended & (macro.get("known_on", macro["date"]) <= date)]
    wanted = series_ids(macro, model)
    wanted |= {series: series for series in model.other_series if series not in wanted.values()}
    usable, absent, notes = {}, [], []
    for name, series_id in wanted.items():
        rows = macro[macro["series_id"] == series_id].dropna(subset="value")
        if rows.empty:
            absent += [series_id] if series_id else []
            continue
        try:
            usable[name] = _quarterly(name, rows, model.min_quarters)
        except NotEnoughData as lack:
            notes.append(f"The series {series_id} is left out: {lack}.")
    latest = max((series.index[-1] for series in usable.values()), default=None)
    history = pd.DataFrame(index=pd.PeriodIndex([], freq="Q"))
    for name, series in usable.items():
        joined = pd.concat([history, series.rename(name)], axis=1).dropna()
        is_behind = series.index[-1] + _MOST_QUARTERS_BEHIND < latest
        if is_behind or len(joined) < model.min_quarters or (joined.nunique() < 2).any():
            notes.append(
                f"The series {wanted[name]} is left out: it ends in {series.index[-1]}, and is "
                "constant, or shares too few recent quarters with the others."
            )
        else:
            history = joined
    if absent:
        notes.append(f"It runs without {', '.join(absent)}, which the table macro could supply.")
    if date is not None and len(history) and history.index[-1] + 4 < date.to_period("Q"):
        notes.append(f"The macro series end in {history.index[-1]}; the paths start from there.")
    return history, notes


def _quarterly(name: str, rows: pd.DataFrame, min_quarters: int) -> pd.Series:
    """The variable over its last unbroken run of quarters."""
    means = rows["value"].groupby(rows["date"].dt.to_period("Q")).mean()
    breaks = np.flatnonzero(np.diff(means.index.asi8) > 1)
    means = means.iloc[breaks[-1] + 1 :] if len(breaks) else means
    is_growth = name in (*ROLES, _PROPERTY) and name.endswith("_growth")
    if is_growth or name == "volatility":
        if (means <= 0).any():
            raise NotEnoughData("it must be a level above 0, not a rate of change")
        means = 4 * np.log(means).diff().iloc[1:] if is_growth else np.log(means)
        if is_growth and means.abs().median() > 0.5:
            raise NotEnoughData("it moves too much to be a level. Give the level, not its growth")
    elif name in ROLES and means.abs().max() >= 1:
        raise NotEnoughData("it seems to be in percent. Give it as a fraction")
    if len(means) < min_quarters:
        raise NotEnoughData(f"it gives {len(means)} quarters in a row, and needs {min_quarters}")
    return means

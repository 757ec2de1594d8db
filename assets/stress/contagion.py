"""Interbank contagion: cascades, clearing and DebtRank, on one network."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd

from assets.machinery.horizons import last_date_of
from assets.machinery.step import Output, StepRun, step
from assets.stress.accounts import NAME_TABLES, read_names
from assets.stress.amounts import in_usd_only
from sysrisk_platform.core.errors import NotEnoughData
from sysrisk_platform.core.findings import Finding
from sysrisk_platform.core.tables import Table
from sysrisk_platform.data.cleaning import tables as clean
from sysrisk_platform.data.cleaning.settings import CleaningSettings
from sysrisk_platform.data.inputs import tables as inputs
from sysrisk_platform.stress.clearing.rows import clearing_rows
from sysrisk_platform.stress.clearing.settings import ClearingSettings
from sysrisk_platform.stress.clearing.sizes import total_assets
from sysrisk_platform.stress.clearing.tables import CLEARING_BANKS, CLEARING_RESULTS
from sysrisk_platform.stress.contagion.currency import in_one_currency
from sysrisk_platform.stress.contagion.network import Network
from sysrisk_platform.stress.contagion.reported import Notes, networks_by_date
from sysrisk_platform.stress.contagion.rows import NEEDS_NETWORK, contagion_tables
from sysrisk_platform.stress.contagion.settings import ContagionSettings
from sysrisk_platform.stress.contagion.tables import (
    CONTAGION_FAILURES,
    CONTAGION_NETWORK,
    CONTAGION_RESULTS,
    CONTAGION_VULNERABILITY,
)
from sysrisk_platform.stress.debtrank.rows import debtrank_rows
from sysrisk_platform.stress.debtrank.settings import DebtRankSettings
from sysrisk_platform.stress.debtrank.tables import DEBTRANK_RESULTS

_CONTAGION_TABLES = (
    CONTAGION_RESULTS,
    CONTAGION_VULNERABILITY,
    CONTAGION_FAILURES,
    CONTAGION_NETWORK,
)
_READS = (inputs.RAW_EXPOSURES, inputs.RAW_CAPITAL, *NAME_TABLES, clean.CLEAN_FX)
_HORIZONS = dict.fromkeys([clean.CLEAN_FX, clean.CLEAN_BALANCE_SHEETS], last_date_of(*_READS[:2]))


@dataclass(frozen=True)
class _Interbank:
    """The inputs in one currency on each date. That is USD, except on the `foreign` dates."""

    exposures: pd.DataFrame
    capital: pd.DataFrame
    names: pd.Series
    foreign: list[pd.Timestamp]
    findings: list[Finding]


@step(
    group="stress",
    writes=_CONTAGION_TABLES,
    reads=_READS,
    settings=[ContagionSettings, CleaningSettings],
    horizons=_HORIZONS,
)
def contagion_results(run: StepRun) -> Output:
    """Who fails, and how much capital is lost, when each bank or set of banks fails."""
    given, settings = _interbank(run), run.settings(ContagionSettings)
    frames, noted = contagion_tables(given.exposures, given.capital, given.names, settings)
    tables = {t: in_usd_only(t, frames.get(t.name), given.foreign) for t in _CONTAGION_TABLES}
    return Output(tables, [*given.findings, *noted])


@step(
    group="stress",
    writes=[CLEARING_RESULTS, CLEARING_BANKS],
    reads=[*_READS, inputs.RAW_ASSET_EXPOSURES, clean.CLEAN_BALANCE_SHEETS],
    settings=[ClearingSettings, ContagionSettings, CleaningSettings],
    horizons=_HORIZONS,
)
def clearing_results(run: StepRun) -> Output:
    """Who cannot pay once all debts are cleared, after a loss at one bank or at all of them."""
    given, contagion = _interbank(run), run.settings(ContagionSettings)
    columns = ["period_end", "firm_id", "known_on", "currency", "total_assets"]
    banks = {"firm_id": given.capital["firm_id"].unique().tolist()}
    sizes = total_assets(
        sorted({*given.exposures["date"].unique(), *given.capital["date"].unique()}),
        run.read(inputs.RAW_ASSET_EXPOSURES),
        run.read(clean.CLEAN_BALANCE_SHEETS, columns, among=banks),
        contagion.max_capital_age_days,
    )
    if sizes.empty:
        raise NotEnoughData(
            f"{NEEDS_NETWORK} Clearing also needs the same banks' total assets, in "
            "balance_sheets or asset_exposures."
        )
    # Converted with the networks' own rows, so that a date without a rate keeps one currency.
    own = [run.read(table, ["date", "currency"]) for table in _READS[:2]]
    (sizes, *_), foreign, _ = _converted(run, [sizes, *own])
    sizes = sizes[sizes["date"].isin(foreign) == sizes["date"].isin(given.foreign)]

    def rows(network: Network, notes: Notes) -> dict[Table, pd.DataFrame]:
        assets = sizes[sizes["date"] == notes.date].set_index("firm_id")["total_assets"]
        settings = run.settings(ClearingSettings)
        return clearing_rows(network, assets, contagion.trigger_sets, settings, notes)

    return _each_network(run, given, rows)


@step(
    group="stress",
    writes=[DEBTRANK_RESULTS],
    reads=_READS,
    settings=[DebtRankSettings, ContagionSettings, CleaningSettings],
    horizons=_HORIZONS,
)
def debtrank_results(run: StepRun) -> Output:
    """The distress that spreads from each bank's failure, and from a loss at all banks."""
    sets, settings = run.settings(ContagionSettings).trigger_sets, run.settings(DebtRankSettings)
    return _each_network(
        run, _interbank(run), lambda network, notes: debtrank_rows(network, sets, settings, notes)
    )


def _converted(
    run: StepRun, frames: Sequence[pd.DataFrame]
) -> tuple[list[pd.DataFrame], list[pd.Timestamp], list[Finding]]:
    max_age = run.settings(CleaningSettings).max_fx_age_days
    return in_one_currency(frames, run.read(clean.CLEAN_FX), max_age, run.step.name)


def _interbank(run: StepRun) -> _Interbank:
    given = [run.read(inputs.RAW_EXPOSURES), run.read(inputs.RAW_CAPITAL)]
    (exposures, capital), foreign, findings = _converted(run, given)
    return _Interbank(exposures, capital, read_names(run), foreign, findings)


def _each_network(
    run: StepRun,
    given: _Interbank,
    rows_of: Callable[[Network, Notes], dict[Table, pd.DataFrame]],
) -> Output:
    """What is wrong with a network itself is noted once, by contagion_results."""
    settings, notes = run.settings(ContagionSettings), Notes(run.step.name)
    parts: dict[Table, list[pd.DataFrame]] = {}
    networks = networks_by_date(given.exposures, given.capital, given.names.index, settings)
    for notes.date, network, _ in networks:
        if network is None:
            continue
        for table, rows in rows_of(network, notes).items():
            names = rows["trigger" if "trigger" in rows else "firm_id"].map(given.names)
            labelled = rows.assign(date=notes.date, network=network.source, name=names)
            parts.setdefault(table, []).append(labelled)
    if not parts and not notes.findings:
        raise NotEnoughData(NEEDS_NETWORK)
    frames = {t: in_usd_only(t, pd.concat(rows), given.foreign) for t, rows in parts.items()}
    return Output(frames, notes.findings)

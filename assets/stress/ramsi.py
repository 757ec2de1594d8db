"""RAMSI, in the `stress` group."""

from collections.abc import Iterable, Mapping
from functools import cache

import pandas as pd

from assets.machinery.step import Output, StepRun, step
from assets.stress.accounts import read_names
from assets.stress.amounts import in_usd_only
from assets.stress.ramsi_systems import SYSTEM_TABLES, System, Systems
from sysrisk_platform.core.errors import NotEnoughData
from sysrisk_platform.core.findings import name_some
from sysrisk_platform.core.settings import Settings
from sysrisk_platform.core.settings.general import GeneralSettings
from sysrisk_platform.core.tables import Table
from sysrisk_platform.data.cleaning.settings import CleaningSettings
from sysrisk_platform.data.inputs.stress.tables import RAW_PUBLISHED_LOSS_RATES, RAW_SCENARIOS
from sysrisk_platform.stress import ramsi
from sysrisk_platform.stress.contagion.reported import Notes
from sysrisk_platform.stress.ramsi import tables as stress_ramsi
from sysrisk_platform.stress.ramsi.estimation.losses import PAST_QUARTERS, drivers_of
from sysrisk_platform.stress.ramsi.estimation.settings import RamsiEstimationSettings
from sysrisk_platform.stress.ramsi.estimation.tables import RAMSI_LOSS_FIT
from sysrisk_platform.stress.ramsi.macro import ROLES
from sysrisk_platform.stress.ramsi.scenarios import rows as scenario_rows
from sysrisk_platform.stress.ramsi.scenarios.paths import Scenario, scenario_of
from sysrisk_platform.stress.ramsi.scenarios.tables import RAMSI_LOSS_RATES, RAMSI_SCENARIOS
from sysrisk_platform.stress.ramsi.settings import (
    RamsiFundingSettings,
    RamsiMacroSettings,
    RamsiSettings,
)
from sysrisk_platform.stress.ramsi.summary import COEFFICIENT_SECTIONS

_TABLES = (
    stress_ramsi.RAMSI_BANKS,
    stress_ramsi.RAMSI_CAPITAL,
    stress_ramsi.RAMSI_SYSTEM,
    stress_ramsi.RAMSI_LOSSES,
    stress_ramsi.RAMSI_BANK_LOSSES,
    stress_ramsi.RAMSI_MACRO,
    stress_ramsi.RAMSI_COEFFICIENTS,
)
_SETTINGS = (
    RamsiSettings,
    *COEFFICIENT_SECTIONS,
    RamsiEstimationSettings,
    CleaningSettings,
    GeneralSettings,
)
_NEEDS_BANKS = (
    "Needs total assets and capital: balance_sheets of listed firms, or with loans and income, or "
    "the tables asset_exposures and capital, known by ramsi.date if that is set."
)
_SCENARIO_PATHS = 200

Rows = tuple[System, Mapping[Table, pd.DataFrame]]


@step(
    group="stress",
    writes=[*_TABLES, RAMSI_LOSS_FIT],
    reads=[*SYSTEM_TABLES, RAW_SCENARIOS],
    settings=_SETTINGS,
    version=3,
)
def ramsi_banks(run: StepRun) -> Output:
    """Each bank's capital and chance of failure over three years of simulated economies."""
    notes, chosen = Notes("ramsi_banks"), run.settings(RamsiSettings)
    systems = Systems(run, _settings(run), notes)
    scenario = _scenario(run, systems, chosen.scenario) if chosen.scenario else None
    if not (found := systems.before(scenario.start if scenario else None)):
        raise NotEnoughData(_NEEDS_BANKS)
    banks = {bank for system in found for bank in system.sheets.index}
    if unknown := [bank for bank in chosen.fail_first if bank not in banks]:
        raise NotEnoughData(
            f"ramsi.fail_first names {name_some(unknown)}: no such bank in the run."
        )
    parts: list[Rows] = []
    for system in found:
        first = [bank for bank in chosen.fail_first if bank in system.sheets.index]
        settings = _settings(run, fail_first=first)
        try:
            start = _start(system, scenario, settings, notes)
            result = ramsi.stress_test(*start, settings, run.pool.map)
        except NotEnoughData as lack:
            if len(found) == 1:
                raise
            notes.add("missing_input", f"The {system.name} banks are skipped. {lack}")
            continue
        _note_weak_starts(result.banks, run.settings(RamsiFundingSettings).closure_points, notes)
        frames = {table: getattr(result, table.name.removeprefix("ramsi_")) for table in _TABLES}
        if system.equations and system.equations.losses:
            frames[RAMSI_LOSS_FIT] = system.equations.fit
        parts.append((system, frames))
    return _output(run, parts, notes)


@step(
    group="stress",
    writes=[RAMSI_SCENARIOS, RAMSI_LOSS_RATES],
    reads=[*SYSTEM_TABLES, RAW_SCENARIOS, RAW_PUBLISHED_LOSS_RATES],
    settings=_SETTINGS,
)
def ramsi_scenarios(run: StepRun) -> Output:
    """Each bank's capital and loan losses under each scenario, beside the supervisor's figures."""
    if not len(names := run.read(RAW_SCENARIOS)["scenario"].unique()):
        raise NotEnoughData(
            "Needs the table scenarios (date, scenario, gdp_growth, unemployment, ...), or a "
            "scenario file of the Federal Reserve."
        )
    notes, chosen = Notes("ramsi_scenarios"), run.settings(RamsiSettings)
    settings = _settings(
        run,
        paths=min(chosen.paths, _SCENARIO_PATHS),
        quarters=max(chosen.quarters, chosen.loss_quarters),
        fail_first=[],
        **{f"{role}_path": [] for role in ROLES},
    )
    # Who is left out of a system, and why, is noted once, by ramsi_banks.
    systems = Systems(run, settings, Notes(notes.table_name))
    before, published = cache(systems.before), run.read(RAW_PUBLISHED_LOSS_RATES)
    parts: list[Rows] = []
    for name in names:
        try:
            scenario = _scenario(run, systems, name)
        except NotEnoughData as lack:
            notes.add("missing_input", str(lack), severity="error")
            continue
        if not (found := before(scenario.start)):
            notes.add("missing_input", f"'{name}' has no banks by its start. {_NEEDS_BANKS}")
        unmatched = []
        for system in found:
            try:
                banks, macro = _start(system, scenario, settings, notes)
            except NotEnoughData as lack:
                notes.add("missing_input", f"'{name}' is skipped. {lack}")
                continue
            rates, lacking = scenario_rows.beside_published(
                scenario_rows.loss_rates(banks, macro, settings),
                published[(published["scenario"] == name) & (published["date"] == scenario.start)],
            )
            unmatched.append(set(lacking))
            outcomes = scenario_rows.outcomes(banks, macro, settings)
            frames = {RAMSI_SCENARIOS: outcomes, RAMSI_LOSS_RATES: rates}
            parts.append((system, {t: rows.assign(scenario=name) for t, rows in frames.items()}))
        if unmatched and (nowhere := set.intersection(*unmatched)):
            notes.add(
                "missing_input",
                f"'{name}' has published loss rates for {name_some(sorted(nowhere))}, which no "
                "bank of the run matches. Load the links of banks to their holding companies.",
            )
    return _output(run, parts, notes)


def _settings(run: StepRun, **changed: object) -> Settings:
    given = {section.section: run.settings(section).model_dump() for section in _SETTINGS}
    return Settings(given | {"ramsi": given["ramsi"] | changed})


def _scenario(run: StepRun, systems: Systems, name: str) -> Scenario:
    model = run.settings(RamsiMacroSettings)
    return scenario_of(name, run.read(RAW_SCENARIOS), systems.macro, model)


def _start(
    system: System, scenario: Scenario | None, settings: Settings, notes: Notes
) -> tuple[ramsi.Banks, ramsi.MacroPaths]:
    paths, equations = scenario.paths if scenario else None, system.equations
    macro = ramsi.simulate_macro(system.macro, system.date, settings, paths)
    said = [*macro.notes, *(equations.notes if equations else [])]
    if scenario:
        said = [*scenario.notes, *(said if notes.table_name == "ramsi_banks" else [])]
        if (scenario.start - system.date).days > 92:
            said.append(f"'{scenario.name}' runs from the figures of {system.date:%Y-%m-%d}.")
    if equations and equations.losses:
        drivers = drivers_of(macro.with_past(PAST_QUARTERS))
        if far := equations.losses.beyond_reach(drivers):
            said.append(
                f"The paths take {', '.join(far)} far past the panel's history, so loan losses "
                "are understated. Give a longer panel, or raise ramsi_estimation.reach."
            )
    for note in said:
        notes.add("missing_input", note, severity="info")
    return ramsi.banks_from(system.sheets, system.exposures, settings, equations), macro


def _note_weak_starts(banks: pd.DataFrame, closure: float, notes: Notes) -> None:
    starts = banks.drop_duplicates("firm_id")
    remedy = "If it is guaranteed or no bank, name it in ramsi.leave_out."
    for bank in starts["firm_id"][starts["status"] == "failed"]:
        notes.add("insolvent", f"{bank} has no capital, and counts as failed. {remedy}", bank)
    for bank in starts[(starts["danger_points"] >= closure) & (starts["capital"] > 0)].itertuples():
        message = (
            f"{bank.firm_id} starts with {bank.danger_points:.0f} danger-zone points and a capital "
            f"ratio of {bank.capital_ratio:.1%} at {bank.capital_basis} value, so its failure can "
            f"drive the results. {remedy}"
        )
        notes.add("starts_in_danger", message, bank.firm_id)


def _output(run: StepRun, parts: Iterable[Rows], notes: Notes) -> Output:
    names = read_names(run)
    tables: dict[Table, list[pd.DataFrame]] = {}
    for system, frames in parts:
        for table, rows in frames.items():
            rows = rows.assign(date=system.date, system=system.name)
            if "firm_id" in rows:
                rows["name"] = rows["firm_id"].map(names)
            foreign = [] if system.is_in_usd else [system.date]
            tables.setdefault(table, []).append(in_usd_only(table, rows, foreign))
    frames = {table: pd.concat(rows, ignore_index=True) for table, rows in tables.items()}
    return Output(frames, list(dict.fromkeys(notes.findings)))

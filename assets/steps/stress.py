"""The `stress` group, but for RAMSI: cascades, default intensity and option-implied default."""

import pandas as pd

from assets.step import Output, StepRun, step
from sysrisk_platform import intensity, option_default
from sysrisk_platform.contagion.currency import in_one_currency
from sysrisk_platform.contagion.table import contagion_tables
from sysrisk_platform.errors import NotEnoughData
from sysrisk_platform.findings import Finding
from sysrisk_platform.settings.platform import CleaningSettings, GeneralSettings
from sysrisk_platform.settings.stress import ContagionSettings, IntensitySettings, OptionSettings
from sysrisk_platform.tables import clean, inputs, stress
from sysrisk_platform.tables.frames import completed

_CONTAGION_TABLES = (
    stress.CONTAGION_RESULTS,
    stress.CONTAGION_VULNERABILITY,
    stress.CONTAGION_FAILURES,
    stress.CONTAGION_NETWORK,
)
_MAX_RATE_AGE = pd.Timedelta(days=100)


@step(
    group="stress",
    writes=_CONTAGION_TABLES,
    reads=[inputs.RAW_EXPOSURES, inputs.RAW_CAPITAL, inputs.RAW_FIRMS, clean.FIRMS, clean.CLEAN_FX],
    settings=[ContagionSettings, CleaningSettings],
)
def contagion_results(run: StepRun) -> Output:
    """Who fails, and how much capital is lost, when each bank or set of banks fails."""
    firms = pd.concat([run.read(t, ["firm_id", "name"]) for t in (inputs.RAW_FIRMS, clean.FIRMS)])
    (exposures, capital), foreign, findings = in_one_currency(
        [run.read(inputs.RAW_EXPOSURES), run.read(inputs.RAW_CAPITAL)],
        run.read(clean.CLEAN_FX),
        run.settings(CleaningSettings).max_fx_age_days,
        stress.CONTAGION_RESULTS.name,
    )
    names = firms.groupby("firm_id")["name"].first()
    frames, noted = contagion_tables(exposures, capital, names, run.settings(ContagionSettings))
    tables = {}
    for table in _CONTAGION_TABLES:
        tables[table] = rows = completed(table, frames.get(table.name))
        amounts = [column.name for column in table.values if column.unit == "USD millions"]
        rows.loc[rows["date"].isin(foreign), amounts] = float("nan")
    return Output(tables, [*findings, *noted])


@step(
    group="stress",
    writes=[
        stress.DEFAULT_INTENSITY_FIT,
        stress.HINDSIGHT_DEFAULT_INTENSITY,
        stress.DEFAULT_FORECAST,
    ],
    reads=[inputs.RAW_DEFAULTS, clean.TRADING_CALENDAR],
    settings=[IntensitySettings, GeneralSettings],
)
def default_intensity_fit(run: StepRun) -> Output:
    """How failures breed failures, and how many to expect in the next year."""
    dates = run.read(inputs.RAW_DEFAULTS)["date"]
    history = intensity.failure_history(
        dates,
        run.settings(IntensitySettings),
        run.read(clean.TRADING_CALENDAR)["date"].max(),
        run.settings(GeneralSettings).seed,
    )
    summary, table = history.summary(), stress.DEFAULT_INTENSITY_FIT
    message = (
        f"The list of failures is taken as complete from {history.start:%Y-%m-%d} to "
        f"{history.end:%Y-%m-%d}, which holds {len(history.dates):,} of its {len(dates):,} rows. "
        "intensity.observed_from and intensity.observed_to change that."
    )
    findings = [Finding("info", "observation_window", table.name, message)]
    if summary["fit_status"] != "ok":
        message = f"The fit is {summary['fit_status']}: do not rely on the forecast's mean or tail."
        findings.append(Finding("warning", "fit_status", table.name, message))
    frames = {
        table: completed(table, pd.DataFrame([summary])),
        stress.HINDSIGHT_DEFAULT_INTENSITY: history.monthly().reset_index(),
        stress.DEFAULT_FORECAST: completed(
            stress.DEFAULT_FORECAST, history.distribution().reset_index().assign(date=history.end)
        ),
    }
    return Output(frames, findings)


@step(
    group="stress",
    writes=[stress.OPTION_IPOD, stress.OPTION_DROPPED_QUOTES],
    reads=[inputs.RAW_OPTIONS, clean.CLEAN_MACRO],
    settings=[OptionSettings, GeneralSettings],
)
def option_ipod(run: StepRun) -> Output:
    """The probability of default that each chain of call options implies."""
    options = run.read(inputs.RAW_OPTIONS)
    if options.empty:
        raise NotEnoughData(
            "Needs the table options (date, firm_id, expiry, strike, call_price, "
            "underlying_price), or a chain as Cboe exports it."
        )
    macro = run.read(clean.CLEAN_MACRO)
    rates = macro[macro["series_id"] == "RISK_FREE"]
    fallback = run.settings(GeneralSettings).risk_free_rate
    assumed = {}

    def rate_on(date: pd.Timestamp) -> float:
        recent = rates["value"][
            (rates["known_on"] <= date) & (rates["date"] > date - _MAX_RATE_AGE)
        ]
        if len(recent):
            return recent.iloc[-1]
        message = (
            f"macro has no recent RISK_FREE, so general.risk_free_rate ({fallback:.2%}) stands in. "
            "A rate that is too low raises the probability."
        )
        assumed[date] = Finding("warning", "assumed_rate", "option_ipod", message, None, date)
        return fallback

    result = option_default.option_tables(options, rate_on, run.settings(OptionSettings))
    frames = {
        table: completed(table, rows)
        for table, rows in zip(run.step.writes, (result.probabilities, result.dropped), strict=True)
    }
    return Output(frames, [*assumed.values(), *result.findings])

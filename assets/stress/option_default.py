"""The option-implied default."""

import pandas as pd

from assets.machinery.horizons import last_date_of
from assets.machinery.step import Output, StepRun, step
from sysrisk_platform.core.errors import NotEnoughData
from sysrisk_platform.core.findings import Finding
from sysrisk_platform.core.settings.general import GeneralSettings
from sysrisk_platform.core.tables.frames import completed
from sysrisk_platform.data.cleaning import tables as clean
from sysrisk_platform.data.inputs import tables as inputs
from sysrisk_platform.stress import option_default
from sysrisk_platform.stress.option_default.settings import OptionSettings
from sysrisk_platform.stress.option_default.tables import OPTION_DROPPED_QUOTES, OPTION_IPOD

_MAX_RATE_AGE = pd.Timedelta(days=100)


@step(
    group="stress",
    writes=[OPTION_IPOD, OPTION_DROPPED_QUOTES],
    reads=[inputs.RAW_OPTIONS, clean.CLEAN_MACRO],
    settings=[OptionSettings, GeneralSettings],
    horizons={clean.CLEAN_MACRO: last_date_of(inputs.RAW_OPTIONS)},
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

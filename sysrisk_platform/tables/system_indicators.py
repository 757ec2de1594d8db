"""The one table that holds every system-wide series, whichever step computes it."""

from sysrisk_platform.tables.declaration import DATE, Table, number, text

SYSTEM_INDICATORS = Table(
    "system_indicators",
    "System-wide indicators, one row per date and indicator.",
    (DATE, text("indicator", "The indicator's id.")),
    (
        number("value", "The indicator; NULL if it could not be computed."),
        number("standard_error", "The standard error of a simulated value.", low=0),
        text("status", "ok, or what the value rests on, or why it is missing."),
    ),
    shared=True,
)

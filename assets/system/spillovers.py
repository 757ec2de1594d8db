"""The `system` group's step on spillovers."""

from collections.abc import Iterator

from assets.machinery.market import MARKET_TABLES, read_market
from assets.machinery.step import Output, StepRun, step
from sysrisk_platform.core.findings import Finding
from sysrisk_platform.core.periods import Cadence
from sysrisk_platform.data.cleaning.settings import CleaningSettings
from sysrisk_platform.system import spillovers as method
from sysrisk_platform.system.spillovers.settings import SpilloverSettings
from sysrisk_platform.system.spillovers.tables import SPILLOVER_INDEXES, SPILLOVERS, TABLES

_MONTHS_PER_BLOCK = 120


@step(
    group="system",
    cadence=Cadence.MONTHLY,
    writes=TABLES,
    reads=MARKET_TABLES,
    settings=[SpilloverSettings, CleaningSettings],
)
def spillovers(run: StepRun) -> Iterator[Output]:
    """Who passes returns and volatility to whom: by firm, country, sector and length of cycle."""
    panel, settings = read_market(run), run.settings(SpilloverSettings)
    lack = f"Spillovers need {settings.window_days} days of prices for two firms."
    for dates in run.blocks(_MONTHS_PER_BLOCK):
        frames = method.monthly_spillovers(panel, dates, settings, run.pool.map)
        done = set(frames[SPILLOVER_INDEXES].dropna(subset="total")["date"])
        skipped = [date for date in dates if date not in done]
        findings = [Finding("info", "skipped", SPILLOVERS.name, lack, date=d) for d in skipped]
        yield Output(frames, findings, dates)

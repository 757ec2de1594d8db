"""The `evidence` group's step on national importance."""

from assets.machinery.horizons import last_date_of
from assets.machinery.step import Output, StepRun, step
from assets.machinery.timeline import Follows
from sysrisk_platform.data.cleaning.tables import CLEAN_FX
from sysrisk_platform.data.inputs.tables import RAW_FIRMS, RAW_OSII_INDICATORS, RAW_OSII_TOTALS
from sysrisk_platform.evidence import osii
from sysrisk_platform.evidence.osii.settings import OsiiSettings
from sysrisk_platform.evidence.osii.tables import OSII_SCORES

_INPUTS = (RAW_OSII_INDICATORS, RAW_OSII_TOTALS, RAW_FIRMS, CLEAN_FX)


@step(
    group="evidence",
    writes=[OSII_SCORES],
    reads=_INPUTS,
    settings=[OsiiSettings],
    follows=Follows.ANY,
    horizons={CLEAN_FX: last_date_of(RAW_OSII_INDICATORS)},
)
def osii_scores(run: StepRun) -> Output:
    """The EBA's O-SII score, its four categories, and its buffer."""
    indicators, totals, firms, fx = map(run.read, _INPUTS)
    rows, findings = osii.osii_rows(indicators, totals, firms, fx, run.settings(OsiiSettings))
    return Output({OSII_SCORES: rows}, findings)

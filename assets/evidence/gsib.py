"""The `evidence` group's steps on the regulator's list."""

from assets.machinery.horizons import last_date_of
from assets.machinery.step import Output, StepRun, step
from sysrisk_platform.core.errors import NotEnoughData
from sysrisk_platform.core.settings.general import GeneralSettings
from sysrisk_platform.data.cleaning.tables import CLEAN_FX, LISTED_FIRMS
from sysrisk_platform.data.inputs.tables import (
    RAW_FIRMS,
    RAW_GSIB_DENOMINATORS,
    RAW_GSIB_DESIGNATIONS,
    RAW_GSIB_INDICATORS,
)
from sysrisk_platform.evidence import gsib
from sysrisk_platform.evidence.gsib import tables
from sysrisk_platform.evidence.gsib.settings import BaselSettings, DesignationSettings
from sysrisk_platform.evidence.networks.tables import (
    MONTHLY_CONNECTEDNESS,
    MONTHLY_MARKET_SENSITIVITY,
)
from sysrisk_platform.evidence.scorecard.rankings import sizes
from sysrisk_platform.monthly.measures.tables import MONTHLY_MEASURES

_NETWORKS = (MONTHLY_CONNECTEDNESS, MONTHLY_MARKET_SENSITIVITY)
_LISTS = (RAW_GSIB_DESIGNATIONS, tables.GSIB_SCORES, LISTED_FIRMS)


@step(
    group="evidence",
    writes=[tables.GSIB_SCORES],
    reads=[RAW_GSIB_INDICATORS, RAW_GSIB_DENOMINATORS, RAW_FIRMS, CLEAN_FX],
    settings=[BaselSettings],
    horizons={CLEAN_FX: last_date_of(RAW_GSIB_INDICATORS)},
)
def gsib_scores(run: StepRun) -> Output:
    """The Basel G-SIB score, its five categories and its bucket."""
    scores = gsib.gsib_scores(
        run.read(RAW_GSIB_INDICATORS),
        run.read(RAW_GSIB_DENOMINATORS),
        run.read(CLEAN_FX),
        run.settings(BaselSettings),
    )
    names = run.read(RAW_FIRMS).set_index("firm_id")["name"]
    named = scores.table.assign(name=scores.table["firm_id"].map(names))
    return Output({tables.GSIB_SCORES: named}, scores.findings)


# Passing on only the Decembers keeps the costly weights fresh for the rest of the year.
@step(group="evidence", writes=[tables.GSIB_MEASURES], reads=_NETWORKS)
def gsib_measures(run: StepRun) -> Output:
    """The nine market measures of each December."""
    rows = gsib.nine_measures(*map(run.read, _NETWORKS)).reset_index()
    return Output({tables.GSIB_MEASURES: rows[rows["date"].dt.month == 12]})


@step(
    group="evidence",
    writes=[tables.GSIB_WEIGHTS, tables.GSIB_OUT_OF_SAMPLE],
    reads=[tables.GSIB_MEASURES, *_LISTS],
    settings=[DesignationSettings, GeneralSettings],
)
def gsib_weights(run: StepRun) -> Output:
    """Which market measures explain the designation in each year."""
    given, scores, firms = map(run.read, _LISTS)
    study = gsib.study_designation(
        run.read(tables.GSIB_MEASURES).set_index(["date", "firm_id"]),
        gsib.designations(given, scores, firms),
        scores,
        run.settings(DesignationSettings),
        run.settings(GeneralSettings).seed,
        run.pool.map,
    )
    frames = {tables.GSIB_WEIGHTS: study.weights, tables.GSIB_OUT_OF_SAMPLE: study.out_of_sample}
    return Output(frames, study.findings)


@step(
    group="evidence",
    writes=[tables.GSIB_WATCH_LIST],
    reads=[tables.GSIB_WEIGHTS, MONTHLY_MEASURES, *_NETWORKS, *_LISTS],
    settings=[DesignationSettings],
    version=2,
)
def gsib_watch_list(run: StepRun) -> Output:
    """Each month's measures under the weights of the latest published list."""
    settings, weights = run.settings(DesignationSettings), run.read(tables.GSIB_WEIGHTS)
    if weights.empty:
        raise NotEnoughData("The watch list needs gsib_weights, which is empty.")
    rows = gsib.watch_list(
        gsib.nine_measures(*map(run.read, _NETWORKS)),
        weights,
        gsib.designations(*map(run.read, _LISTS)),
        settings,
        sizes(run.read(MONTHLY_MEASURES)).stack(),
    )
    if rows.empty:
        lag = settings.publication_lag_months
        raise NotEnoughData(f"The watch list starts {lag} months after the first year of weights.")
    return Output({tables.GSIB_WATCH_LIST: rows})

"""The `evidence` group's steps on the regulator's list."""

from assets.step import Output, StepRun, step
from sysrisk_platform import gsib
from sysrisk_platform.settings.evidence import BaselSettings, DesignationSettings
from sysrisk_platform.settings.platform import GeneralSettings
from sysrisk_platform.tables import evidence_gsib as tables
from sysrisk_platform.tables.clean import CLEAN_FX, FIRMS
from sysrisk_platform.tables.evidence_networks import (
    MONTHLY_CONNECTEDNESS,
    MONTHLY_MARKET_SENSITIVITY,
)
from sysrisk_platform.tables.inputs import (
    RAW_FIRMS,
    RAW_GSIB_DENOMINATORS,
    RAW_GSIB_DESIGNATIONS,
    RAW_GSIB_INDICATORS,
)


@step(
    group="evidence",
    writes=[tables.GSIB_SCORES],
    reads=[RAW_GSIB_INDICATORS, RAW_GSIB_DENOMINATORS, RAW_FIRMS, CLEAN_FX],
    settings=[BaselSettings],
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


# None of these inputs is daily, so a weekly update leaves the step fresh.
@step(
    group="evidence",
    writes=[tables.GSIB_WEIGHTS, tables.GSIB_OUT_OF_SAMPLE, tables.GSIB_WATCH_LIST],
    reads=[
        MONTHLY_CONNECTEDNESS,
        MONTHLY_MARKET_SENSITIVITY,
        RAW_GSIB_DESIGNATIONS,
        tables.GSIB_SCORES,
        FIRMS,
    ],
    settings=[DesignationSettings, GeneralSettings],
)
def gsib_weights(run: StepRun) -> Output:
    """Which market measures explain the designation in each year, and the watch list they give."""
    settings, scores = run.settings(DesignationSettings), run.read(tables.GSIB_SCORES)
    listed = gsib.designations(run.read(RAW_GSIB_DESIGNATIONS), scores, run.read(FIRMS))
    measures = gsib.nine_measures(
        run.read(MONTHLY_CONNECTEDNESS), run.read(MONTHLY_MARKET_SENSITIVITY)
    )
    seed = run.settings(GeneralSettings).seed
    study = gsib.study_designation(measures, listed, scores, settings, seed, run.pool.map)
    frames = {
        tables.GSIB_WEIGHTS: study.weights,
        tables.GSIB_OUT_OF_SAMPLE: study.out_of_sample,
        tables.GSIB_WATCH_LIST: gsib.watch_list(measures, study.weights, listed, settings),
    }
    return Output(frames, study.findings)

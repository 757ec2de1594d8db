"""The indicators in the survey of Di Cesare and Rogantini Picco (2018), and what each needs.

`survey_catalog` places them in the survey's three taxonomies, `enabled_indicators` says which a
dataset allows, and `SYSTEM_SERIES` names the ids of `system_indicators`.
See docs/methods/survey.md.
"""

from sysrisk_platform.survey.catalog import INDICATORS, Indicator, survey_catalog
from sysrisk_platform.survey.enabled import enabled_indicators
from sysrisk_platform.survey.series import SYSTEM_SERIES, SystemSeries, series_catalog

__all__ = [
    "INDICATORS",
    "SYSTEM_SERIES",
    "Indicator",
    "SystemSeries",
    "enabled_indicators",
    "series_catalog",
    "survey_catalog",
]

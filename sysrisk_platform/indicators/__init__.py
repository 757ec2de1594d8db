"""The 85 weekly risk indicators of Mercadier et al. (2021).

`weekly_indicators` computes a catalog of them from a panel; `catalog_of` gives the catalog that
the settings ask for. A loss is positive. See docs/methods/weekly-indicators.md.
"""

from sysrisk_platform.indicators.catalog import Catalog, catalog_of
from sysrisk_platform.indicators.coverage import coverage_findings, indicator_coverage
from sysrisk_platform.indicators.credit import credit_grades_spread, e2c_spread
from sysrisk_platform.indicators.weekly import PRICE_COLUMNS, IndicatorsResult, weekly_indicators
from sysrisk_platform.tables.weekly_catalog import Indicator

__all__ = [
    "PRICE_COLUMNS",
    "Catalog",
    "Indicator",
    "IndicatorsResult",
    "catalog_of",
    "coverage_findings",
    "credit_grades_spread",
    "e2c_spread",
    "indicator_coverage",
    "weekly_indicators",
]

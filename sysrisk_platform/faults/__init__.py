"""Faults that only the whole history shows. They draw a warning, and no figure is changed."""

from sysrisk_platform.faults.ids import ID_TABLES, OWN_FIRMS, unmatched_ids
from sysrisk_platform.faults.survey import data_quality, market_faults, table_faults

__all__ = [
    "ID_TABLES",
    "OWN_FIRMS",
    "data_quality",
    "market_faults",
    "table_faults",
    "unmatched_ids",
]

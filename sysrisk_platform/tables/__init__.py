"""One declaration per table. It yields the SQL schema, the quality gate and the reference."""

import functools

from sysrisk_platform.discovery import members_of
from sysrisk_platform.tables.declaration import Column, Table

__all__ = ["Column", "Table", "all_tables"]


@functools.cache
def all_tables() -> dict[str, Table]:
    """Every table declared in this package, by its asset name."""
    return {table.asset_name: table for table in members_of(__name__) if isinstance(table, Table)}

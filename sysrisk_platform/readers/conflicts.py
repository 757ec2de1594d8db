"""Settles rows of one input that share a key."""

import pandas as pd

from sysrisk_platform.findings import Finding
from sysrisk_platform.tables import Table


def one_row_per_key(table: Table, frame: pd.DataFrame) -> tuple[pd.DataFrame, list[Finding]]:
    """Rows with one key fill each other's gaps. Where they disagree the last wins, on record."""
    repeated = frame.duplicated(table.key_names, keep=False)
    if not repeated.any():
        return frame, []
    groups = frame[repeated].groupby(table.key_names)
    counts = groups.nunique().drop(columns="source_file").stack()
    findings = [
        Finding(
            "warning",
            "conflicting_rows",
            table.name,
            f"{count} values of {key[-1]} for {', '.join(map(str, key[:-1]))}. The last is kept.",
        )
        for key, count in counts[counts > 1].items()
    ]
    return pd.concat([frame[~repeated], groups.last().reset_index()], ignore_index=True), findings

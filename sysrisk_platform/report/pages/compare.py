"""Compare: several firms on one chart. web/js/compare.js draws it from the firms' own files."""

from sysrisk_platform.report.pages import accounts, common, watch
from sysrisk_platform.report.rendering.blocks import Field, Rows
from sysrisk_platform.report.story.changes import Changes
from sysrisk_platform.report.story.watch_history import first_firms

_FIRST = 3


def page(changes: Changes) -> dict[str, object]:
    """`measures` are what can be compared; `first` are the firms shown until the reader chooses."""
    results = changes.results
    offered: list[tuple[str, Rows, list[Field]]] = [
        (
            "watch_summary",
            Rows("watch", "week"),
            [watch.PROBABILITY, watch.EXPECTED, watch.RANK, watch.IMPACT],
        ),
        ("failure_risk", accounts.standing("failure"), [accounts.FAILURE]),
        ("run_risk", accounts.standing("runs"), [accounts.RUN, accounts.MARKED]),
        ("monthly_measures", Rows("measures", "measures"), common.MEASURES),
        ("monthly_rankings", Rows("standings", "month"), [common.POOLED_RANK]),
        ("weekly_clusters", Rows("clusters", "week"), [common.RISK_SCORE]),
    ]
    return {
        "measures": [
            {"rows": source, "field": field}
            for table, source, fields in offered
            if results.has(table)
            for field in fields
        ],
        "of_largest_bank": accounts.OF_LARGEST_BANK,
        "first": first_firms(results, _FIRST) or [*results.names][:_FIRST],
    }

"""What `sysrisk run` prints when it ends."""

import sys

import pandas as pd

from assets.machinery.graph import all_steps
from assets.machinery.update import Request
from resources.warehouse import results
from resources.warehouse.store import Warehouse
from sysrisk_platform.cli.findings_text import grouped_lines
from sysrisk_platform.cli.printing import SIMULATED_NOTICE, as_text, plain
from sysrisk_platform.core.findings import name_some
from sysrisk_platform.core.home import Home
from sysrisk_platform.evidence.osii.tables import OSII_SCORES
from sysrisk_platform.report.story.urgency import ABSENT, NOTED, TO_FIX, doubted_firms, urgency
from sysrisk_platform.watch.tables import TIERS

_MOST_FIRMS = 20
_FINDINGS = "SELECT severity, check_name, firm_id FROM quality_findings ORDER BY ALL"


def print_summary(
    home: Home, computed: dict[str, int], request: Request, in_full: bool = False
) -> None:
    warehouse = Warehouse(home.warehouse_file)
    with warehouse.reading():  # Or each query would open the file anew.
        _print_results(warehouse, computed, request, sys.maxsize if in_full else _MOST_FIRMS)
    print(f"\nResults: {home.warehouse_file}")
    if (home.report / "index.html").exists():
        print(f"Website: {home.report / 'index.html'}")
    print("Next: `sysrisk explain FIRM`, `sysrisk show TABLE`, `sysrisk export` or `sysrisk ui`.")


def _print_results(
    warehouse: Warehouse, computed: dict[str, int], request: Request, most: int
) -> None:
    if computed:
        print(f"Computed {sum(computed.values()):,} partitions of {len(computed)} assets.")
    else:
        print("Nothing to compute: every result is up to date.")
    if warehouse.is_simulated():
        print(SIMULATED_NOTICE)
    findings = warehouse.query(_FINDINGS)
    _print_findings(warehouse, findings)
    watched = results.latest_watch_list(warehouse, request.end)
    if warehouse.data_span() is None and watched.empty:
        _print_stress_tables(warehouse)
    elif watched.empty or "watch" not in request.groups:
        _print_ranking(warehouse, request, most)
    else:
        _print_watch_list(warehouse, watched, findings, most)


def _print_stress_tables(warehouse: Warehouse) -> None:
    print("\nThe home has no prices, so the methods on market data are skipped.")
    for step in all_steps():
        needs_none = step.group in ("accounts", "macro", "stress") or OSII_SCORES in step.writes
        for table in step.writes if needs_none else ():
            if rows := warehouse.row_count(table):
                print(f"  sysrisk show {table.name}  (rows: {rows:,})")


def _print_watch_list(
    warehouse: Warehouse, rows: pd.DataFrame, findings: pd.DataFrame, most: int
) -> None:
    date, tiers = rows["date"].iloc[0], rows["tier_label"].value_counts()
    counts = ", ".join(f"{tiers.get(label, 0):,} {label}" for label in TIERS.values())
    print(f"\nWatch list on {date:%Y-%m-%d} (1 is the most urgent): {counts}\n")
    top = rows.head(most)
    shown = {
        "rank": top["watch_rank"],
        "firm": top["firm_id"],
        "name": top["name"].mask(top["name"] == top["firm_id"]),
        "tier": top["tier_label"],
        "distress %": (100 * top["distress_probability"]).map(lambda p: float(f"{p:.2g}")),
        "impact $bn": (top["impact"] / 1000).round(1),
        "expected $m": top["expected_impact"].round(),
        "in the week $m": top["change"].round() + 0.0,
        "basis": top["basis"],
    }
    print(as_text(pd.DataFrame(shown).dropna(axis=1, how="all")))
    if (more := len(rows) - len(top)) > 0:
        print(f"and {more:,} more: `--all`, or `sysrisk show watch_list --date {date:%Y-%m-%d}`.")
    print("Distress is a probability within a year. From share prices it is implied, not fitted.")
    doubted = top["firm_id"].isin(doubted_firms(findings))
    if doubted.any():
        names = plain(", ".join(top["firm_id"][doubted]))
        print(f"The data may be another firm's at {names}. `sysrisk explain FIRM` says why.")
    headings = {
        "failed": "Failed in the last 31 days",
        "suspended": "Suspended, and not ranked",
        "no recent price": "Without a recent price, and not ranked",
    }
    for reason, names in results.absent_firms(warehouse, date).groupby("reason")["name"]:
        print(f"{headings[reason]}: {plain(name_some(names))}.")


def _print_ranking(warehouse: Warehouse, request: Request, most: int) -> None:
    ranking = results.latest_ranking(warehouse, request.end)
    if ranking.empty:
        print("\nThere is no monthly ranking yet.")
        return
    print(f"\nRanking on {ranking.pop('date').iloc[0]:%Y-%m-%d} (1 is the riskiest)\n")
    if (ranking["name"] == ranking["firm"]).all():
        del ranking["name"]
    print(as_text(ranking.head(most).dropna(axis=1, how="all")))
    if len(ranking) > most:
        print(f"and {len(ranking) - most:,} more: `--all`, or `sysrisk show monthly_rankings`.")


def _print_findings(warehouse: Warehouse, findings: pd.DataFrame) -> None:
    lacking = results.latest_lacks(warehouse)
    if len(lacking):
        print("\nNot computed, or only in part, and what would enable it:")
        for table_name, message in lacking.itertuples(index=False):
            print(f"  {table_name}: {plain(message)}")
    asks = pd.Series(map(urgency, findings["severity"], findings["check_name"]), dtype="str")
    if len(findings):
        counts = ", ".join(
            f"{(asks == ask).sum():,} {ask.lower()}" for ask in (TO_FIX, ABSENT, NOTED)
        )
        print(f"\nQuality findings: {counts}. `sysrisk show quality_findings` has them all.")
        for line in grouped_lines(findings[asks == TO_FIX], explained=()):
            print(plain(line))

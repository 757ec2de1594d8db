"""The sentences that open each edition: the week's events, and the state of the watch list."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from sysrisk_platform.report.story import events, wording
from sysrisk_platform.report.story.changes import Changes
from sysrisk_platform.report.story.editions import Edition
from sysrisk_platform.report.story.results import WEEK, records_by_date
from sysrisk_platform.report.story.watch_history import WATCHED

ALARM, PLAIN = "alarm", "plain"

_STEEP_FALL = -0.2
_WEEKS_REMEMBERED = 4
_VERBS = {
    events.WIPED_OUT: "The share price fell to zero at {}.",
    events.SUSPENDED: "Trading is suspended in {}.",
    events.LEFT_AT_RISK: "Prices have stopped for {}: on alert or watch before, now unranked.",
    events.ON_ALERT: "{} went on alert.",
}


class Headlines:
    def __init__(self, changes: Changes) -> None:
        self._name = changes.results.name
        self._events = records_by_date(changes.events)
        self._falls = records_by_date(changes.largest_falls)
        self._medians = changes.price_moves.groupby("date")["price_change"].median().to_dict()
        self._totals = records_by_date(changes.results["watch_summary"])
        first = changes.watch[changes.watch["watch_rank"] <= 3]
        self._first = records_by_date(first.sort_values("watch_rank", kind="stable"))

    def sentences(self, edition: Edition) -> list[tuple[str, str]]:
        """Pairs of tone and text. None where the edition has no watch list."""
        week = edition.week
        if week is None or not self._totals[week]:
            return []
        alarms = list(self._alarms(week))
        said = [(ALARM, text) for text in alarms]
        if not alarms:
            period = "this week" if edition.date == week else f"in the week to {wording.day(week)}"
            said = [(PLAIN, f"No firm failed, was suspended or went on alert {period}.")]
        if not self._of_kind(week, events.FAILED):
            said += [(PLAIN, text) for text in self._recent_failures(week)]
        said += [*self._shares(week), *((PLAIN, text) for text in self._the_list(week))]
        return sorted(said, key=lambda sentence: sentence[0] != ALARM)

    def _of_kind(self, week: pd.Timestamp, event: str) -> list[Any]:
        return [row for row in self._events[week] if row.event == event]

    def _alarms(self, week: pd.Timestamp) -> Iterator[str]:
        if failed := self._of_kind(week, events.FAILED):
            yield " ".join([f"{self._failures(failed)}.", *self._recent_failures(week)])
        for event, sentence in _VERBS.items():
            if rows := self._of_kind(week, event):
                yield sentence.format(wording.listed(self._name(row.firm_id) for row in rows))

    def _recent_failures(self, week: pd.Timestamp) -> Iterator[str]:
        weeks = (week - n * WEEK for n in range(1, _WEEKS_REMEMBERED + 1))
        last, *earlier = (self._of_kind(friday, events.FAILED) for friday in weeks)
        if last:
            yield f"The week before, {self._failures(last)}."
        rows = [row for failed in earlier for row in failed]
        rows.sort(key=lambda row: -row.impact if pd.notna(row.impact) else 0)
        if rows:
            period = "three weeks before that" if last else "four weeks before"
            yield f"In the {period}, {self._failures(rows)}."

    def _failures(self, rows: Sequence[Any]) -> str:
        def sized(row: Any) -> str:
            size = f" (liabilities {wording.money(row.impact)})" if pd.notna(row.impact) else ""
            return self._name(row.firm_id) + size

        days = {row.day for row in rows}
        when = f" on {wording.day(days.pop())}" if len(days) == 1 else ""
        return f"{wording.listed(map(sized, rows))} failed{when}"

    def _shares(self, week: pd.Timestamp) -> Iterator[tuple[str, str]]:
        if week not in self._medians:
            return
        falls = self._falls[week][:3]
        named = (f"{self._name(row.firm_id)} ({wording.change(row.price_change)})" for row in falls)
        most = f"Shares fell most at {wording.listed(named)}." if falls else "No share fell."
        is_grave = any(
            row.price_change <= _STEEP_FALL and pd.notna(row.tier) and row.tier <= WATCHED
            for row in self._falls[week]
        )
        median = f"The median share moved by {wording.change(self._medians[week])}."
        yield ALARM if is_grave else PLAIN, f"{most} {median}"

    def _the_list(self, week: pd.Timestamp) -> Iterator[str]:
        (now,) = self._totals[week]
        earlier = [row.alert for row in self._totals[week - WEEK] if row.alert != now.alert]
        before = "".join(f" ({count or 'none'} a week before)" for count in earlier)
        count = f"{now.alert:,} {'is' if now.alert == 1 else 'are'}" if now.alert else "none is"
        text = f"Of {wording.firms(now.firms)}, {count} on alert{before}"
        text += f" and {f'{now.watch:,}' if now.watch else 'none'} on watch."
        if self._first[week]:
            first, *others = (self._name(row.firm_id) for row in self._first[week])
            followers = f", ahead of {wording.listed(others)}" if others else ""
            text += f" {first} heads the watch list{followers}."
        yield text.replace("..", ".")

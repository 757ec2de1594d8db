"""The site is told in spans, and keeps the parts whose inputs are unchanged."""

import os

import pandas as pd
import pytest

from resources.warehouse.ledger import table_version
from sysrisk_platform.core.tables import all_tables
from sysrisk_platform.monthly.measures.settings import MeasureSettings
from sysrisk_platform.report.outputs.folder import identity
from sysrisk_platform.report.outputs.history import History
from sysrisk_platform.report.outputs.site import write_site
from sysrisk_platform.report.pages import firm, firm_history, ranking, watch, week
from sysrisk_platform.report.settings import ReportSettings
from sysrisk_platform.report.story import spans
from sysrisk_platform.report.story.changes import Changes
from sysrisk_platform.report.story.editions import editions
from sysrisk_platform.report.story.results import Results


def assert_same_rows(ours, theirs, name):
    def ordered(rows):
        return rows.sort_values(list(rows.columns), ignore_index=True)

    pd.testing.assert_frame_equal(ordered(ours), ordered(theirs), check_dtype=False, obj=name)


def test_spans_tell_what_the_whole_history_does(built_home, monkeypatch):
    with built_home.warehouse.reading():
        results = Results(built_home.warehouse.read)
        dates, whole = editions(results), Changes(results)
        monkeypatch.setattr(spans, "_FIRM_WEEKS_AT_ONCE", len(dates) // 4)
        past, recent = spans.past_and_recent(dates)
        pieces = [*spans.in_pieces(past, dates, 1), recent]
        history = History(results, dates, {}, ReportSettings())
        told = [history.tell(span) for span in pieces]
        firms = {**firm.tables(whole), **firm_history.tables_from(whole, None)}
        pages = {
            "index": week.news(whole, dates),
            "watch": watch.tables(whole),
            "ranking": ranking.tables(whole),
        }
    assert len(told) > 3
    assert [edition for own in told for edition in own.editions] == dates
    for name, rows in firms.items():
        assert_same_rows(pd.concat(own.firms[name] for own in told), rows, name)
    for own in told:
        days = {day for e in own.editions for day in (e.week, e.month, e.friday)}
        ids = [edition.id for edition in own.editions]

        def shown(rows, days=days, ids=ids):
            return rows[rows["edition"].isin(ids) if "edition" in rows else rows["date"].isin(days)]

        for page, tables in pages.items():
            for name, rows in tables.items():
                assert_same_rows(shown(own.pages[page][name]), shown(rows), name)


@pytest.fixture
def build(simulated_home, tmp_path, monkeypatch):
    """Builds the site with some tables changed. Returns its data, and whether the past was told."""
    warehouse, told, tell = simulated_home.warehouse, [], History.tell
    monkeypatch.setattr(History, "tell", lambda self, span: told.append(span) or tell(self, span))

    def build(**changes):
        def read(table, columns, start):
            rows = changes.get(table.name, lambda rows: rows)(warehouse.read(table, None, start))
            return rows[list(columns or rows.columns)]

        def digest(name, day):
            return table_version(warehouse, all_tables()[name], day)

        told.clear()
        with warehouse.reading():
            results = Results(read, digest=digest)
            write_site(results, tmp_path / "site", ReportSettings(), MeasureSettings())
        files = {file: file.read_bytes() for file in (tmp_path / "site/data").rglob("*.js")}
        return files, any(span.last for span in told)

    return build


def test_the_past_is_told_again_only_if_it_would_differ(build, tmp_path):
    first, is_told = build()
    assert is_told
    assert build(quality_findings=lambda rows: rows.assign(message="Reworded.")) == (first, False)
    next((tmp_path / "site/data/firm").iterdir()).write_text("cut short")
    assert build() == (first, True)
    file, whole = tmp_path / "site/data/index/2008-09.js", identity(tmp_path / "site")
    os.utime(file, (0, 0))
    assert identity(tmp_path / "site") == whole
    assert build() == (first, False)
    file.write_bytes(file.read_bytes().replace(b"1", b"2"))
    assert identity(tmp_path / "site") != whole
    assert build() == (first, True)
    renamed, is_told = build(firms=lambda rows: rows.assign(name="New " + rows["firm_id"]))
    assert is_told
    assert b"New SIM" in renamed[tmp_path / "site/data/index/2008-09.js"]

"""Builds the monitor: its pages, the data that they load, and the weekly report."""

import zlib
from pathlib import Path

import pandas as pd

from sysrisk_platform import __version__
from sysrisk_platform.accounts.runs.settings import RunSettings
from sysrisk_platform.monthly.measures.settings import MeasureSettings
from sysrisk_platform.report.outputs import folder
from sysrisk_platform.report.outputs.bundles import (
    YEAR,
    Bundles,
    by_period,
    file_of,
    standing_by_year,
)
from sysrisk_platform.report.outputs.history import History
from sysrisk_platform.report.outputs.parts import Part, write_part
from sysrisk_platform.report.outputs.weekly_report import write_weekly_report
from sysrisk_platform.report.pages import (
    accounts,
    areas,
    common,
    compare,
    evidence,
    firm,
    firm_history,
    macro,
    methods,
    ranking,
    runs,
    system,
    track_record,
    watch,
    week,
)
from sysrisk_platform.report.rendering import markup
from sysrisk_platform.report.settings import ReportSettings
from sysrisk_platform.report.story import wording
from sysrisk_platform.report.story.changes import Changes
from sysrisk_platform.report.story.directory import directory
from sysrisk_platform.report.story.editions import editions
from sysrisk_platform.report.story.reports import Reports
from sysrisk_platform.report.story.results import Results

PAGES = {
    "index": "This week",
    "watch": "Watch list",
    "firm": "Firm",
    "compare": "Compare",
    "runs": "Rates and runs",
    "ranking": "Other views",
    "areas": "Countries",
    "system": "System",
    "evidence": "Evidence",
    "methods": "Methods and data",
}


def write_site(
    results: Results,
    target: Path,
    settings: ReportSettings,
    measures: MeasureSettings,
    run_risk: RunSettings | None = None,
) -> None:
    """Replace the folder `target` with the monitor of these results, whichever of them exist.

    The what-if controls start from `measures` and `run_risk`, the settings behind the results.
    """
    changes, dates = Changes(results), editions(results)
    latest = dates[-1] if dates else None
    reports, site = Reports(results, settings.max_reports), directory(results, dates)
    firms: pd.DataFrame = site.pop("firms")
    files = {row.firm_id: file_of(row.firm_id, row.has_prices) for row in firms.itertuples()}
    history = History(results, dates, files, settings)
    changes.watch_whole_from = history.watch_whole_from
    indicators = firm_history.first_indicators(results, history.indicators_from)
    on_the_list, *other_views = firm.sections(results)
    week_sections, state = week.sections(changes), week.state(results, dates)
    contents: dict[str, dict[str, object]] = {
        "index": {"sections": week_sections},
        "watch": watch.page(changes),
        "compare": compare.page(changes),
        "runs": runs.page(reports, run_risk or RunSettings()),
        "ranking": {
            "block": ranking.BLOCK,
            "glossary": common.GLOSSARY,
            "questions": list(common.QUESTIONS.values()),
            "needs": ranking.column_needs(results),
            "settings": measures.model_dump(),
        },
        "firm": {
            "sections": [
                on_the_list,
                accounts.group_section(),
                accounts.section(),
                *other_views,
                *firm_history.sections(results, indicators),
            ],
            "of_largest_bank": accounts.OF_LARGEST_BANK,
            "peers": firm.peers(results),
            "first": firm.riskiest(changes),
            **watch.kept(changes),
        },
        "areas": {"sections": [*areas.sections(changes, latest), *macro.sections(results)]},
        "system": {"sections": system.sections(results)},
        "evidence": {"sections": [*track_record.sections(results), *evidence.sections(results)]},
        "methods": {"sections": methods.sections(results)},
    }
    context = {
        "title": settings.title,
        "simulated": wording.SIMULATED if results.is_simulated else "",
        "notices": results.notices,
        "overdue": results.overdue,
        "hindsight_ends": results.hindsight_ends and wording.day(results.hindsight_ends),
        "latest": latest,
        "version": __version__,
    }

    def standing() -> Bundles:
        yield from by_period("state", state, dates, YEAR)
        yield from standing_by_year("runs", runs.rows(reports), dates)
        yield "firms", firms.assign(file=list(files.values()))

    with folder.replacing(target) as draft:
        parts = [*history.parts(reports), Part("standing", standing)]
        # Pages ask for their data under its checksum, so no browser mixes two weeks' files.
        checksum = zlib.crc32(repr([write_part(draft, part) for part in parts]).encode())
        for name, content_of_page in contents.items():
            data = {"site": site | {"checksum": checksum}, "page": content_of_page}
            page = markup.render("page.html", data, page=name, pages=PAGES, **context)
            folder.write(draft / f"{name}.html", page.encode())
        folder.write(draft / "monitor.css", markup.style_sheet().encode())
        folder.write(draft / "monitor.js", markup.script().encode())
        tables = {name: rows for own in history.recent.pages.values() for name, rows in own.items()}
        write_weekly_report(
            draft, results, week_sections, {**tables, **state}, latest, site, context
        )

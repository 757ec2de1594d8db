"""Dagster's UI, the site and the commands all tell the truth about what is current."""

import dagster as dg
import openpyxl
import pandas as pd
import pytest
from dagster._core.definitions.data_version import CachingStaleStatusResolver, StaleStatus
from dagster._core.loader import LoadingContextForTest

from assets.machinery import events
from assets.machinery.assembly import build_definitions
from assets.machinery.graph import all_steps, steps_for
from resources.dagster_storage.instance import open_instance
from resources.warehouse.currency import lag_notices
from sysrisk_platform.cli.show import show
from sysrisk_platform.core.errors import InputError
from sysrisk_platform.core.home import Home
from tests.operating import GROUPS, LOADED_TO, configure, news, tiny_tables

STEPS = {step.name: step for step in all_steps()}


@pytest.fixture(autouse=True)
def own_dagster_home(monkeypatch):
    monkeypatch.setenv("DAGSTER_HOME", "")


def not_fresh_in_the_ui(home):
    """By the resolver that the web server asks."""
    graph = build_definitions(Home(home.path)).resolve_asset_graph()
    with open_instance(Home(home.path)) as instance:
        resolver = CachingStaleStatusResolver(instance, graph, LoadingContextForTest(instance))
        statuses = {s.name: resolver.get_status(dg.AssetKey(s.name)) for s in steps_for(GROUPS)}
    return {name for name, status in statuses.items() if status is not StaleStatus.FRESH}


def materialise(home, name, **form):
    job = build_definitions(Home(home.path)).resolve_implicit_global_asset_job_def()
    config = {"ops": {name: {"config": form}}}
    with open_instance(Home(home.path)) as instance:
        job.execute_in_process(config, instance, asset_selection=[dg.AssetKey(name)])


def test_after_one_row_nothing_that_is_current_is_called_stale(tiny_home):
    row = news(tiny_tables(), "2008-05-22", LOADED_TO)["prices"].head(1)
    tiny_home.update({"prices": row.assign(volume=row["volume"] + 1)}, GROUPS)
    assert not_fresh_in_the_ui(tiny_home) == set()

    with open_instance(Home(tiny_home.path)) as instance:
        _, _ = instance.get_runs()  # One for the history, and one for the row.
        latest = instance.get_latest_materialization_event(dg.AssetKey("clean_prices"))
    ledger = tiny_home.query("SELECT fingerprint FROM meta.partitions WHERE step = 'clean_prices'")
    assert latest.asset_materialization.tags["dagster/data_version"] == ledger.iloc[0, 0]

    row.assign(price=row["price"] * 1.01).to_csv(file := tiny_home.path / "prices.csv", index=False)
    job = build_definitions(Home(tiny_home.path)).resolve_implicit_global_asset_job_def()
    with open_instance(Home(tiny_home.path)) as instance:
        config = {"ops": {"load_inputs": {"config": {"paths": [str(file)]}}}}
        job.execute_in_process(config, instance, asset_selection=[dg.AssetKey("raw_prices")])
    assert "clean_prices" in not_fresh_in_the_ui(tiny_home)
    assert "clean_prices" in set(tiny_home.table("meta_outdated")["table_name"])


def test_partitions_published_just_before_a_kill_are_reported_by_the_next_run(
    tiny_home, monkeypatch
):
    def months():
        with open_instance(Home(tiny_home.path)) as instance:
            return instance.get_materialized_partitions(dg.AssetKey("monthly_measures"))

    with monkeypatch.context() as killed:
        killed.setattr(events.AssetLog, "step", lambda *_: None)
        killed.setattr("assets.machinery.update_job.note_known", lambda *_: None)
        tiny_home.update(news(tiny_tables(), LOADED_TO, "2008-05-30"), ["monthly"])
    assert "2008-05" not in months()
    assert tiny_home.update(only=["monthly"]) == {}
    assert months() == {f"{month}" for month in pd.period_range("2007-01", "2008-05", freq="M")}


def test_a_step_without_partitions_refuses_inputs_from_other_settings(tiny_home):
    with pytest.raises(InputError, match="latest_measures needs monthly_measures"):
        materialise(tiny_home, "latest_measures", measures={"capital_ratio": 0.2})
    tiny_home.update(only=["monthly"], start="2008-04-01", settings=["classes.count=3"])
    with pytest.raises(InputError, match="report needs monthly_classes"):
        materialise(tiny_home, "report")


def test_a_failure_shows_in_its_run_on_the_site_and_in_show(tiny_home, monkeypatch, capsys):
    groups, report = ["monthly", "report"], tiny_home.path / "report"

    def told():
        show("monthly_classes", home=tiny_home.path)
        about = openpyxl.load_workbook(report / "weekly-report.xlsx")["About"]
        pages = [(report / f"{name}.html").read_text() for name in ("index", "weekly-report")]
        return [capsys.readouterr().err, str([*about.values]), *pages]

    with monkeypatch.context() as broken, pytest.raises(ZeroDivisionError):
        broken.setitem(vars(STEPS["monthly_classes"]), "compute", lambda run: 1 / 0)
        tiny_home.update(news(tiny_tables(), LOADED_TO, "2008-05-30"), groups)
    for text in told():
        assert "The step monthly_classes failed: ZeroDivisionError" in text
        assert "Overdue: the latest price is of 2008-05-30" in text
    show("monthly_rankings", home=tiny_home.path)
    assert "failed" not in capsys.readouterr().err

    with open_instance(Home(tiny_home.path)) as instance:
        run = instance.get_runs()[0]
        logged = [e.dagster_event for e in instance.all_logs(run.run_id) if e.dagster_event]
    checks = [e.event_specific_data for e in logged if "CHECK_EVALUATION" in e.event_type_value]
    passed = {check.check_name: check.passed for check in checks}
    assert run.is_failure
    assert [event.step_key for event in logged if event.is_step_failure] == ["monthly_classes"]
    assert dg.AssetKey("monthly_rankings") in {event.asset_key for event in logged}
    assert passed["monthly_rankings_gate"] and not passed["monthly_classes_gate"]

    configure(tiny_home, overdue_days=100_000)
    tiny_home.update(only=groups)
    assert not any("monthly_classes failed" in text for text in told())
    assert "Overdue" not in told()[0]
    # The weekly group was left out, and has not caught up with the new week.
    assert "weekly_clusters" in set(tiny_home.table("meta_outdated")["table_name"])

    assert not any("older than the last update" in text for text in told())
    for count in (3, 2):
        tiny_home.update(only=["monthly"], start="2008-05-01", settings=[f"classes.count={count}"])
    assert [text.count("older than the last update") for text in told()[2:]] == [1, 1]


def test_a_run_that_ends_early_says_that_the_later_results_are_stale(tiny_home):
    groups = [*GROUPS, "report"]
    tiny_home.update(only=groups, end="2008-02-29")
    assert tiny_home.table("meta_outdated").empty
    tiny_home.update(only=groups, end="2008-02-29", settings=["measures.capital_ratio=0.2"])
    lagging = set(tiny_home.table("meta_outdated")["table_name"])
    assert {"monthly_measures", "weekly_clusters"} <= lagging
    assert "weekly_clusters" in lag_notices(tiny_home.table("meta_outdated"))[0]
    assert (
        "<code>sysrisk run</code> catches up" in (tiny_home.path / "report/index.html").read_text()
    )


def test_a_site_that_nothing_rebuilds_says_when_its_data_is_overdue(tiny_home, chromium):
    configure(tiny_home, overdue_days=40_000)
    tiny_home.update(only=["report"], end="2008-03-20")
    assert set(tiny_home.table("latest_measures")["date"]) == {pd.Timestamp("2008-03-14")}
    last_good_day = pd.Timestamp(LOADED_TO) + pd.Timedelta(days=40_000)
    with chromium.new_page() as page:
        for days, is_overdue in ((0, False), (1, True)):
            page.clock.set_fixed_time(f"{last_good_day + pd.Timedelta(days=days):%Y-%m-%d}T12:00")
            page.goto((tiny_home.path / "report" / "index.html").as_uri())
            assert page.get_by_text("Overdue: the latest price").is_visible() == is_overdue

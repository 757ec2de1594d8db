"""Week by week, restated, re-based or reconfigured, the tables equal those of one fresh run."""

import json

import pandas as pd
import pytest

from assets.machinery.graph import all_steps
from assets.machinery.staleness import fingerprints
from assets.weekly import real_time
from resources.warehouse.publishing import WHOLE
from sysrisk_platform.core.home import Home
from tests.homes import cut
from tests.operating import (
    GROUPS,
    LOADED_TO,
    TINY,
    assert_same,
    empty_home,
    news,
    results,
    tiny_tables,
)

FIRM = "SIM002"


def test_weeks_and_a_restatement_equal_a_fresh_run(tiny_home, tmp_path):
    tables, home = tiny_tables(), empty_home(tmp_path / "fresh")
    first = tiny_home.update(news(tables, LOADED_TO, "2008-05-30"), GROUPS)
    second = tiny_home.update(news(tables, "2008-05-30", TINY.end), GROUPS)
    assert first["monthly_measures"] == first["weekly_clusters"] == 1
    assert second["weekly_clusters"] == 2
    assert "hindsight_clusters" in first
    assert not {"monthly_measures", "hindsight_factors", "hindsight_clusters"} & set(second)
    assert tiny_home.table("hindsight_factors")["date"].max() == pd.Timestamp("2008-05-30")
    as_of = tiny_home.table("quality_findings").query("check_name == 'as_of'")
    assert set(as_of["date"]) == {pd.Timestamp("2008-05-31")}
    published = tiny_home.table("monthly_classes")

    prices = tables["prices"].copy()
    wrong = (prices["firm_id"] == FIRM) & prices["date"].between("2008-04-10", "2008-05-31")
    fall = 0.96 ** pd.Series(range(1, wrong.sum() + 1), prices.index[wrong])
    for column in ("price", "market_cap"):
        prices.loc[wrong, column] *= fall
    computed = tiny_home.update({"prices": prices[wrong]}, GROUPS)

    assert computed["monthly_measures"] == 2
    assert computed["weekly_indicators"] == len(pd.date_range("2008-04-10", TINY.end, freq="W-FRI"))
    home.update(cut(tables | {"prices": prices}, TINY.end), GROUPS)
    assert_same(results(tiny_home), results(home))

    both = published.merge(home.table("monthly_classes"), on=["date", "firm_id"])
    moved = both[both["risk_class_x"] != both["risk_class_y"]]
    record = tiny_home.table("meta_restatements").query("table_name == 'monthly_classes'")
    assert len(moved)
    assert (
        record[["date", "firm_id", "old_value", "new_value"]].to_numpy().tolist()
        == moved[["date", "firm_id", "risk_class_x", "risk_class_y"]].to_numpy().tolist()
    )
    assert set(record["reason"]) == {"new data in test"}
    assert "weekly_clusters" in set(tiny_home.table("meta_restatements")["table_name"])
    assert home.table("meta_restatements").empty


@pytest.mark.parametrize("basis", ["risk_score", "factors"])
def test_the_published_models_score_a_week_as_refitted_ones_do(tiny_home, basis, monkeypatch):
    tables, chosen = tiny_tables(), [f"clusters.real_time_basis='{basis}'"]
    week = news(tables, LOADED_TO, "2008-05-30")
    # These leave gaps in indicators, which the weeks before must fill.
    week["prices"].loc[week["prices"]["firm_id"] == FIRM, ["volume", "bid_ask_spread"]] = None
    tiny_home.update(only=["weekly"], settings=chosen)
    with monkeypatch.context() as patch:
        patch.setattr(real_time, "_indicator_blocks", None)
        tiny_home.update(week, ["weekly"], settings=chosen)
    names = ["weekly_factors", "weekly_loadings", "weekly_clusters", "weekly_centroids"]
    reused = {name: tiny_home.table(name) for name in names}
    with tiny_home.warehouse.transaction() as connection:
        connection.execute("DELETE FROM meta.partitions WHERE step IN (SELECT unnest(?))", [names])
    assert tiny_home.update(only=["weekly"], settings=chosen)["weekly_clusters"] > 1
    for name, rows in reused.items():
        pd.testing.assert_frame_equal(rows, tiny_home.table(name), check_exact=True, obj=name)


def test_rates_after_the_last_exposures_leave_contagion_fresh(tiny_home):
    (step,) = (step for step in all_steps() if step.name == "contagion_results")
    home, last = Home(tiny_home.path), tiny_home.table("raw_capital")["date"].max()

    def fingerprint_with_a_new_rate_on(day):
        with tiny_home.warehouse.transaction() as connection:
            connection.execute("INSERT INTO clean_fx VALUES (?, 'XAU', 2)", [day.date()])
        return fingerprints(step, [WHOLE], home, tiny_home.warehouse, home.settings())

    first, later, on_the_day = (
        fingerprint_with_a_new_rate_on(last + pd.Timedelta(days=n)) for n in (2, 1, 0)
    )
    assert first == later != on_the_day


def test_a_new_base_makes_no_partition_stale(tiny_home):
    before = results(tiny_home)
    recent = news(tiny_tables(), "2008-05-09", LOADED_TO)
    prices, indexes = recent["prices"], recent["indexes"]
    rebased = {
        "prices": prices.assign(price=prices["price"] * 0.37),
        "indexes": indexes.assign(level=indexes["level"] * 3),
    }
    computed = tiny_home.update(rebased, GROUPS)

    assert not computed.keys() & {step.name for step in all_steps() if step.cadence}
    after = results(tiny_home)
    assert after["clean_prices"]["price"].tolist() == pytest.approx(
        (before["clean_prices"]["price"] * 0.37).tolist()
    )
    # What a fresh run on the new base gives: a changed seed forces it, and nothing here draws.
    tiny_home.update(only=["monthly"], settings=["general.seed=1"])
    monthly = {name: rows for name, rows in before.items() if name.startswith("monthly")}
    assert_same(results(tiny_home), monthly, tolerance=1e-5)


def test_a_setting_or_version_recomputes_only_what_rests_on_it(tiny_home, request):
    months = len(pd.date_range(TINY.start, LOADED_TO, freq="ME"))
    computed = tiny_home.update(only=["monthly"], settings=["classes.count=3"])
    assert computed == {"monthly_classes": months, "class_transitions": 1}
    assert set(tiny_home.table("meta_restatements")["reason"]) == {"setting classes.count: 4 to 3"}

    (measures,) = (step for step in all_steps() if step.name == "monthly_measures")
    version = measures.version
    request.addfinalizer(lambda: vars(measures).update(version=version))
    vars(measures).update(version=version + 1)
    # The measures come out the same, so nothing downstream is stale.
    computed = tiny_home.update(only=["monthly"], start="2008-04-01", settings=["classes.count=3"])
    assert computed == {"monthly_measures": 1}
    traced = tiny_home.table("meta_provenance").set_index(["step", "date"])
    april = pd.Timestamp("2008-04-30")
    assert f"monthly_measures={version + 1}" in traced["code_version"]["monthly_measures", april]
    settings = json.loads(traced["settings"]["monthly_classes", april])
    assert (settings["classes"]["count"], settings["measures"]["capital_ratio"]) == (3, 0.08)
    assert set(traced["input_files"]) == {"test"}


def test_a_step_that_breaks_stops_only_what_rests_on_it(tiny_home, monkeypatch):
    (classes,) = (step for step in all_steps() if step.name == "monthly_classes")
    monkeypatch.setitem(vars(classes), "compute", lambda run: 1 / 0)
    with pytest.raises(ZeroDivisionError, match="In the step monthly_classes"):
        tiny_home.update(only=["monthly"], settings=["ranking.min_firms=4"])
    redone = tiny_home.query("""FROM meta.provenance WHERE settings LIKE '%"min_firms": 4%'""")
    assert set(redone["step"]) == {"monthly_rankings"}

"""The evidence group through Dagster and DuckDB, on simulated data."""

import shutil

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from assets.graph import all_steps
from resources.results import latest_lacks
from sysrisk_platform.api import market_of
from sysrisk_platform.networks import connectedness
from sysrisk_platform.tables.evidence_gsib import CATEGORIES
from tests.homes import HomeUnderTest

EVIDENCE = ["evidence"]


@pytest.fixture(scope="module")
def built(shared_home):
    return shared_home("small", "evidence")


def test_the_simulated_world_fills_every_table(built):
    steps = [step for step in all_steps() if step.group == "evidence"]
    assert [t.name for step in steps for t in step.writes if built.table(t.name).empty] == []
    assert built.query("FROM quality_findings WHERE check_name = 'row_withheld'").empty
    assert set(built.table("gsib_weights")["selection"]) == {"designation", *CATEGORIES}
    assert "halves_by_stress" in set(built.table("cds_regressions")["model"])
    assert set(built.table("scorecard")["regime"]) == {"all", "calm", "crisis"}
    assert built.table("replication").query("paper != 'Mercadier'")["ours"].notna().all()


def test_the_graph_publishes_what_the_library_computes(built, small_world):
    date = pd.Timestamp("2008-09-30")
    expected = connectedness(market_of(small_world.tables), [date]).firms
    published = built.table("monthly_connectedness")
    published = published[published["date"] == date].reset_index(drop=True)
    assert_frame_equal(published, expected, check_dtype=False)
    buckets = built.table("gsib_scores").set_index(["year", "firm_id"])["bucket"]
    listed = small_world.tables["gsib_designations"].set_index(["year", "firm_id"])["bucket"]
    assert buckets.to_dict() == listed.to_dict()


def test_a_new_week_or_month_reruns_only_what_it_can_change(built, small_world, tmp_path):
    shutil.copytree(built.path, tmp_path / "home")
    home, prices = HomeUnderTest(tmp_path / "home"), small_world.tables["prices"]
    december = prices[prices["date"] >= "2008-12-01"]
    january = december.assign(date=december["date"] + pd.Timedelta(days=35))

    week = home.update({"prices": january[january["date"] <= "2009-01-09"]}, EVIDENCE)
    groups = {step.name: step.group for step in all_steps()}
    assert [name for name in week if groups[name] == "evidence"] == ["month_end_quotes"]

    month = home.update({"prices": january}, EVIDENCE)
    assert month["monthly_connectedness"] == month["scorecard"] == month["gsib_watch_list"] == 1
    assert "gsib_weights" not in month


def test_prices_alone_give_the_network_and_say_what_the_rest_needs(home, small_world):
    prices = small_world.tables["prices"][["date", "firm_id", "price"]]

    home.update({"prices": prices[prices["date"] >= "2007-04-01"]}, EVIDENCE)

    assert home.table("monthly_connectedness")["closeness"].count() > 50
    assert set(home.table("scorecard")["verdict"]) == {"too few"}
    for name in ("gsib_scores", "gsib_weights", "gsib_watch_list", "red_flags", "cds_regressions"):
        assert home.table(name).empty
    reasons = " ".join(latest_lacks(home.warehouse)["message"])
    for remedy in ("gsib_indicators", "No G-SIB designation", "table cds", "srisk", "market_cap"):
        assert remedy in reasons

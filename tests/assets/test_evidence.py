"""The evidence group through Dagster and DuckDB, on simulated data."""

import shutil

import duckdb
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from assets.machinery.graph import all_steps
from assets.machinery.step import StepRun
from resources.pool import ComputePool
from sysrisk_platform.api import market_of
from sysrisk_platform.core.errors import NotEnoughData
from sysrisk_platform.core.home import Home
from sysrisk_platform.evidence.gsib.tables import CATEGORIES
from sysrisk_platform.evidence.networks import connectedness
from tests.homes import HomeUnderTest

STEPS = {step.name: step for step in all_steps() if step.group == "evidence"}


@pytest.fixture(scope="module")
def built(shared_home):
    return shared_home("small", "evidence")


@pytest.fixture
def copy(built, tmp_path):
    return HomeUnderTest(shutil.copytree(built.path, tmp_path / "home"))


def test_the_simulated_world_fills_every_table(built):
    names = [table.name for step in STEPS.values() for table in step.writes]
    assert [name for name in names if built.table(name).empty] == []
    assert built.query("FROM quality_findings WHERE check_name = 'row_withheld'").empty
    assert set(built.table("gsib_weights")["selection"]) == {"designation", *CATEGORIES}
    assert "halves_by_stress" in set(built.table("cds_regressions")["model"])
    assert set(built.table("scorecard")["regime"]) == {"all", "calm", "crisis"}
    # Mercadier needs the weekly group; the other two need a longer and larger world.
    lacking = built.query("FROM replication WHERE ours IS NULL AND paper <> 'Mercadier'")
    assert lacking["figure"].str.contains("Unit-root|stressed countries").all()


def test_the_graph_publishes_what_the_library_computes(built, small_world):
    date = pd.Timestamp("2008-09-30")
    expected = connectedness(market_of(small_world.tables), [date]).firms
    published = built.table("monthly_connectedness")
    published = published[published["date"] == date].reset_index(drop=True)
    assert_frame_equal(published, expected, check_dtype=False)
    buckets = built.table("gsib_scores").set_index(["year", "firm_id"])["bucket"]
    listed = small_world.tables["gsib_designations"].set_index(["year", "firm_id"])["bucket"]
    assert buckets.to_dict() == listed.to_dict()


def test_a_week_inside_a_month_reruns_no_step(copy, small_world):
    prices = small_world.tables["prices"].query("date >= '2008-12-24'")
    week = prices.assign(date=prices["date"] + pd.Timedelta(days=14))

    computed = copy.update({"prices": week}, ["evidence"])

    assert computed
    assert [name for name in computed if name in STEPS] == []
    assert set(copy.table("gsib_measures")["date"].dt.month) == {12}


def test_a_step_without_its_input_says_what_it_needs(copy):
    with duckdb.connect(copy.warehouse.file) as warehouse:
        for table in (
            "raw.gsib_indicators",
            "raw.gsib_designations",
            "gsib_scores",
            "gsib_weights",
        ):
            warehouse.execute(f"DELETE FROM {table}")
        warehouse.execute("UPDATE listed_firms SET is_gsib = false")
        warehouse.execute("UPDATE month_end_quotes SET spread_bp = NULL")
    home = Home(copy.path)

    def compute(name):
        run = StepRun(STEPS[name], [], home, copy.warehouse, ComputePool(1), home.settings())
        return STEPS[name].compute(run)

    for name, remedy in {
        "gsib_scores": "gsib_indicators",
        "gsib_weights": "give gsib_designations",
        "gsib_watch_list": "gsib_weights",
        "cds_regressions": "table cds",
    }.items():
        with pytest.raises(NotEnoughData, match=remedy):
            compute(name)
    assert "cds_widening needs the input table cds" in compute("scorecard").findings[0].message

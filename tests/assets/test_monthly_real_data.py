"""The monthly group on real data, against figures computed or published elsewhere."""

import pandas as pd
import pytest

VLAB_NAMES = {
    "Citigroup": "C",
    "Bank of America": "BAC",
    "JP Morgan Chase": "JPM",
    "Goldman Sachs": "GS",
    "Freddie Mac": "FMCC",
    "Fannie Mae": "FNMA",
    "AIG": "AIG",
    "Morgan Stanley": "MS",
}


@pytest.fixture
def us(shared_home):
    return shared_home("us20", "monthly")


@pytest.fixture
def eu(shared_home):
    return shared_home("eu51", "monthly")


def largest_srisk(home, date, count):
    rows = home.query("SELECT firm_id, srisk FROM monthly_measures WHERE date = ?", date)
    return rows.set_index("firm_id")["srisk"].nlargest(count)


def test_us20_srisk(us, real_data):
    before = largest_srisk(us, "2007-03-31", 5)
    assert set(before.index) == {"MS", "FNMA", "FMCC", "GS", "LEH"}
    assert before["MS"] == pytest.approx(54_000, rel=0.05)
    assert largest_srisk(us, "2008-08-31", 1)["C"] == pytest.approx(128_000, rel=0.05)
    vlab = pd.read_csv(real_data / "published" / "vlab_2010-04_top10.csv")["firm"].head(8)
    assert set(largest_srisk(us, "2010-03-31", 8).index) == set(vlab.map(VLAB_NAMES))


def test_us20_classes_on_the_eve_of_the_failures(us):
    high = us.query(
        "SELECT firm_id FROM monthly_classes WHERE date = '2008-08-31' AND risk_class > 2"
    )
    assert {"LEH", "FNMA", "FMCC"} <= set(high["firm_id"])


@pytest.mark.parametrize("table", ["monthly_measures", "monthly_rankings", "monthly_classes"])
def test_lehman_has_no_row_after_its_failure(us, table):
    assert us.table(table).query("firm_id == 'LEH'")["date"].max() == pd.Timestamp("2008-08-31")


def test_us20_first_component_explains_about_half(us):
    shares = us.table("monthly_ranking_factors").query("component == 1")["explained_share"]
    assert shares.between(0.40, 0.65).mean() > 0.85


def test_eu51_outliers_include_those_of_the_paper(eu):
    rows = eu.query("FROM monthly_classes WHERE is_outlier AND year(date) BETWEEN 2010 AND 2015")
    half_years = rows[rows["date"].dt.month.isin([6, 12])]
    assert "DEXB" in set(half_years["firm_id"])
    assert {"ALPHA", "ETE", "EUROB", "TPEIR"} & set(half_years["firm_id"])

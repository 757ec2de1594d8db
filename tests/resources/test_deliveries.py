"""How a delivery meets the stored rows."""

import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from resources.warehouse import deliveries
from resources.warehouse.store import Warehouse
from sysrisk_platform.data.readers import Delivery

DAYS = pd.bdate_range("2020-01-06", periods=30)
PRICES = 40 * np.exp(np.random.default_rng(0).normal(0, 0.02, 30).cumsum())


def rows(days, factor=1.0, firm="A", **columns):
    frame = pd.DataFrame({"date": DAYS, "firm_id": firm, "price": PRICES * factor, **columns})
    return frame.iloc[days]


@pytest.fixture(scope="module")
def empty_warehouse(tmp_path_factory):
    warehouse = Warehouse(tmp_path_factory.mktemp("empty") / "warehouse.duckdb")
    with warehouse.exclusive():
        return warehouse.file


@pytest.fixture
def load(home, empty_warehouse):
    home.path.mkdir()
    shutil.copy(empty_warehouse, home.path)

    def load(frame, table="prices", origin="user", **options):
        delivery = Delivery.of_frames({table: frame}, f"{origin}.csv", origin)
        deliveries.load(home.warehouse, replace(delivery, **options))
        return home.table(f"raw_{table}")

    with home.warehouse.exclusive():
        yield load


def checks(home):
    return home.table("quality_findings")["check_name"].tolist()


def test_a_replaced_value_stays_on_record_and_an_empty_cell_replaces_nothing(home, load):
    load(rows(slice(0, 5), market_cap=100.0))
    stored = load(rows([4], 1.01, market_cap=np.nan))
    assert stored["price"].tolist() == [*PRICES[:4], PRICES[4] * 1.01]
    assert (stored["market_cap"] == 100).all()
    (record,) = home.query("FROM meta.replaced_values").itertuples()
    assert (record.row_key, float(record.old_value)) == ("2020-01-10, A", PRICES[4])


@pytest.mark.parametrize(
    ("stored", "delivered"),
    [(slice(0, 20), slice(15, 30)), (slice(10, 30), slice(0, 15)), (slice(0, 30), slice(0, 30))],
)
@pytest.mark.parametrize("factor", [0.5, 0.995, 100])
def test_a_new_base_rescales_the_stored_rows(home, load, stored, delivered, factor):
    load(pd.concat([rows(stored), rows(stored, firm="B")]))
    found = load(rows(delivered, factor)).set_index("firm_id")["price"]
    np.testing.assert_allclose(found["A"], PRICES * factor, rtol=1e-13)
    np.testing.assert_array_equal(found["B"], PRICES[stored])
    assert home.query("FROM meta.rescalings")["factor"].iloc[0] == pytest.approx(factor)
    assert home.query("FROM meta.replaced_values").empty
    assert checks(home) == ["rebased"]


def test_a_new_base_shows_through_rounding_and_a_correction(load):
    old = load(rows(slice(0, 20)).round({"price": 2}))["price"]
    delivered = rows(slice(14, 30), 0.99).round({"price": 2})
    delivered.loc[19, "price"] += 1
    new = load(delivered)["price"]
    np.testing.assert_allclose(new.pct_change()[1:15], old.pct_change()[1:15], atol=1e-13)
    assert new[14:].tolist() == delivered["price"].tolist()


def test_an_index_is_rebased_too(load):
    names = {"firm_id": "index_id", "price": "level"}
    load(rows(slice(0, 20)).rename(columns=names), "indexes")
    stored = load(rows(slice(15, 30), 10).rename(columns=names), "indexes")
    np.testing.assert_allclose(stored["level"], PRICES * 10)


@pytest.mark.parametrize("counts", [{}, {"shares_outstanding": 2e6, "volume": 200.0}])
def test_a_split_leaves_market_value_and_turnover_alone(load, counts):
    load(rows(slice(0, 20), shares_outstanding=1e6, volume=100.0))
    stored = load(rows(slice(15, 30), 0.5, **counts))[:20]
    np.testing.assert_allclose(stored["price"] * stored["shares_outstanding"], PRICES[:20] * 1e6)
    np.testing.assert_allclose(stored["volume"] / stored["shares_outstanding"], 1e-4)


@pytest.mark.parametrize(
    ("stored", "delivered"),
    [
        pytest.param(rows(slice(0, 30)), rows(slice(10, 15), 1.1), id="in the middle"),
        pytest.param(rows(slice(0, 20)), rows(slice(19, 25), 1.03), id="one day"),
        pytest.param(rows(slice(0, 20)), rows(slice(15, 25), np.linspace(1, 2, 30)), id="uneven"),
        pytest.param(
            rows(slice(0, 20), np.where(np.arange(30) < 15, 1, 100)),
            rows(slice(15, 25)),
            id="mends a jump",
        ),
        pytest.param(
            rows(slice(0, 20), market_cap=PRICES),
            rows(slice(15, 25), 0.9, market_cap=PRICES * 0.9),
            id="market cap moves too",
        ),
    ],
)
def test_a_restatement_is_no_new_base(home, load, stored, delivered):
    load(stored)
    expected = delivered["price"].combine_first(stored["price"])
    assert load(delivered)["price"].tolist() == expected.tolist()
    assert checks(home) == []


def test_one_shared_day_is_enough_for_a_split(load):
    load(rows(slice(0, 20)))
    np.testing.assert_allclose(load(rows(slice(19, 30), 0.5))["price"], PRICES / 2)


def test_without_a_shared_day_the_market_cap_tells_a_new_base(load):
    load(rows(slice(0, 20), market_cap=PRICES * 7))
    stored = load(rows(slice(20, 30), 0.5, market_cap=PRICES * 7))
    np.testing.assert_allclose(stored["price"], PRICES / 2)


@pytest.mark.parametrize("cap", [np.nan, PRICES * np.where(np.arange(30) < 20, 1, 0.5)])
def test_otherwise_a_jump_is_a_return_with_a_warning(home, load, cap):
    load(rows(slice(0, 20), market_cap=cap))
    assert load(rows(slice(20, 30), 0.5, market_cap=cap))["price"][:20].tolist() == [*PRICES[:20]]
    assert checks(home) == ["jump_at_seam"]


def test_days_on_both_sides_of_a_jump_withdraw_its_warning(home, load):
    crash = np.where(np.arange(30) < 20, 1, 0.5)
    for days in (slice(0, 20), slice(20, 25), slice(20, 30), slice(10, 20)):
        load(rows(days, crash))
    assert checks(home) == ["jump_at_seam"]
    np.testing.assert_allclose(load(rows(slice(15, 25), crash))["price"], PRICES * crash)
    assert checks(home) == []


@pytest.mark.parametrize("order", [[(0, 10), (10, 20), (15, 30), (5, 12)], [(10, 30), (0, 10)]])
def test_returns_are_chained_onto_the_stored_history(load, order):
    returns = np.random.default_rng(1).normal(0, 0.02, 30)
    for position, (first, last) in enumerate(order):
        returns[first] += 0.01 * position  # Where it was sent before, this restates it.
        levels = 100 * np.cumprod(1 + returns[first:last])
        frame = rows(slice(first, last)).assign(price=levels)
        stored = load(frame, built_from_returns={("prices", "A")})
    np.testing.assert_allclose(stored["price"], 100 * np.cumprod(1 + returns), rtol=1e-12)


def test_real_prices_displace_the_demo_but_not_the_users_other_tables(home, load):
    load(rows(slice(0, 20), firm="SIM001"), origin="demo")
    load(pd.DataFrame({"firm_id": ["A"], "name": ["Bank A"]}), "firms")
    assert set(load(rows(slice(0, 5)))["firm_id"]) == {"A"}
    assert home.table("raw_firms")["name"].tolist() == ["Bank A"]
    assert not home.warehouse.is_simulated()

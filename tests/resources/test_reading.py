"""Reads come in key order, whether fetched whole, by columns or from an update's memory."""

import numpy as np
import pandas as pd
import pytest

from resources.warehouse import fetching, publishing
from resources.warehouse.ledger import Provenance
from resources.warehouse.matrices import read_matrix
from resources.warehouse.publishing import WHOLE, insert
from sysrisk_platform.core.findings import findings_frame
from sysrisk_platform.core.tables.frames import completed
from sysrisk_platform.data.cleaning.tables import CLEAN_CDS
from sysrisk_platform.data.inputs.tables import RAW_PRICES

DAYS = pd.date_range("2024-01-01", periods=9, unit="ns")


@pytest.fixture
def warehouse(home):
    home.path.mkdir()
    keys = pd.MultiIndex.from_product([DAYS, ["b", "B", "é", "a10", "a9"]])
    rows = keys.to_frame(False, ["date", "firm_id"]).assign(price=np.arange(len(keys)) + 1.0)
    with home.warehouse.transaction() as connection:
        insert(connection, "raw.prices", rows.sample(frac=1, random_state=0))
    return home.warehouse


@pytest.mark.parametrize("cells", [1, 70, 10**6])
@pytest.mark.parametrize("columns", [["price"], ["price", "firm_id", "volume", "date"]])
def test_a_read_equals_order_by(warehouse, monkeypatch, cells, columns):
    monkeypatch.setattr(fetching, "_CELLS_AT_ONCE", cells)
    sql = f"SELECT {', '.join(columns)} FROM raw.prices WHERE date >= ? ORDER BY date, firm_id"
    found = warehouse.read(RAW_PRICES, columns, start=DAYS[2])
    pd.testing.assert_frame_equal(found, warehouse.query(sql, [DAYS[2]]), check_dtype=False)


def test_what_steps_share_is_safe_from_them_and_forgotten_at_a_write(warehouse):
    with warehouse.exclusive():
        mine = warehouse.read(RAW_PRICES)
        mine.loc[0, "price"] = -1
        assert warehouse.read(RAW_PRICES, end=DAYS[-1])["price"].min() == 1
        assert warehouse.read(RAW_PRICES, end=DAYS[-2])["date"].max() == DAYS[-2]
        with warehouse.transaction([RAW_PRICES.asset_name]) as connection:
            connection.execute("DELETE FROM raw.prices WHERE firm_id <> 'b'")
        assert set(warehouse.read(RAW_PRICES)["firm_id"]) == {"b"}


def test_columns_that_are_read_one_after_another_line_up(warehouse):
    expected = warehouse.read(RAW_PRICES)
    with warehouse.exclusive():
        for columns in (["price"], ["firm_id", "price"], RAW_PRICES.column_names):
            pd.testing.assert_frame_equal(warehouse.read(RAW_PRICES, columns), expected[columns])


def test_a_matrix_equals_a_pivot(warehouse):
    days, firms = DAYS[2:].append(DAYS[-1:] + pd.Timedelta(days=1)), pd.Index(["é", "none", "B"])
    pivot = warehouse.read(RAW_PRICES).pivot(index="date", columns="firm_id", values="price")
    found = read_matrix(warehouse, RAW_PRICES, "price", days, firms)
    np.testing.assert_array_equal(found, pivot.reindex(index=days, columns=firms))


def test_a_history_that_is_published_from_its_first_change_is_whole(warehouse, monkeypatch):
    monkeypatch.setattr(publishing, "_FEW_ROWS", 0)
    rows = warehouse.read(RAW_PRICES)[["date", "firm_id", "price"]]
    rows = completed(CLEAN_CDS, rows.rename(columns={"price": "spread_bp"}))
    swapped = rows.assign(spread_bp=rows["spread_bp"].to_numpy()[[1, 0, *range(2, len(rows))]])
    versions = [rows[:-5], rows, rows, swapped, rows[5:], rows.drop(20), rows[:-10], rows]
    for version in versions:
        frames, findings = {CLEAN_CDS: version}, findings_frame([])
        publishing.publish(warehouse, Provenance("a", "", "", ""), {WHOLE: ""}, frames, findings)
        pd.testing.assert_frame_equal(warehouse.read(CLEAN_CDS), version.reset_index(drop=True))

import sys
from contextlib import closing

import numpy as np
import pandas as pd
import pytest

from resources.gate.helper import HELPER
from resources.gate.verdicts import QualityGate
from resources.warehouse.publishing import WHOLE
from sysrisk_platform.core.settings.general import GateSettings
from sysrisk_platform.core.tables.declaration import (
    DATE,
    FIRM_ID,
    Table,
    integer,
    number,
    share,
    text,
)
from sysrisk_platform.core.tables.frames import typed

TABLE = Table(
    "example",
    "",
    (DATE, FIRM_ID),
    (
        share("share", "", required=True),
        number("amount", ""),
        integer("rank", "", low=1),
        text("status", "", choices=("ok",)),
    ),
)
JANUARY, FEBRUARY = DATES = list(pd.to_datetime(["2020-01-31", "2020-02-29"]))


def rows(firms=10):
    index = pd.MultiIndex.from_product([DATES, [f"F{n}" for n in range(firms)]])
    frame = index.to_frame(index=False, name=["date", "firm_id"])
    return typed(TABLE, frame.assign(share=0.5, amount=np.nan, rank=None, status="ok"))


def judge(frame, dates=DATES):
    return QualityGate().judge(TABLE, frame, dates, GateSettings())


def test_good_rows_pass_whole():
    verdict = judge(rows())
    assert (len(verdict.rows), verdict.withheld, verdict.refused) == (20, [], {})


@pytest.mark.parametrize(
    ("column", "value", "shown"),
    [
        ("share", 1.5, "1.5"),
        ("share", np.nan, "NULL"),
        ("amount", np.inf, "inf"),
        ("rank", 0, "0"),
        ("status", "odd", "odd"),
    ],
)
def test_one_bad_firm_loses_only_its_row(column, value, shown):
    frame = rows()
    frame.loc[13, column] = value

    verdict = judge(frame)

    assert verdict.refused == {}
    assert list(verdict.rows.index) == [n for n in range(20) if n != 13]
    (finding,) = verdict.withheld
    assert (finding.firm_id, finding.date) == ("F3", FEBRUARY)
    assert f"2020-02-29 F3: {shown}" in finding.message


def test_many_bad_firms_block_their_partition_alone():
    frame = rows()
    frame.loc[10:12, "share"] = -2.0

    verdict = judge(frame)

    assert set(verdict.rows["date"]) == {JANUARY}
    assert verdict.refused[FEBRUARY].startswith("'share is at least 0 and at most 1' fails for 3")


def test_every_bad_row_of_a_large_frame_is_found():
    frame = rows(firms=5000)
    frame.loc[::10, "share"] = 7.0
    assert judge(frame).rows["share"].tolist() == [0.5] * 9000


def test_a_repeated_key_blocks():
    frame = rows()
    frame.loc[1, "firm_id"] = "F0"
    assert "is unique" in judge(frame).refused[JANUARY]
    assert list(judge(frame, [WHOLE]).refused) == [WHOLE]


def test_a_missing_column_blocks_every_partition():
    verdict = judge(rows().drop(columns="amount"))
    assert list(verdict.refused) == DATES
    assert "amount" in verdict.refused[JANUARY]


@pytest.mark.parametrize("value", [1.5, -0.1, np.inf])
def test_a_breach_is_traced_to_its_column_among_many_alike(value):
    wide = Table("wide", "", (DATE, FIRM_ID), tuple(share(name, "") for name in "abcd"))
    frame = typed(wide, rows()[["date", "firm_id"]].assign(a=0.0, b=np.nan, c=0.5, d=1.0))
    assert QualityGate().judge(wide, frame, DATES, GateSettings()).withheld == []
    frame.loc[3, "c"] = value
    (finding,) = QualityGate().judge(wide, frame, DATES, GateSettings()).withheld
    assert finding.firm_id == "F3"
    assert finding.message.startswith("'c is")


def test_a_repeated_key_is_found_in_rows_of_any_order():
    twice = pd.concat([rows(), rows().iloc[[3]]])
    for frame in (twice.sort_values(["date", "firm_id"]), twice.sample(frac=1, random_state=0)):
        assert list(judge(frame).refused) == [JANUARY]
    assert not judge(rows().sample(frac=1, random_state=0)).refused


def test_the_helper_judges_alike_and_its_death_does_no_harm(monkeypatch):
    with monkeypatch.context() as patch:
        patch.delitem(sys.modules, "great_expectations", raising=False)
        HELPER.start()
    with closing(HELPER):
        assert HELPER.ask([(1.0, 1.0), (np.inf, 2.0)]) is True
        assert HELPER.ask([(1.0, 1.0), (0.0, 5e-324)]) is False
        assert list(judge(rows().assign(share=2.0)).refused) == DATES
        HELPER._process.kill()
        assert list(judge(rows().assign(share=2.0)).refused) == DATES
        assert HELPER.ask([(1.0, 1.0)]) is None

"""Turns a table's declaration into Great Expectations, and runs them on a frame."""

import logging
import os
import sys
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from resources.gate.helper import HELPER, Pairs
from sysrisk_platform.core.tables import Column, Table

_KEY = "(key)"
_FINITE = sys.float_info.max

# An expectation, its wording, and whether a breach is structural.
_Rule = tuple[Any, str, bool]


@dataclass(frozen=True)
class Breach:
    """An expectation that failed. `rows` are positions in the frame."""

    check: str
    column: str | None
    rows: np.ndarray
    is_structural: bool


def find_breaches(table: Table, frame: pd.DataFrame) -> list[Breach]:
    """Validate a frame, which has a default index, against its table's declaration."""
    if set(frame.columns) != set(table.column_names):
        odd = ", ".join(sorted(set(frame.columns) ^ set(table.column_names)))
        return [Breach(f"columns match the declaration ({odd})", None, np.arange(len(frame)), True)]
    if frame.empty or are_in_order(_extremes(table, frame)):
        return []
    gx = _great_expectations()
    rules = _rules(gx.expectations, table)
    if table.key:
        # One integer per key validates far faster than a compound key does.
        key = frame.groupby(table.key_names, dropna=False, sort=False).ngroup()
        frame = frame.assign(**{_KEY: key})
        unique = gx.expectations.ExpectColumnValuesToBeUnique(column=_KEY)
        rules.append((unique, f"{', '.join(table.key_names)} is unique", True))
    frame = frame[list(dict.fromkeys(expectation.column for expectation, _, _ in rules))]
    batch = _batch_definition().get_batch({"dataframe": frame})
    for position, (expectation, _, _) in enumerate(rules):
        expectation.meta = {"rule": position}
    suite = gx.ExpectationSuite(table.name, [expectation for expectation, _, _ in rules])
    breaches = []
    for result in batch.validate(suite, result_format="BOOLEAN_ONLY").results:
        if not result.success:
            expectation, check, is_structural = rules[result.expectation_config.meta["rule"]]
            rows = _offending_rows(batch, expectation, len(frame))
            column = None if expectation.column == _KEY else expectation.column
            breaches.append(Breach(check, column, rows, is_structural))
    return sorted(breaches, key=lambda breach: breach.check)


def are_in_order(pairs: Pairs) -> bool:
    """Whether the first of each pair is at least the second."""
    if (answer := HELPER.ask(pairs)) is not None:
        return answer
    in_order = _great_expectations().expectations.ExpectColumnPairValuesAToBeGreaterThanB(
        column_A="A", column_B="B", or_equal=True
    )
    batch = _batch_definition().get_batch({"dataframe": pd.DataFrame(pairs, columns=["A", "B"])})
    return bool(batch.validate(in_order, result_format="BOOLEAN_ONLY").success)


def _rules(expect: Any, table: Table) -> list[_Rule]:
    rules: list[_Rule] = []
    for column in table.columns:
        if _is_required(table, column):
            not_null = expect.ExpectColumnValuesToNotBeNull(column=column.name)
            rules.append((not_null, f"{column.name} is not null", column in table.key))
        if _is_bounded(column):
            low, high = _bounds(column)
            between = expect.ExpectColumnValuesToBeBetween(
                column=column.name, min_value=low, max_value=high
            )
            rules.append((between, f"{column.name} is {column.bounds or 'finite'}", False))
        if choices := list(column.choices):
            in_set = expect.ExpectColumnValuesToBeInSet(column=column.name, value_set=choices)
            rules.append((in_set, f"{column.name} is one of {', '.join(choices)}", False))
    return rules


def _extremes(table: Table, frame: pd.DataFrame) -> list[tuple[float, float]]:
    """Pairs that are all in order just if the rules hold, so that one expectation settles them.

    They set each column's least and greatest value against its limits, and zero against the counts
    of gaps, strange values and repeated keys. An expectation for each rule would cost a new week
    seconds, and copy every row of a large table.
    """
    faults, pairs = [_repeats(frame[table.key_names]) if table.key else 0], []
    for column in table.columns:
        values = frame[column.name]
        if _is_required(table, column):
            faults.append(values.isna().sum())
        if column.choices:
            faults.append((values.notna() & ~values.isin(column.choices)).sum())
        if _is_bounded(column):
            numbers, (low, high) = values.to_numpy(float, na_value=np.nan), _bounds(column)
            if not np.isnan(least := np.fmin.reduce(numbers)):
                pairs += [(float(least), low), (high, float(np.fmax.reduce(numbers)))]
    return [*pairs, *((0.0, float(count)) for count in faults)]


def _repeats(keys: pd.DataFrame) -> int:
    """Rows in rising order of key cannot repeat it, and that is far quicker to see."""
    columns = [values.array for _, values in keys.items()]
    rises = np.zeros(len(keys) - 1, bool)
    for values in reversed(columns):
        if values.isna().any():
            return int(keys.duplicated().sum())
        later, earlier = values[1:], values[:-1]
        rises = np.asarray(later > earlier, bool) | (np.asarray(later == earlier, bool) & rises)
    return 0 if rises.all() else int(keys.duplicated().sum())


def _is_required(table: Table, column: Column) -> bool:
    return column.required or column in table.key


def _is_bounded(column: Column) -> bool:
    return column.kind == "number" or column.low is not None or column.high is not None


def _bounds(column: Column) -> tuple[float, float]:
    # The slack lets through a share that rounding has put a hair outside its bounds.
    low = -_FINITE if column.low is None else column.low - 1e-9 * abs(column.low)
    high = _FINITE if column.high is None else column.high + 1e-9 * abs(column.high)
    return low, high


def _offending_rows(batch: Any, expectation: Any, row_count: int) -> np.ndarray:
    # The list of indexes is cut short on large frames; the query holds them all.
    result = batch.validate(expectation, result_format="COMPLETE").result
    query = result.get("unexpected_index_query")
    if query is None:
        return np.arange(row_count)
    return np.array(query[query.index("[") + 1 : query.index("]")].split(","), dtype=int)


@cache
def _great_expectations() -> Any:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    logging.getLogger("great_expectations").setLevel(logging.ERROR)
    import great_expectations

    return great_expectations


@cache
def _batch_definition() -> Any:
    context = _great_expectations().get_context(mode="ephemeral")
    context.variables.progress_bars = {"globally": False}
    asset = context.data_sources.add_pandas("frames").add_dataframe_asset("rows")
    return asset.add_batch_definition_whole_dataframe("all")

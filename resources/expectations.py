"""Turns a table's declaration into Great Expectations, and runs them on a frame."""

import functools
import logging
import os
import sys
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sysrisk_platform.tables import Column, Table

_KEY = "(key)"
_FINITE = sys.float_info.max
_MOST_ROWS_TO_STACK = 200_000


@dataclass(frozen=True)
class Breach:
    """An expectation that failed. `rows` are positions in the frame."""

    check: str
    column: str | None
    rows: np.ndarray
    is_structural: bool


def find_breaches(table: Table, frame: pd.DataFrame) -> list[Breach]:
    """Validate a frame, which has a default index, against its table's declaration."""
    gx = _great_expectations()
    if set(frame.columns) != set(table.column_names):
        odd = ", ".join(sorted(set(frame.columns) ^ set(table.column_names)))
        return [Breach(f"columns match the declaration ({odd})", None, np.arange(len(frame)), True)]
    if frame.empty:
        return []
    in_bounds = _in_bounds_together(gx.expectations, table, frame)
    rules = [
        rule
        for column in table.columns
        for rule in _rules(gx.expectations, table, column, column.name in in_bounds)
    ]
    if table.key:
        # One integer per key validates far faster than a compound key does.
        key = frame.groupby(table.key_names, dropna=False, sort=False).ngroup()
        frame = frame.assign(**{_KEY: key})
        unique = gx.expectations.ExpectColumnValuesToBeUnique(column=_KEY)
        rules.append((unique, f"{', '.join(table.key_names)} is unique", True))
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


def _in_bounds_together(expect: Any, table: Table, frame: pd.DataFrame) -> set[str]:
    """The columns that pass one expectation on the values of all that share their bounds.

    An expectation costs much the same for few values as for many, and tables have many columns.
    """
    alike: dict[tuple[float, float], list[str]] = {}
    for column in table.columns:
        if column.kind == "number":
            alike.setdefault(_bounds(column), []).append(column.name)
    passed: set[str] = set()
    for (low, high), names in alike.items():
        if len(names) > 2 and len(frame) <= _MOST_ROWS_TO_STACK:
            stacked = pd.DataFrame({"value": frame[names].to_numpy(float).ravel("K")})
            between = expect.ExpectColumnValuesToBeBetween(
                column="value", min_value=low, max_value=high
            )
            batch = _batch_definition().get_batch({"dataframe": stacked})
            if batch.validate(between, result_format="BOOLEAN_ONLY").success:
                passed.update(names)
    return passed


def _bounds(column: Column) -> tuple[float, float]:
    # The slack lets through a share that rounding has put a hair outside its bounds.
    low = -_FINITE if column.low is None else column.low - 1e-9 * abs(column.low)
    high = _FINITE if column.high is None else column.high + 1e-9 * abs(column.high)
    return low, high


def _rules(
    expect: Any, table: Table, column: Column, is_in_bounds: bool
) -> list[tuple[Any, str, bool]]:
    """Each rule is an expectation, its wording, and whether a breach is structural."""
    name, rules = column.name, []
    if column.required or column in table.key:
        not_null = expect.ExpectColumnValuesToNotBeNull(column=name)
        rules.append((not_null, f"{name} is not null", column in table.key))
    has_bounds = column.kind == "number" or column.low is not None or column.high is not None
    if has_bounds and not is_in_bounds:
        low, high = _bounds(column)
        between = expect.ExpectColumnValuesToBeBetween(column=name, min_value=low, max_value=high)
        rules.append((between, f"{name} is {column.bounds or 'finite'}", False))
    if column.choices:
        in_set = expect.ExpectColumnValuesToBeInSet(column=name, value_set=list(column.choices))
        rules.append((in_set, f"{name} is one of {', '.join(column.choices)}", False))
    return rules


def _offending_rows(batch: Any, expectation: Any, row_count: int) -> np.ndarray:
    # The list of indexes is cut short on large frames; the query holds them all.
    result = batch.validate(expectation, result_format="COMPLETE").result
    query = result.get("unexpected_index_query")
    if query is None:
        return np.arange(row_count)
    return np.array(query[query.index("[") + 1 : query.index("]")].split(","), dtype=int)


@functools.cache
def _great_expectations() -> Any:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    logging.getLogger("great_expectations").setLevel(logging.ERROR)
    import great_expectations

    return great_expectations


@functools.cache
def _batch_definition() -> Any:
    context = _great_expectations().get_context(mode="ephemeral")
    context.variables.progress_bars = {"globally": False}
    asset = context.data_sources.add_pandas("frames").add_dataframe_asset("rows")
    return asset.add_batch_definition_whole_dataframe("all")

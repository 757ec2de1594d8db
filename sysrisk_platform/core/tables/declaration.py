"""The vocabulary in which tables are declared."""

from dataclasses import dataclass
from functools import partial
from typing import Literal

Kind = Literal["text", "number", "integer", "day", "flag"]

SQL_TYPES: dict[Kind, str] = {
    "text": "VARCHAR",
    "number": "DOUBLE",
    "integer": "BIGINT",
    "day": "DATE",
    "flag": "BOOLEAN",
}


@dataclass(frozen=True)
class Column:
    """A column. The gate enforces `required`, the inclusive bounds and `choices`.

    A `descriptive` column never changes a partition's figures, so a change in it leaves
    partitions fresh.
    """

    kind: Kind
    name: str
    description: str
    unit: str = ""
    required: bool = False
    low: float | None = None
    high: float | None = None
    choices: tuple[str, ...] = ()
    descriptive: bool = False

    @property
    def bounds(self) -> str:
        """The bounds in words; empty if there are none."""
        limits = {"at least": self.low, "at most": self.high}
        return " and ".join(f"{word} {at:g}" for word, at in limits.items() if at is not None)


text = partial(Column, "text")
number = partial(Column, "number")
integer = partial(Column, "integer")
day = partial(Column, "day")
flag = partial(Column, "flag")
share = partial(Column, "number", unit="fraction", low=0.0, high=1.0)
usd_millions = partial(Column, "number", unit="USD millions")

DATE = day("date", "The day that the row describes.")
FIRM_ID = text("firm_id", "The firm.")


@dataclass(frozen=True)
class Table:
    """A table of the warehouse.

    `dated_by` is the column that says from which day a row is known; it defaults to `date`.
    A table without one counts as always known. Where several steps write one table,
    `shared` is true and a `step` column says which wrote each row.
    """

    name: str
    description: str
    key: tuple[Column, ...]
    values: tuple[Column, ...] = ()
    schema: Literal["main", "raw", "meta"] = "main"
    dated_by: str | None = None
    shared: bool = False

    def __hash__(self) -> int:
        # The default would go through every column, at each look-up.
        return hash((self.schema, self.name))

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.key + self.values

    @property
    def column_names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def key_names(self) -> list[str]:
        return [column.name for column in self.key]

    @property
    def date_column(self) -> str | None:
        return self.dated_by or ("date" if "date" in self.column_names else None)

    @property
    def asset_name(self) -> str:
        return self.name if self.schema == "main" else f"{self.schema}_{self.name}"

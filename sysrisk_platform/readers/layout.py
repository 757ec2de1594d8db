"""What a reader of one kind of file declares, and what it returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from sysrisk_platform.findings import Finding
from sysrisk_platform.readers.sheet import Sheet
from sysrisk_platform.settings import Settings


@dataclass
class Reading:
    """What a sheet holds: typed frames by input table. Columns left out are empty.

    `notes` tell the user what was assumed, such as a unit; `sysrisk check` prints them.
    `also_read` names the workbook's other sheets that were used up.
    `assumed` are the keys of a mapping that would state what had to be assumed.
    Rows of `prices` or `indexes` may hold a column `return`, of simple returns, for the level.
    """

    tables: dict[str, pd.DataFrame]
    findings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    also_read: list[str] = field(default_factory=list)
    assumed: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Layout:
    """A kind of file. `matches` looks at `sheet.top` only, and never raises."""

    name: str
    matches: Callable[[Sheet], bool]
    read: Callable[[Sheet, Settings], Reading | Mapping[str, pd.DataFrame]]

"""What a simulated world holds, and how a field adds its own inputs to it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class WorldSpec:
    """The size of a world. `countries` defaults to one for every five or six firms, up to 31."""

    firms: int = 40
    start: str = "2005-01-03"
    end: str = "2012-12-31"
    seed: int = 0
    countries: int | None = None


@dataclass(frozen=True)
class World:
    """`tables` are input tables by name.

    `truth` is indexed by firm_id: is_fragile, beta, leverage, size (starting market cap, USD
    millions) and failed_on. `stress` runs from 0 (calm) to 1 (crisis) on each weekday.
    """

    spec: WorldSpec
    tables: dict[str, pd.DataFrame]
    truth: pd.DataFrame
    stress: pd.Series


@dataclass(frozen=True)
class Addition:
    """Decorates a function in this package that returns further rows for input tables.

    It sees the core world and a random stream of its own, so additions never disturb each other.
    """

    rows: Callable[[World, np.random.Generator], dict[str, pd.DataFrame]]

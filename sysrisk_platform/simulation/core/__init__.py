"""The core world: countries, markets, firms, their prices and their accounts."""

import numpy as np
import pandas as pd

from sysrisk_platform.simulation.core.accounts import balance_sheets
from sysrisk_platform.simulation.core.countries import countries_of
from sysrisk_platform.simulation.core.firms import draw_firms, firms_table
from sysrisk_platform.simulation.core.markets import market_tables, simulate_markets
from sysrisk_platform.simulation.core.shares import share_tables, simulate_shares
from sysrisk_platform.simulation.core.timeline import timeline_of
from sysrisk_platform.simulation.world import World, WorldSpec

_TRUTH = ["is_fragile", "beta", "leverage", "size", "failed_on", "listed_on", "is_stressed_country"]


def core_world(spec: WorldSpec, rng: np.random.Generator) -> World:
    timeline, countries = timeline_of(spec), countries_of(spec)
    markets = simulate_markets(timeline, countries, rng)
    firms = draw_firms(spec.firms, countries, timeline, rng)
    shares = simulate_shares(firms, markets, timeline, rng)
    tables = {
        "firms": firms_table(firms),
        **share_tables(firms, shares, markets, timeline, rng),
        "balance_sheets": balance_sheets(firms, shares, markets, timeline, rng),
        **market_tables(markets, timeline),
        "crises": timeline.crises,
    }
    return World(spec, tables, firms[_TRUTH], pd.Series(timeline.stress, timeline.days))

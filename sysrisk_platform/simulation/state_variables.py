"""Money and bond market spreads, in percent, for CoVaR, CoRisk, SWARCH and the CISS."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from sysrisk_platform.simulation.world import Addition, World

# The calm level, the level at full stress, and the daily noise in logs.
_SPREADS = {
    "TED_SPREAD": (0.25, 2.5, 0.035),
    "LIQUIDITY_SPREAD": (0.08, 0.8, 0.05),
    "CREDIT_SPREAD": (1.7, 5.5, 0.007),
    "YIELD_SPREAD": (1.0, 3.0, 0.015),
}


@Addition
def state_variables(world: World, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    """Each spread widens with the world's stress, and moves more from day to day."""
    stress = world.stress.to_numpy()[:, None]
    calm, stressed, noise = np.array(list(_SPREADS.values())).T
    shocks = noise * (0.6 + stress) * rng.standard_t(6, (len(stress), len(_SPREADS)))
    levels = calm * (stressed / calm) ** stress * np.exp(lfilter([1], [1, -0.97], shocks, axis=0))
    wide = pd.DataFrame(levels.round(4), world.stress.index, list(_SPREADS))
    return {"macro": wide.stack().rename_axis(["date", "series_id"]).reset_index(name="value")}

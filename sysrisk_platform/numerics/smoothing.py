"""A first-order recursion. scipy.signal has it too, but takes half a second to import."""

import numpy as np

from sysrisk_platform.core.arrays import Floats


def decayed_sums(values: Floats, decay: float, axis: int = -1) -> Floats:
    """Along an axis, each value plus `decay` times the sum before it."""
    sums = np.array(values, float)
    steps = np.moveaxis(sums, axis, 0)
    for step in range(1, len(steps)):
        steps[step] += decay * steps[step - 1]
    return sums

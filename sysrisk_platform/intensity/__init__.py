"""Self-exciting failures (Giesecke and Kim, 2011). See docs/methods/default-intensity.md."""

from sysrisk_platform.intensity.dated import FailureHistory, failure_history
from sysrisk_platform.intensity.fit import IntensityFit, fit_intensity
from sysrisk_platform.intensity.model import IntensityModel

__all__ = ["FailureHistory", "IntensityFit", "IntensityModel", "failure_history", "fit_intensity"]

"""Files to frames."""

from sysrisk_platform.readers.delivery import Delivery, read_delivery
from sysrisk_platform.readers.files import SIMULATED_MARKER

__all__ = ["SIMULATED_MARKER", "Delivery", "read_delivery"]

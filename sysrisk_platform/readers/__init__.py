"""Files to frames."""

from sysrisk_platform.readers.delivery import SIMULATED_MARKER, Delivery, read_delivery

__all__ = ["SIMULATED_MARKER", "Delivery", "read_delivery"]

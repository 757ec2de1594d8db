"""The composite indicator of systemic stress (Holló, Kremer and Lo Duca, 2012).

See docs/methods/ciss.md.
"""

from sysrisk_platform.ciss.composite import (
    Ciss,
    ciss,
    recursive_cdf,
    sub_indices,
    sub_indices_from_contributions,
)

__all__ = ["Ciss", "ciss", "recursive_cdf", "sub_indices", "sub_indices_from_contributions"]

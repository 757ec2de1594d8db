"""Systemic expected shortfall (Acharya, Pedersen, Philippon and Richardson, 2017).

See docs/methods/ses.md.
"""

from sysrisk_platform.shortfall.ses import SesFit, fit_ses, historical_mes, worst_stretch

__all__ = ["SesFit", "fit_ses", "historical_mes", "worst_stretch"]

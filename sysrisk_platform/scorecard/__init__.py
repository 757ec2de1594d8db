"""An early-warning scorecard: did a ranking foretell the months after it better than size?

Inputs are frames of month ends by firms. See docs/scorecard.md.
"""

from sysrisk_platform.scorecard.intervals import Estimate, mean_over_events, mean_over_months
from sysrisk_platform.scorecard.outcomes import Outcomes, failure_dates
from sysrisk_platform.scorecard.predictors import predictors
from sysrisk_platform.scorecard.quotes import month_end_quotes
from sysrisk_platform.scorecard.scoring import scorecard

__all__ = [
    "Estimate",
    "Outcomes",
    "failure_dates",
    "mean_over_events",
    "mean_over_months",
    "month_end_quotes",
    "predictors",
    "scorecard",
]

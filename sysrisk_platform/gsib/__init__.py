"""The Basel G-SIB score, and which market measures explain the designation.

See docs/methods/gsib.md.
"""

from sysrisk_platform.gsib.binary import BinaryFit, fit_binary, stepwise_binary
from sysrisk_platform.gsib.measures import nine_measures, preselect
from sysrisk_platform.gsib.score import GsibScores, basel_scores, gsib_scores
from sysrisk_platform.gsib.selections import Designations, category_selection, designations
from sysrisk_platform.gsib.study import DesignationStudy, study_designation
from sysrisk_platform.gsib.watch_list import watch_list

__all__ = [
    "BinaryFit",
    "DesignationStudy",
    "Designations",
    "GsibScores",
    "basel_scores",
    "category_selection",
    "designations",
    "fit_binary",
    "gsib_scores",
    "nine_measures",
    "preselect",
    "stepwise_binary",
    "study_designation",
    "watch_list",
]

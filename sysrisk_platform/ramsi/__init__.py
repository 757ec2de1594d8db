"""RAMSI, a macro stress test with feedback (Aikman et al., 2011). See docs/methods/ramsi.md."""

from sysrisk_platform.ramsi.banks import Banks, banks_from
from sysrisk_platform.ramsi.feedback import fire_sale_price
from sysrisk_platform.ramsi.ledger import CHANNELS
from sysrisk_platform.ramsi.macro import MacroPaths, simulate_macro
from sysrisk_platform.ramsi.pricing import asset_value, discount_factors, par_coupon
from sysrisk_platform.ramsi.simulation import BankPaths, simulate_banks
from sysrisk_platform.ramsi.summary import StressTest, stress_test
from sysrisk_platform.ramsi.var import BayesianVar, fit_var

__all__ = [
    "CHANNELS",
    "BankPaths",
    "Banks",
    "BayesianVar",
    "MacroPaths",
    "StressTest",
    "asset_value",
    "banks_from",
    "discount_factors",
    "fire_sale_price",
    "fit_var",
    "par_coupon",
    "simulate_banks",
    "simulate_macro",
    "stress_test",
]

"""The option-implied probability of default (Capuano, 2008). See docs/methods/option-default.md."""

from sysrisk_platform.option_default.chain import ImpliedDefault, implied_default
from sysrisk_platform.option_default.density import AssetDensity
from sysrisk_platform.option_default.table import OptionTables, option_tables

__all__ = ["AssetDensity", "ImpliedDefault", "OptionTables", "implied_default", "option_tables"]

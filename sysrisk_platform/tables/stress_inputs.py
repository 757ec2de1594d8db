"""The finer exposures that RAMSI takes where they are given."""

from sysrisk_platform.tables.declaration import DATE, FIRM_ID, number, text
from sysrisk_platform.tables.inputs import CURRENCY, input_table

RAW_ASSET_EXPOSURES = input_table(
    "asset_exposures",
    "A bank's assets by class. The classes are scaled to the total, where that is known.",
    (
        DATE,
        FIRM_ID,
        text("asset_class", "sovereign, institutions, corporate, retail, equity, other or total."),
    ),
    number("amount", "The exposure.", "millions", required=True),
    number("securities", "The part of it that can be sold.", "millions"),
    CURRENCY,
)

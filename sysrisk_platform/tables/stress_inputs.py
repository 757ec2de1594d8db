"""The finer exposures that RAMSI takes, and the inputs that need no prices."""

from sysrisk_platform.tables.declaration import DATE, FIRM_ID, number, text
from sysrisk_platform.tables.inputs import CURRENCY, input_table

# With any of these, the stress group runs in a home that has no prices.
STAND_ALONE = ("exposures", "capital", "asset_exposures", "defaults", "options")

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

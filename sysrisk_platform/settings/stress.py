"""Settings of interbank contagion, default intensity and option-implied default."""

import datetime as dt
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from sysrisk_platform.settings.section import Section


def _iso_day(value: object) -> object:
    """Text, so that Dagster's form can hold it; TOML reads an unquoted date as a date."""
    if value == "":
        return value
    try:
        return dt.date.fromisoformat(str(value)).isoformat()
    except ValueError:
        raise ValueError("Write a date such as 2008-12-31") from None


OptionalDay = Annotated[str, BeforeValidator(_iso_day)]


class ContagionSettings(Section):
    """Cascades through interbank exposures."""

    section = "contagion"

    trigger_sets: list[Annotated[list[str], Field(min_length=1)]] = Field(default_factory=list)
    """Sets of banks that fail together, such as [["A", "B"]]. Each bank is also tried alone."""
    loss_given_default: float = Field(1.0, ge=0, le=1)
    """λ: the share of a claim on a failed bank that is lost."""
    unreplaced_funding: float = Field(0.35, ge=0, le=1)
    """ρ: the share of a failed lender's funding that cannot be replaced."""
    fire_sale_loss: float = Field(1.0, ge=0)
    """δ: book value lost for each unit of cash raised; 1 is a sale at half price."""
    estimator: Literal["max_entropy", "sparse"] = "max_entropy"
    """How exposures are estimated on a date that has only each bank's interbank totals."""
    max_capital_age_days: int = Field(400, ge=0)
    """Days for which a capital figure serves later exposures."""
    max_banks: int = Field(1000, ge=2)
    """Past this many banks, those with the most interbank business are kept."""


class InterbankMatrixSettings(Section):
    """How a square table of interbank exposures is read."""

    section = "interbank_matrix"

    lenders: Literal["rows", "columns"] = "rows"
    """The axis that lends."""
    date: OptionalDay = ""
    """The matrix's date. If empty, it comes from the file's name or the capital column's header."""


class FailureListSettings(Section):
    """How the FDIC's list of failures is read."""

    section = "failure_list"

    count_assistance: bool = False
    """Whether a bank that had assistance and stayed open counts as a failure."""


class IntensitySettings(Section):
    """The self-exciting model of failures."""

    section = "intensity"

    observed_from: OptionalDay = ""
    """The day from which `defaults` is complete. If empty, 1 January before the first failure."""
    observed_to: OptionalDay = ""
    """The day to which it is complete. If empty, the last price or failure, whichever is later."""
    spread_days: int = Field(0, ge=0, le=366)
    """Days up to its date over which a failure's time is spread. 0 chooses 1, or 7 where most
    failures fall on one weekday."""
    min_events: int = Field(20, ge=6)
    """Failures needed for a fit."""
    horizon_years: float = Field(1.0, gt=0, le=10)
    """The length of the forecast."""
    paths: int = Field(10_000, ge=100, le=1_000_000)
    """Simulated paths of the forecast."""


class OptionSettings(Section):
    """The probability of default implied by call options."""

    section = "option_ipod"

    min_quotes: int = Field(2, ge=2)
    """Quotes of one expiry that must be free of arbitrage."""
    min_open_interest: float = Field(0, ge=0)
    """Quotes with less open interest are dropped; those without the figure stay."""
    dividend_yield: float = Field(0.0, ge=0, lt=1)
    """Yearly, as a fraction. A dividend that is left out hides default risk of its own size."""
    asset_range: float = Field(5.0, ge=2, le=100)
    """The prior's highest asset value, as a multiple of the share price or the top strike."""

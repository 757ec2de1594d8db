"""Settings that every method shares."""

from pydantic import Field

from sysrisk_platform.settings.section import Section


class GeneralSettings(Section):
    """Shared by all methods."""

    section = "general"

    seed: int = Field(0, ge=0)
    """Seed of every random draw. Each partition derives its own stream from it."""
    risk_free_rate: float = Field(0.02, gt=-0.1, lt=1)
    """Yearly rate, as a fraction, where the macro series RISK_FREE is missing."""


class CleaningSettings(Section):
    """From raw tables to clean ones."""

    section = "cleaning"

    publication_lag_days: int = Field(60, ge=0, le=730)
    """Days after period_end on which a balance sheet without published_on is known."""
    max_price_age_days: int = Field(10, ge=0)
    """Trading days without a price after which a firm no longer counts as listed."""
    max_fx_age_days: int = Field(35, ge=0)
    """Calendar days for which an exchange rate is carried forward."""
    holiday_min_firms: int = Field(3, ge=1)
    """Quoted firms that must all stand still for a day to be their country's holiday."""


class GateSettings(Section):
    """When a quality gate blocks."""

    section = "gate"

    max_bad_share: float = Field(0.25, ge=0, le=1)
    """Share of a partition's rows that may be withheld before the partition is refused."""

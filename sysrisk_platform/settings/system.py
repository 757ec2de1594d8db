"""Settings of the `system` group. docs/methods/survey.md tells how a series is named."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from sysrisk_platform.settings.section import Section

TRANSFORMS = ("level", "minus", "change", "quarter", "volatility", "drawdown")
_MONTH = r"^(19|20)\d\d-(0[1-9]|1[0-2])$"


def _known_transform(name: str) -> str:
    transform, colon, _ = name.partition(":")
    if colon and transform not in TRANSFORMS:
        raise ValueError(f"Before the colon goes one of {', '.join(TRANSFORMS)}")
    return name


SeriesName = Annotated[str, AfterValidator(_known_transform)]


class SystemSettings(Section):
    """Shared by the system-wide indicators."""

    section = "system"

    max_quote_age_days: int = Field(35, ge=0)
    """Calendar days for which a CDS spread, an index or a macro series is carried forward."""
    volatility_days: int = Field(120, ge=20)
    """Trading days behind the equity volatility in the Merton model. A firm needs half of them."""
    correlation_days: int = Field(252, ge=20)
    """Trading days behind the correlations of DIP and CIMDO. A firm needs half of them."""
    cds_years: float = Field(5.0, ge=1)
    """Maturity of the CDS contracts."""
    cds_loss_given_default: float = Field(0.55, gt=0, le=1)
    """Loss given default with which a spread becomes a default probability."""
    min_implied_probability: float = Field(0.0003, gt=0, lt=0.5)
    """Floor of a yearly default probability implied by equity, which is near 0 in calm times."""
    price_fall: float = Field(0.9, gt=0, lt=1)
    """Fall of the share price that counts as default, without spreads or balance sheets."""


class CovarSettings(Section):
    """ΔCoVaR with state variables."""

    section = "covar"

    state_variables: tuple[SeriesName, ...] = (
        "VIX",
        "TED_SPREAD",
        "change:RISK_FREE",
        "change:YIELD_SPREAD",
        "change:CREDIT_SPREAD",
        "change:MARKET",
    )
    """Series whose previous day's values condition the quantiles. Absent ones are left out."""
    window_days: int = Field(504, ge=60)
    """Trading days in a regression. A firm needs half of them."""
    tail_probability: float = Field(0.05, gt=0, lt=0.5)
    """The quantile that counts as distress."""
    max_matrix_firms: int = Field(20, ge=0)
    """The firm-to-firm matrix keeps to this many of the largest firms."""


class CoriskSettings(Section):
    """CoRisk."""

    section = "corisk"

    factors: tuple[SeriesName, ...] = ("VIX", "TED_SPREAD", "YIELD_SPREAD")
    """Common risk factors. Absent ones are left out."""
    window_days: int = Field(504, ge=60)
    """Trading days in a regression. A pair needs half of them."""
    quantile: float = Field(0.95, gt=0, lt=1)
    """The quantile of spreads that counts as distress."""
    max_firms: int = Field(20, ge=2)
    """The matrix keeps to this many of the largest firms with spreads."""


class SesSettings(Section):
    """Systemic expected shortfall."""

    section = "ses"

    window_days: int = Field(252, ge=20)
    """Trading days behind the historical MES."""
    tail_probability: float = Field(0.05, gt=0, lt=0.5)
    """Share of the market's days that count as its worst."""
    max_crisis_months: int = Field(18, ge=1)
    """The crisis is the system's largest fall so far within this many months."""
    min_crisis_fall: float = Field(0.2, gt=0, lt=1)
    """A smaller fall is no crisis, and gives no SES."""
    crisis_first_month: str | None = Field(None, pattern=_MONTH)
    """With crisis_last_month, names the crisis instead, as in "2007-07"."""
    crisis_last_month: str | None = Field(None, pattern=_MONTH)
    """The named crisis's last month. Earlier months have no SES."""

    @model_validator(mode="after")
    def _crisis_is_whole(self) -> Self:
        first, last = self.crisis_first_month, self.crisis_last_month
        if (first is None) != (last is None) or (first or "") > (last or ""):
            raise ValueError("Give both crisis_first_month and crisis_last_month, in order")
        return self


class DipSettings(Section):
    """The distress insurance premium."""

    section = "dip"

    threshold: float = Field(0.15, gt=0, le=1)
    """Share of all liabilities from which a loss is insured."""
    horizon_weeks: int = Field(12, ge=2, le=52)
    """Length of the insurance, and of the correlation forecast."""
    loss_given_default: tuple[float, float, float] = (0.1, 0.55, 1.0)
    """Least value, mode and largest value of the triangular loss given default."""
    correlation_predictors: tuple[SeriesName, ...] = (
        "quarter:MARKET",
        "VIX",
        "RISK_FREE",
        "YIELD_SPREAD",
    )
    """Series in the correlation forecast, beside past correlations. Absent ones are left out."""
    correlation_lags: int = Field(1, ge=0, le=12)
    """Single weeks' correlations in the forecast."""
    min_forecast_weeks: int = Field(104, ge=26)
    """Weeks of outcomes that the forecast needs. Before that, past correlations stand in."""
    draws: int = Field(2_000, ge=100)
    """Importance samples."""
    max_firms: int = Field(100, ge=2)
    """The insured portfolio keeps to this many of the largest firms."""

    @model_validator(mode="after")
    def _is_a_triangle(self) -> Self:
        low, mode, high = self.loss_given_default
        if not 0 <= low <= mode <= high <= 1:
            raise ValueError("loss_given_default needs three rising fractions")
        return self


class JointDistressSettings(Section):
    """CIMDO: JPoD, BSI, the distress dependence matrix and the probability of cascades."""

    section = "joint_distress"

    prior: Literal["normal", "t"] = "normal"
    """The prior distribution of asset returns."""
    degrees_of_freedom: float = Field(5.0, ge=1)
    """Of the t prior."""
    correlated_prior: bool = True
    """Whether the prior has the correlations of equity returns, or none."""
    threshold_months: int = Field(60, ge=1)
    """Month ends over which the mean default probability sets a firm's threshold."""
    draws: int = Field(5_000, ge=400)
    """Importance samples."""
    max_firms: int = Field(10, ge=2, le=20)
    """The system is this many of the largest firms."""


class CcaSettings(Section):
    """Systemic contingent claims analysis."""

    section = "cca"

    window_days: int = Field(120, ge=40)
    """Daily puts behind the margins and their dependence. A firm needs half of them."""
    horizon_years: float = Field(1.0, gt=0)
    """Life of the implicit put."""
    level: float = Field(0.95, ge=0.5, lt=1)
    """Confidence level of the joint value at risk."""
    max_shape: float = Field(0.5, gt=0, lt=1)
    """Largest GEV shape. At 1 the shortfall would be infinite."""
    draws: int = Field(4_000, ge=100)
    """Simulated joint losses."""
    max_firms: int = Field(50, ge=2)
    """The joint tail keeps to this many of the largest firms."""

    @model_validator(mode="after")
    def _tail_has_draws(self) -> Self:
        if self.draws * (1 - self.level) < 50:
            raise ValueError("Raise draws, so that 50 of them lie beyond the level")
        return self

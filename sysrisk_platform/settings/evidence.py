"""Settings of the `evidence` group."""

import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from sysrisk_platform.settings.section import Section


class NetworkSettings(Section):
    """The monthly Granger network and principal components."""

    section = "networks"

    window_days: int = Field(252, ge=60)
    """Daily returns in each window."""
    min_traded_share: float = Field(0.8, gt=0, le=1)
    """Share of the window's days on which a firm must have a price."""
    max_lag: int = Field(5, ge=1, le=10)
    """Most days of past returns in a test."""
    lag_choice: Literal["bic", "fixed"] = "bic"
    """Choose each pair's lag by BIC, or always take max_lag."""
    significance: float = Field(0.05, gt=0, lt=1)
    """The level of each test, or the false-discovery rate."""
    control_false_discoveries: bool = False
    """Apply Benjamini and Hochberg's rule to each month's tests."""
    garch_filter: bool = False
    """Divide returns by their GJR-GARCH volatility before the Granger tests."""
    component_share: float = Field(0.2, gt=0, le=1)
    """Leading components in the absorption ratio and PCAS, as a share of the firms."""
    pcas_threshold: float = Field(0.33, ge=0, le=1)
    """The absorption ratio under which PCAS is not defined."""
    tail_probability: float = Field(0.05, gt=0, lt=0.5)
    """The tail of mes and delta_covar in monthly_market_sensitivity."""
    max_firms: int = Field(500, ge=2)
    """Most firms in a network, whose cost is quadratic. Past it, the largest by market cap."""
    max_stored_edges: int = Field(2000, ge=0)
    """Most links of a month in network_edges. Every figure counts all links."""


class BaselSettings(Section):
    """The Basel G-SIB score."""

    section = "basel"

    substitutability_cap: float = Field(500, gt=0)
    """Cap on that category, in basis points."""
    cutoff: int = Field(130, ge=1)
    """The lowest score in bucket 1."""
    bucket_width: int = Field(100, ge=1)
    """Basis points in a bucket."""
    trading_volume_from: int = 2021
    """The first year whose substitutability includes trading volume."""


class DesignationSettings(Section):
    """Which market measures explain the G-SIB designation."""

    section = "designation"

    max_association: float = Field(0.65, gt=0, le=1)
    """A measure whose Pearson, Spearman or Kendall correlation with a kept one exceeds this in
    size is dropped."""
    statistic: Literal["ks", "cvm", "ad"] = "ks"
    """Kolmogorov-Smirnov, Cramér-von Mises or Anderson-Darling."""
    permutations: int = Field(10_000, ge=99, le=1_000_000)
    """Random permutations. If no more than these exist, all are taken."""
    particles: int = Field(200, ge=10)
    """Particles in the swarm."""
    iterations: int = Field(50, ge=1)
    """Most moves of the swarm. It stops earlier once it stalls."""
    candidates: int = Field(100, ge=1)
    """Fixed candidate weights behind honest_p_value."""
    min_group_size: int = Field(2, ge=1)
    """Fewest firms on either side for a year to be tested."""
    regressor_significance: float = Field(0.1, gt=0, lt=1)
    """Logit and probit drop regressors until all are significant at this level."""
    equivalence: float = Field(0.01, ge=0, lt=1)
    """Out-of-sample p-values that differ by no more than this are equivalent."""
    publication_lag_months: int = Field(11, ge=1, le=36)
    """Months after a year's end at which its list is known, and the watch list takes it up."""


class DiagnosticSettings(Section):
    """The ranking diagnostics and the CDS regressions."""

    section = "diagnostics"

    periods: dict[str, tuple[datetime.date, datetime.date]] = Field(default_factory=dict)
    """Named periods, each a first and a last day, beside the whole history and the crises."""
    top_firms: int = Field(25, ge=1)
    """Firms in the top whose turnover is counted; at most a quarter of those ranked."""
    min_unit_root_months: int = Field(36, ge=20)
    """Fewest months in a row for a unit-root test."""
    red_flag_agreement: float = Field(0.1, ge=-1, le=1)
    """Spearman correlation of price-based and book-based ranks under which the flag is raised."""
    stressed_countries: tuple[Annotated[str, Field(pattern="^[A-Z]{2}$")], ...] = (
        "ES",
        "GR",
        "IE",
        "IT",
        "PT",
    )
    """Countries whose sovereign counts as stressed."""
    min_firms: int = Field(5, ge=3)
    """Fewest firms in a correlation or a regression."""

    @model_validator(mode="after")
    def _periods_run_forward(self) -> Self:
        for name, (first, last) in self.periods.items():
            if name == "all" or last < first:
                raise ValueError(f"The period {name} must end after it starts and not be named all")
        return self


class ScorecardSettings(Section):
    """The early-warning scorecard."""

    section = "scorecard"

    horizons_months: tuple[Annotated[int, Field(ge=1, le=120)], ...] = Field((6, 12), min_length=1)
    """How far ahead outcomes are measured."""
    confidence: float = Field(0.95, gt=0.5, lt=1)
    """Coverage of the intervals."""
    min_firms: int = Field(5, ge=3)
    """Fewest firms for a month to be scored."""

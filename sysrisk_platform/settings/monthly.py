"""Settings of the `monthly` group."""

from typing import Literal, Self

from pydantic import Field, model_validator

from sysrisk_platform.settings.section import Section


class MeasureSettings(Section):
    """The six monthly measures."""

    section = "measures"

    window_days: int = Field(default=2520, ge=60)
    """Most daily returns in a GARCH and DCC fit."""
    min_days: int = Field(default=252, ge=60)
    """Fewest daily returns in a fit."""
    tail_window_days: int = Field(default=252, ge=60)
    """Daily returns behind value_at_risk and delta_covar."""
    tail_probability: float = Field(default=0.05, gt=0, lt=0.5)
    """The tail of mes, value_at_risk and delta_covar."""
    market_fall: float = Field(default=0.40, gt=0, lt=1)
    """The market's fall that makes a crisis."""
    lrmes_method: Literal["closed_form", "simulation"] = "closed_form"
    """1 - (1 - market_fall) ** beta, or a bootstrap of the fitted model."""
    simulation_days: int = Field(default=126, ge=1)
    """Trading days on each simulated path."""
    simulation_paths: int = Field(default=10_000, ge=100)
    """Paths simulated for each firm and month."""
    max_lrmes_standard_error: float = Field(default=0.25, gt=0)
    """A simulated LRMES with a larger standard error gives way to the closed form."""
    capital_ratio: float = Field(default=0.08, gt=0, lt=1)
    """The prudential ratio k in SRISK."""
    capital_ratio_europe: float = Field(default=0.055, gt=0, lt=1)
    """k for European firms, whose accounts do not net derivatives."""
    separate_accounts_share: float = Field(default=0.40, ge=0, le=1)
    """Share of separate accounts that counts as debt."""

    @model_validator(mode="after")
    def _window_holds_minimum(self) -> Self:
        if self.min_days > self.window_days:
            raise ValueError("min_days must not exceed window_days")
        return self


class RankingSettings(Section):
    """The pooled ranking."""

    section = "ranking"

    min_firms: int = Field(3, ge=3)
    """Fewest firms with a measure for a month to be ranked."""
    min_measures: int = Field(2, ge=1, le=6)
    """Fewest measures for a month to be ranked. A firm needs half of the month's measures."""
    em_tolerance: float = Field(1e-8, gt=0)
    """Change in the filled ranks at which the EM iteration stops."""
    em_max_iterations: int = Field(500, ge=1)
    """Most EM iterations."""


class ClassSettings(Section):
    """The monthly risk classes."""

    section = "classes"

    method: Literal["tree", "cv", "cv_1se", "fisher"] = "tree"
    """Best-first tree; a tree pruned by cross-validation (least error, or the
    one-standard-error rule); or Fisher's exact partition."""
    count: int = Field(4, ge=2, le=50)
    """Number of classes, for the methods tree and fisher."""
    min_size: int | None = Field(None, ge=1)
    """Fewest firms in a class. Unset: 5, or a tenth of the firms under 50."""
    outlier_fence: float = Field(1.5, gt=0)
    """Interquartile ranges beyond which a first score is an outlier."""
    cv_folds: int = Field(10, ge=2)
    """Folds of the cross-validation."""
    min_naive_agreement: float = Field(0.5, ge=-1, le=1)
    """Spearman correlation with the naive rank under which a month gets a warning."""

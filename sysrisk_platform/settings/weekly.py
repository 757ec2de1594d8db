"""Settings of the `weekly` group."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from sysrisk_platform.settings.section import Section

# One name may be given without its brackets, as in --set indicators.drop=z_score.
Names = Annotated[tuple[str, ...], BeforeValidator(lambda v: (v,) if isinstance(v, str) else v)]
# A number of clusters, or a split whose branches, riskiest first, are nestings themselves.
Nesting = int | tuple["Nesting", ...]


class ExtraIndicator(BaseModel):
    """An indicator of the user's own. A factor that does not exist yet is created."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    formula: str
    factor: str
    sign: Literal[1, -1] = 1
    description: str = ""


class IndicatorSettings(Section):
    """The weekly indicators: which there are, and their constants."""

    section = "indicators"

    extra: dict[str, ExtraIndicator] = Field(default={})
    """Further indicators by name, each with formula, factor, and optional sign and description."""
    drop: Names = ()
    """Indicators to leave out of their factors."""
    drop_factors: Names = ()
    """Factors to leave out of the clusters."""
    drop_firms: Names = ()
    """Firms to leave out of the weekly group."""
    window_days: int = Field(default=252, ge=20)
    """Most daily returns behind a quantile, a tail mean or the tail beta."""
    min_days: int = Field(default=252, ge=20)
    """Fewest daily returns behind any indicator that uses returns."""
    tail_probability: float = Field(default=0.05, gt=0, lt=0.5)
    """The tail of every indicator but ΔCoVaR."""
    distress_probability: float = Field(default=0.01, gt=0, lt=0.5)
    """The firm's tail in ΔCoVaR."""
    decay: float = Field(default=0.98, gt=0.5, lt=1)
    """Daily decay of the EWMA variances and covariances."""
    brw_decay: float = Field(default=0.98, gt=0.5, le=1)
    """Daily decay of the weights in the age-weighted (BRW) indicators."""
    initial_volatility: float = Field(default=0.29, gt=0)
    """A firm's yearly volatility before its first return."""
    initial_index_volatility: float = Field(default=0.17, gt=0)
    """An index's yearly volatility before its first return."""
    initial_covariance: float = 1.3e-4
    """Daily covariance of firm and index before their first return."""
    laplace_weight: float = Field(default=0.5, ge=0, le=1)
    """Weight of the Laplace quantile in the composite VaR; the Normal has the rest."""
    long_run_multiple: float = Field(default=18.0, gt=0)
    """LRMES is 1 - exp(-long_run_multiple * MES)."""
    debt_recovery: float = Field(default=0.5, gt=0, le=1)
    """Mean recovery on debt, in CreditGrades and E2C."""
    debt_recovery_deviation: float = Field(default=0.3, ge=0, le=2)
    """Its deviation, in CreditGrades."""
    cds_recovery: float = Field(default=0.3, ge=0, lt=1)
    """The recovery rate R of both credit spreads."""
    credit_years: float = Field(default=5.0, gt=0)
    """Maturity of the CreditGrades spread."""
    roa_years: int = Field(default=4, ge=1)
    """Years of reports behind the deviation of ROA in the Z-score."""
    min_roa_reports: int = Field(default=4, ge=2)
    """Fewest reports behind that deviation."""
    spread_days: int = Field(default=5, ge=1)
    """Trading days in the mean bid-ask spread; more than half must have one."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.min_days > self.window_days:
            raise ValueError("min_days must not exceed window_days")
        most = self.initial_volatility * self.initial_index_volatility / 252
        if abs(self.initial_covariance) > most:
            raise ValueError("initial_covariance implies a correlation beyond 1")
        if self.extra or self.drop or self.drop_factors:
            from sysrisk_platform.indicators.catalog import catalog_of

            catalog_of(self)
        return self


class FactorSettings(Section):
    """From indicators to factors, and what the real-time models are trained on."""

    section = "factors"

    fence: float = Field(default=15.0, gt=0)
    """How far the fence lies beyond a quartile, in distances from the median to that quartile."""
    beyond_fence: Literal["clip", "blank"] = "clip"
    """What becomes of a value beyond the fence. The paper blanks it."""
    backfill_weeks: int = Field(default=12, ge=0)
    """Weeks that an indicator is filled backwards, in the hindsight view only."""
    min_alignment: float = Field(default=0.2, ge=0, le=1)
    """Cosine between a first component and equal weights under which equal weights are used."""
    min_observations: int = Field(default=30, ge=3)
    """Fewest firm-weeks with a value for an indicator to enter a model."""
    min_firms: int = Field(default=5, ge=2)
    """Fewest firms for a model."""
    min_weeks: int = Field(default=52, ge=1)
    """Fewest earlier weeks for a real-time model."""
    min_hindsight_weeks: int = Field(default=13, ge=1)
    """Fewest weeks for the hindsight model."""
    refit_months: Literal[1, 2, 3, 4, 6, 12] = 3
    """Calendar months for which a real-time model is used."""
    max_training_rows: int = Field(default=20_000, ge=500)
    """Most earlier firm-weeks that a real-time model is trained on."""


class ClusterSettings(Section):
    """The nested k-means."""

    section = "clusters"

    nesting: Annotated[str, BeforeValidator(str)] = "2|3"
    """Branches, riskiest first: 2|3 splits in two, then into 2 and 3. Also 5, or (2|2)|3."""
    starts: int = Field(default=60, ge=1)
    """Starts of each k-means; the one with the least inertia wins."""
    tolerance: float = Field(default=1e-4, ge=0)
    """Squared movement of the centroids, over the mean variance, at which a start ends."""
    max_iterations: int = Field(default=300, ge=1)
    """Most iterations of a start."""
    risk_factors: Names = Field(
        default=("credit_bs", "credit_mkt", "indiv_mkt_risk", "ratio_bs"), min_length=1
    )
    """The individual-risk factors, whose mean is the risk score and orders the clusters."""
    fuzziness: float = Field(default=2.0, gt=1)
    """The exponent m of the fuzzy memberships; near 1 they are all 0 or 1."""
    borderline_ratio: float = Field(default=0.8, gt=0, le=1)
    """A firm is borderline when the runner-up has this share of its own cluster's membership."""
    diagnostic_max_k: int = Field(default=8, ge=2, le=30)
    """Largest k in cluster_diagnostics."""
    diagnostic_rows: int = Field(default=5000, ge=100)
    """Most firm-weeks behind each split in cluster_diagnostics."""

    @field_validator("nesting")
    @classmethod
    def _readable(cls, nesting: str) -> str:
        parse_nesting(nesting)
        return nesting


def parse_nesting(text: str) -> Nesting:
    """`2|3` gives (2, 3), `5` gives 5, and `(2|2)|3` gives ((2, 2), 3)."""
    wrong = ValueError("Write a nesting of 2 to 50 clusters, such as 2|3, 5 or (2|2)|3")
    tokens = [*re.findall(r"[0-9]+|\S", text), ""][::-1]

    def branch() -> Any:
        token = tokens.pop()
        if token == "(":
            return branches(until=")")
        if not re.fullmatch("[0-9]{1,2}", token) or not int(token):
            raise wrong
        return int(token)

    def branches(until: str) -> Any:
        found = [branch()]
        while (token := tokens.pop()) == "|":
            found.append(branch())
        if token != until:
            raise wrong
        return tuple(found) if len(found) > 1 else found[0]

    nesting = branches(until="") if len(tokens) < 200 else 0
    if not 2 <= cluster_count(nesting) <= 50:
        raise wrong
    return nesting


def cluster_count(nesting: Nesting) -> int:
    return nesting if isinstance(nesting, int) else sum(map(cluster_count, nesting))

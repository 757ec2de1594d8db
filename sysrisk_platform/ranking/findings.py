"""What a user should know about a month's ranking and classes."""

import pandas as pd

from sysrisk_platform.findings import Finding
from sysrisk_platform.ranking.classes import RiskClasses
from sysrisk_platform.ranking.pooled import PooledRanking
from sysrisk_platform.settings.monthly import ClassSettings

_UNSETTLED = "The filling of missing measures did not converge. Its last iteration is used."


def ranking_findings(measures: pd.DataFrame, pooled: PooledRanking) -> list[Finding]:
    reason = "Has under half of the month's measures, so it has no rank and no class."
    findings = [
        Finding("info", "too_few_measures", "monthly_rankings", reason, firm_id)
        for firm_id in measures.index.difference(pooled.ranking.index)
    ]
    if not pooled.converged:
        findings.append(Finding("warning", "not_converged", "monthly_rankings", _UNSETTLED))
    return findings


def class_findings(result: RiskClasses, settings: ClassSettings) -> list[Finding]:
    messages = {}
    if result.naive_agreement < settings.min_naive_agreement:
        negative = result.model.loadings.query("loading < 0").index
        messages["score_disagrees_with_ranks"] = (
            f"The class score has a Spearman correlation of {result.naive_agreement:.2f} with the "
            f"naive rank (negative loadings: {', '.join(negative) or 'none'}). Prefer the pooled "
            "rank this month."
        )
    if settings.method in ("tree", "fisher") and len(result.summary) < settings.count:
        messages["fewer_classes"] = (
            f"The firms fill only {len(result.summary)} of {settings.count} classes."
        )
    if not result.converged:
        messages["not_converged"] = _UNSETTLED
    return [Finding("warning", name, "monthly_classes", text) for name, text in messages.items()]

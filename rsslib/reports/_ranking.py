"""Whether the ranking worked, and what it bought."""

import numpy as np
from scipy import stats

from .._display import pvalue_text
from .._inference.auc import AUCResult
from .._sampling.design import column_weights
from .._sampling.sample import RankedSetSample

RANKING_LEVEL = 0.05


def ranking_check(sample: RankedSetSample) -> tuple[str, str, str]:
    """Kendall's τ between rank and value, its one-sided p-value, and what they say."""
    tau, pvalue = stats.kendalltau(sample.ranks, sample.values.astype(float), alternative="greater")
    if np.isnan(tau):
        return "", "", "all values are equal"
    verdict = "no clear sign that ranking helps"
    if pvalue < RANKING_LEVEL:
        verdict = "ranking carries information"
    elif pvalue > 1 - RANKING_LEVEL:
        verdict = "values fall with rank: the ranks may be reversed, which does not bias the AUC"
    return f"{tau:.2f}", pvalue_text(pvalue), verdict


def efficiency(result: AUCResult) -> float | None:
    """The AUC's variance from simple samples of the same sizes, over its variance from these.

    None if nothing was ranked, or if the sample cannot show its own variance.
    """
    batch, simple = result._batch, 0.0
    groups = batch.controls, batch.cases
    if all(g.design.set_size == 1 for g in groups) or batch.variance[0] == 0:
        return None
    for group in groups:
        if 1 in group.design.counts:
            return None
        # The weighted mean square falls short of the group's variance by that of its own mean.
        squares = column_weights(group.design) @ (group.components[0] - group.mean[0]) ** 2
        simple += (squares + group.variance[0]) / group.design.size
    return float(simple / batch.variance[0])

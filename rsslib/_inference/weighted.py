"""Means, proportions and quantiles of one group, for a batch of samples.

Arrays have a row per measurement, rank 1's first, and a column per sample. A batch of one may be
asked many questions at once, a column each. `z` is the normal critical value.
docs/beyond-auc.md has the reasons and the coverage.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, stdtrit

from .._checks import Floats
from .._sampling.design import (
    Design,
    column_weights,
    over_ranks,
    rank_slices,
    stratum_weights,
    thin_ranks,
    unit_weights,
    whole_weights,
)
from .variance import rank_means, rank_variances, variance_of, weighted_mean
from .wilson import proportion_interval

# Proportions this close are equal: 1 − 0.8 is not quite 0.2 in floating point.
ROUNDING = 1e-12
THINNESS = 8  # chosen by simulation


class Estimates(NamedTuple):
    """One figure for every sample of a batch."""

    estimate: NDArray[Any]
    variance: Floats
    low: NDArray[Any]
    high: NDArray[Any]


@lru_cache
def typical_weight(design: Design) -> float:
    """Σ w², which under balance is 1 / size."""
    return float((column_weights(design) ** 2).sum())


def effective_size(proportion: Floats, variance: Floats, design: Design) -> Floats:
    """The size of a simple random sample whose proportion would be this precise.

    That is p(1 − p)/V, which is 0/0 at a proportion of 0 or 1. The terms in e keep it finite. The
    few values of a thin rank are often all alike, so such a design adds the variance that they
    hide. So are those of narrow strata, where the term e² grows, to twice its size at most.
    """
    heaviest = unit_weights(design).max()
    e = (typical_weight(design) + heaviest) / 2
    binomial = proportion * (1 - proportion) + e
    hidden = THINNESS * heaviest * (heaviest - 1 / design.size) if thin_ranks(design) else 0
    padded = variance * (1 - 1 / design.size) + e**2 + hidden * binomial
    design_effect = padded / (binomial * typical_weight(design))
    return binomial / (padded + e**2 * design._confinement(design_effect))


def proportions(hits: NDArray[Any], design: Design, z: float, excess: float = 0) -> Estimates:
    """The weighted proportion of `hits`, less any known `excess`, with Wilson's interval."""
    hits = hits.astype(np.float64)
    proportion, variance = weighted_mean(hits, design), variance_of(hits, design)
    trials = effective_size(proportion, variance, design)
    proportion = (proportion - excess).clip(0, 1)
    return Estimates(proportion, variance, *proportion_interval(proportion, trials, z))


def skewness(values: Floats, variance: Floats, design: Design) -> Floats:
    """That of the weighted mean, from each rank's unbiased third moment."""
    means, weights = rank_means(values, design), stratum_weights(design)
    # A list's own sampling error adds two terms, which are 0 for ranks.
    gaps, listed = means - over_ranks(means, design), design._list_length
    within = unit_weights(design)[:, None] * rank_variances(values, design)
    third = over_ranks(3 * gaps * within + gaps**3 / listed, design) / listed
    for rank, k, weight, mean in zip(
        rank_slices(design), design.counts, weights, means, strict=True
    ):
        if k > 2:
            third += weight**3 * ((values[rank] - mean) ** 3).sum(axis=0) / (k * (k - 1) * (k - 2))
    return third / np.where(variance > 0, variance, np.inf) ** 1.5


def means(values: Floats, design: Design, z: float) -> Estimates:
    """The weighted mean, with a t interval that reaches further towards a long tail."""
    mean, within = weighted_mean(values, design), rank_variances(values, design)
    variance, counts = variance_of(values, design), np.array(design.counts)[:, None]
    # Satterthwaite's degrees of freedom. Lone ranks have one variance, that of the whole group.
    parts = stratum_weights(design)[:, None] ** 2 * within / counts
    parts /= np.where(variance > 0, variance, np.nan)
    of_list = (1 - parts.sum(axis=0)) ** 2 / (design._list_length - 1)
    t = stdtrit(1 / ((parts**2 / np.maximum(counts - 1, 1)).sum(axis=0) + of_list), ndtr(z))
    # Twice Cornish and Fisher's term, since a sample that misses the tail hides its skewness too.
    reach = skewness(values, variance, design) * (2 * t**2 + 1) / 3
    error = np.sqrt(variance)
    low, high = mean - (t + (-reach).clip(0)) * error, mean + (t + reach.clip(0)) * error
    return Estimates(mean, variance, low, high)


def quantiles(values: NDArray[Any], design: Design, q: float, z: float, midway: bool) -> Estimates:
    """The weighted quantile, with Woodruff's interval. An end beyond the sample is infinite.

    With `midway`, a q that falls exactly between two values gives their mean.
    """
    order = np.argsort(values, axis=0)
    rising, totals = np.take_along_axis(values, order, 0), whole_weights(design)[order].cumsum(0)
    up_to = totals / totals[-1]

    def value_at(proportion: Floats | float) -> NDArray[Any]:
        place = np.minimum((up_to < proportion).sum(axis=0), design.size - 1)
        return np.take_along_axis(rising, place[None], 0)[0]

    lower, upper = value_at(q - ROUNDING), value_at(q + ROUNDING)
    with np.errstate(invalid="ignore", over="ignore"):  # infinite and huge values
        estimate = np.where(lower == upper, lower, lower / 2 + upper / 2) if midway else lower
        # Those tied with the quantile count in part, so that the proportion is exactly q.
        below, tied = values < lower, values == lower
        part = (q - weighted_mean(below, design)) / weighted_mean(tied, design)
        trials = effective_size(np.array(q), variance_of(below + part * tied, design), design)
        # An eighth of a measurement more, since the ends move in whole ones.
        margin = z * np.sqrt(q * (1 - q) / trials) + typical_weight(design) / 8
        low = np.where(q - margin > 0, value_at(q - margin), -np.inf)
        high = np.where(q + margin < 1, value_at(q + margin), np.inf)
        return Estimates(estimate, ((high - low).astype(float) / (2 * z)) ** 2, low, high)


def ratios(top: Estimates, bottom: Estimates) -> Estimates:
    """The ratio of two independent proportions, with Donner and Zou's interval from their own."""

    def lower_end(a: Estimates, b: Estimates) -> Floats:
        product = a.estimate * b.estimate
        reach_a, reach_b = a.low * (2 * a.estimate - a.low), b.high * (2 * b.estimate - b.high)
        root = np.sqrt((product**2 - reach_a * reach_b).clip(0))
        return np.where(a.low > 0, reach_a / (product + root), 0)

    with np.errstate(divide="ignore", invalid="ignore"):  # a proportion may be 0
        ratio = top.estimate / bottom.estimate
        variance = (top.variance + ratio**2 * bottom.variance) / bottom.estimate**2
        return Estimates(ratio, variance, lower_end(top, bottom), 1 / lower_end(bottom, top))

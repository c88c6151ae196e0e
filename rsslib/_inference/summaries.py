"""`mean`, `quantile` and `proportion`, for one group."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks
from .._sampling.design import Design, terms_for, thin_ranks
from .._sampling.sample import RankedSetSample, as_column, as_sample, words_among
from .._text.display import percent
from .._text.notices import Kind, Notice, warn
from .._text.phrases import ranks_text
from . import weighted
from .area.diagnosis import design_warnings
from .estimate import Estimate, estimate_of
from .options import critical_value

# The skewness of the mean beyond which one or two values decide it.
MAX_SKEWNESS = 0.6
ENOUGH_FOR_A_TAIL = 20  # measurements in a thin rank


def _numbers(sample: RankedSetSample, what: str) -> NDArray[np.float64]:
    if words := words_among(sample):
        raise ValueError(
            f"there is no {what}, since values such as {words[0]!r} have an order but no size; "
            "a quantile, such as the median, needs only the order"
        )
    return as_column(sample).astype(np.float64)


def doubtful_ranks(design: Design) -> list[int]:
    """Those in which a mean could easily miss a long tail."""
    return [rank for rank in thin_ranks(design) if design.counts[rank - 1] < ENOUGH_FOR_A_TAIL]


def mean(sample: RankedSetSample | ArrayLike, *, confidence_level: float = 0.95) -> Estimate:
    """Estimate a group's mean, with the design's weights.

    Parameters
    ----------
    sample : RankedSetSample, StratifiedSample or array_like
        One group's measurements. A plain array is a simple random sample.
    confidence_level : float, optional
        Strictly between 0 and 1.

    Returns
    -------
    Estimate
        Its interval is Student's, lengthened on the side of a long tail.

    Warns
    -----
    CoverageWarning
        When one or two values decide the mean, or a rank has few measurements.

    See Also
    --------
    quantile : The median, which is safer for a skewed marker.

    References
    ----------
    Takahasi, K. and Wakimoto, K. (1968). On unbiased estimates of the population mean based on
    the sample stratified by means of ordering. Annals of the Institute of Statistical Mathematics
    20, 1-31.

    Examples
    --------
    Each rank stands for half of the population here, however often it was measured. So the mean
    lies midway between the ranks' means of 2 and 8, and is not the plain average of 4.4.

    >>> round(mean(RankedSetSample([1, 2, 3, 7, 9], ranks=[1, 1, 1, 2, 2])).estimate, 6)
    5.0
    """
    sample, z = as_sample("sample", sample), critical_value(confidence_level)
    values, warnings = _numbers(sample, "mean"), design_warnings(sample)
    if not np.isfinite(values).all():
        raise ValueError("there is no mean, since some values are infinite; try the median")
    # A power of two rescales exactly, and keeps the cubes of tiny or huge values in range.
    unit = np.ldexp(1.0, np.frexp(np.abs(values).max())[1] - 1)
    found = weighted.means(values / unit, sample.design, z)
    terms = terms_for(sample.design)
    if found.variance[0] == 0:
        text = f"The values do not vary within any {terms.one}, so the mean has no interval."
        warnings += (Notice(text, Kind.LOW_COVERAGE),)
    elif abs(weighted.skewness(values / unit, found.variance, sample.design)[0]) > MAX_SKEWNESS:
        text = (
            "One or two extreme values decide this mean, so its interval may cover less often "
            "than stated. The median is safer."
        )
        warnings += (Notice(text, Kind.LOW_COVERAGE),)
    elif thin := doubtful_ranks(sample.design):
        text = (
            f"Few people were measured in {ranks_text(thin, terms)}. If the values have a long "
            "tail there, the mean's interval covers less often than stated. The median is safer."
        )
        warnings += (Notice(text, Kind.LOW_COVERAGE),)
    warn(warnings)
    rescaled = weighted.Estimates(
        found.estimate * unit, found.variance, found.low * unit, found.high * unit
    )
    result = estimate_of("Mean", rescaled, confidence_level, warnings)
    return replace(result, standard_error=result.standard_error * float(unit))


def quantile(
    sample: RankedSetSample | ArrayLike, q: float = 0.5, *, confidence_level: float = 0.95
) -> Estimate:
    """Estimate a quantile of a group, with the design's weights; by default, the median.

    Parameters
    ----------
    sample : RankedSetSample, StratifiedSample or array_like
        One group's measurements. A plain array is a simple random sample.
    q : float, optional
        The proportion of the group that lies below the quantile, strictly between 0 and 1.
    confidence_level : float, optional
        Strictly between 0 and 1.

    Returns
    -------
    Estimate
        Its interval is Woodruff's, from whose length the standard error is worked back.

    Warns
    -----
    CoverageWarning
        When the sample is too small to find a limit of the interval, which is then infinite.

    See Also
    --------
    mean : The weighted mean.

    References
    ----------
    Woodruff, R. S. (1952). Confidence intervals for medians and other position measures. Journal
    of the American Statistical Association 47, 635-646.

    Examples
    --------
    >>> median = quantile(range(1, 21), 0.5)
    >>> median.estimate, tuple(median.confidence_interval)
    (10.5, (6.0, 15.0))
    """
    sample, z = as_sample("sample", sample), critical_value(confidence_level)
    q, warnings = _checks.between("q (0.5 for the median)", q, 0, 1), design_warnings(sample)
    values = as_column(sample)
    found = weighted.quantiles(values, sample.design, q, z, midway=not words_among(sample))
    if words_among(sample):  # only two measured values have a midpoint
        lower = found.estimate[0]
        if not {lower, values[values > lower].min(initial=np.inf)} & sample._words.keys():
            found = weighted.quantiles(values, sample.design, q, z, midway=True)
    name = "median" if q == 0.5 else f"{percent(q)} quantile"
    for side, end in (("lower", found.low[0]), ("upper", found.high[0])):
        if abs(end) == np.inf and end not in values:
            text = (
                f"{len(sample)} measurements are too few to give the {name}'s interval "
                f"its {side} end."
            )
            warnings += (Notice(text, Kind.LOW_COVERAGE),)
    warn(warnings)
    result = estimate_of(name.capitalize(), found, confidence_level, warnings, sample._words)
    if np.isnan(result.standard_error):
        return result
    low, high = result.confidence_interval  # the variance of tiny or huge values is out of range
    return replace(result, standard_error=float(high - low) / (2 * z))


def proportion(sample: RankedSetSample | ArrayLike, *, confidence_level: float = 0.95) -> Estimate:
    """Estimate the proportion of ones in a group, with the design's weights.

    Parameters
    ----------
    sample : RankedSetSample, StratifiedSample or array_like
        Zeros and ones, or truth values. A plain array is a simple random sample.
    confidence_level : float, optional
        Strictly between 0 and 1.

    Returns
    -------
    Estimate
        Its interval is Wilson's, with the design's effective sample size. For one to three ones,
        or zeros, the limit next to 0, or 1, is a one-sided Poisson limit.

    See Also
    --------
    ROCCurve.at : The sensitivity and specificity of a cut-off.

    References
    ----------
    Brown, L. D., Cai, T. T. and DasGupta, A. (2001). Interval estimation for a binomial
    proportion. Statistical Science 16, 101-133.

    Wilson, E. B. (1927). Probable inference, the law of succession, and statistical inference.
    Journal of the American Statistical Association 22, 209-212. doi:10.1080/01621459.1927.10502953

    Examples
    --------
    Five of 20 people test positive. The true proportion could well be a half of that, or nearly
    twice as much.

    >>> [round(end, 3) for end in proportion([1] * 5 + [0] * 15).confidence_interval]
    [0.112, 0.469]
    """
    sample, z = as_sample("sample", sample), critical_value(confidence_level)
    values, warnings = _numbers(sample, "proportion"), design_warnings(sample)
    if (others := values[(values != 0) & (values != 1)]).size:
        raise ValueError(
            f"a proportion needs values of 0 or 1 (or truth values); got {others[0]:g}"
        )
    warn(warnings)
    return estimate_of(
        "Proportion", weighted.proportions(values, sample.design, z), confidence_level, warnings
    )

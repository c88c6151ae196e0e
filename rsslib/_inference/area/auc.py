"""`auc`, its result, and placement values, for one study."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from ... import _checks
from ..._checks import Floats
from ..._sampling.design import Design, describe
from ..._sampling.sample import RankedSetSample, as_sample, rank_order
from ..._text.display import decimals_for, direction_row, interval_text, percent
from ..._text.notices import Notices, warn
from ..._text.results import Result, Summarised, Summary, data_frame
from ..._text.spelling import option
from ..estimate import ConfidenceInterval, HypothesisTest, numbers_of
from ..options import ALTERNATIVES, OPTION_NAMES, Options
from .automatic import CheckedFit
from .components import Batch
from .diagnosis import (
    design_warnings,
    direction_for,
    lone_fallback,
    method_warnings,
    reason_for_choice,
)
from .fit import Fit
from .methods import METHODS, fit, is_replaced

if TYPE_CHECKING:
    import pandas as pd

VALUES_PER_BLOCK = 2**18


class _Curve(NamedTuple):
    auc: Floats
    statistic: Floats
    cutoff: float


class LikelihoodCurve(_Curve, Result):
    """What `AUCResult.likelihood_curve` returns, as a named tuple.

    Attributes
    ----------
    auc, statistic : ndarray
        Hypothesised AUCs, and the statistic γ ℓ at each.
    cutoff : float
        The critical value. The confidence interval is where the statistic is at most this.
    """

    def to_frame(self) -> pd.DataFrame:
        """Give the curve as a table.

        Returns
        -------
        DataFrame
            A row for each hypothesised AUC, with a column for each attribute.
        """
        return data_frame(self.to_dict())


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class AUCResult(Summarised, Result):
    """What `auc` and `Study.auc` return.

    `to_dict` and `to_frame` also give the two-sided test against an AUC of 0.5.

    Attributes
    ----------
    estimate, standard_error : float
        The estimated AUC, and the square root of its estimated variance.
    confidence_interval : ConfidenceInterval
        Both limits are NaN when `degenerate`.
    degenerate : bool
        Whether the method has no interval for this sample.
    warnings : tuple of str
        Every reason to doubt the result. One from `Study.auc` has the file's notes too.
    controls, cases : Design
        The designs of the two samples.
    method : str
        The one that was used. For "auto" it is "el" or "small-sample".
    method_reason : str or None
        For "auto", a sentence that says which method it chose and why.
    confidence_level, direction, ties, reference, scale
        The options that were used.
    """

    estimate: float
    standard_error: float
    confidence_interval: ConfidenceInterval
    degenerate: bool
    warnings: Notices
    controls: Design
    cases: Design
    method: str
    method_reason: str | None
    confidence_level: float
    direction: str
    ties: str
    reference: str
    scale: str
    _fit: Fit = field(repr=False)
    _batch: Batch = field(repr=False)
    _samples: tuple[RankedSetSample, RankedSetSample] = field(repr=False)  # controls, cases
    _is_directed: bool = field(repr=False)  # whether the user or a field sheet gave the direction

    def test(self, null: float = 0.5, alternative: str = "two-sided") -> HypothesisTest:
        """Test a hypothesis about the true AUC, by the method of the interval.

        Parameters
        ----------
        null : float, optional
            The AUC under the null hypothesis, from 0 to 1.
        alternative : {"two-sided", "greater", "less"}, optional
            The two-sided test rejects exactly outside the confidence interval.

        Returns
        -------
        HypothesisTest
            The two-sided statistic for "el" is γ ℓ(null), referred to χ²₁. Every other statistic
            is referred to the standard normal. A degenerate sample gives NaN.
        """
        null = _checks.between(option("null"), null, 0, 1, ends=True)
        _checks.choice("alternative", alternative, ALTERNATIVES)
        root = float(self._fit.signed_root(null)[0])
        if alternative == "two-sided":
            statistic = root**2 if self.method == "el" else root
            return HypothesisTest(statistic, float(2 * ndtr(-abs(root))))
        return HypothesisTest(root, float(ndtr(-root if alternative == "greater" else root)))

    def likelihood_curve(self, auc: ArrayLike | None = None) -> LikelihoodCurve:
        """Give the curve from which the confidence interval is cut.

        Parameters
        ----------
        auc : array_like, optional
            The hypothesised AUCs. By default, a grid around the interval.

        Returns
        -------
        LikelihoodCurve
            For a method other than "el" it is the squared test statistic: a parabola, for "wald".
        """
        if auc is not None:
            grid = _checks.numbers("auc", np.atleast_1d(np.asarray(auc))).astype(np.float64)
            if ((grid < 0) | (grid > 1)).any():
                raise ValueError("auc must hold numbers from 0 to 1")
        elif self.degenerate:
            grid = np.linspace(0, 1, 201)
        else:
            low, high = self.confidence_interval
            margin = (high - low) / 3
            grid = np.linspace(max(low - margin, 0), min(high + margin, 1), 201)
        step = max(1, VALUES_PER_BLOCK // max(self.controls.size, self.cases.size))
        roots = [self._fit.signed_root(grid[i : i + step]) for i in range(0, grid.size, step)]
        with np.errstate(over="ignore"):
            return LikelihoodCurve(grid, np.concatenate(roots) ** 2, self._fit.critical_value**2)

    def _asdict(self) -> dict[str, Any]:
        fields = {"method": self.method, **numbers_of(self), **self.test().to_dict()}
        fields |= {"degenerate": self.degenerate, "method_reason": self.method_reason}
        fields |= {"null": 0.5, "alternative": "two-sided"}
        fields |= {name: getattr(self, name) for name in OPTION_NAMES}
        fields |= self.controls._fields("controls") | self.cases._fields("cases")
        return fields | {"warnings": self.warnings}

    def _summary(self) -> Summary:
        estimate, interval, error = auc_texts(self)
        rows = [
            ("Estimate", estimate),
            (f"{percent(self.confidence_level)} confidence interval", interval),
            ("Standard error", error),
            ("Controls", describe(self.controls)),
            ("Cases", describe(self.cases)),
            direction_row(self.direction),
        ]
        changed = [
            f"{name}={getattr(self, name)}"
            for name in ("ties", "reference", "scale")
            if getattr(self, name) != getattr(Options, name)
        ]
        if changed:
            rows.append(("Options", ", ".join(changed)))
        notes = (self.method_reason, *self.warnings) if self.method_reason else self.warnings
        return Summary(f"AUC by the {METHODS[self.method].name} method", rows, notes)


def auc_texts(result: AUCResult) -> tuple[str, str, str]:
    """The estimate, the interval and the standard error, to the digits that they deserve."""
    low, high = result.confidence_interval
    digits = decimals_for(high - low)
    estimate, error = (f"{x:.{digits}f}" for x in (result.estimate, result.standard_error))
    return estimate, interval_text(low, high), error


def auc_with_interval(result: AUCResult) -> str:
    estimate, interval, _ = auc_texts(result)
    return f"{estimate} ({'no interval' if result.degenerate else interval})"


def auc(
    *,
    controls: RankedSetSample | ArrayLike,
    cases: RankedSetSample | ArrayLike,
    method: str = "auto",
    confidence_level: float = 0.95,
    direction: str | None = None,
    ties: str = "half",
    reference: str = "controls",
    scale: str = "design",
) -> AUCResult:
    """Estimate the area under the ROC curve (AUC), with a confidence interval.

    The AUC is the probability that a random case looks more diseased than a random control. It is
    estimated by the Mann-Whitney statistic, with the design's weights.

    Parameters
    ----------
    controls, cases : RankedSetSample, StratifiedSample or array_like
        The two groups' measurements. A plain array is a simple random sample.
    method : {"auto", "el", "small-sample", "wald", "kernel"}, optional
        The confidence interval; see the Notes. The default, "auto", is "el" where that can be
        trusted, and otherwise "small-sample".
    confidence_level : float, optional
        Strictly between 0 and 1.
    direction : {"higher", "lower"}, optional
        Which values point to disease. By default as the samples' field sheet recorded, or else
        "higher". It is never guessed from the values.
    ties : {"half", "one", "zero"}, optional
        What a tie between a control and a case counts for. The kernel method ignores it.
    reference : {"controls", "cases"}, optional
        Where EL is used: the group among which the other is placed.
    scale : {"design", "published"}, optional
        Where EL is used: the factor that makes the log-likelihood ratio χ²₁. The two differ only
        in unbalanced designs, and strata have only the first.

    Returns
    -------
    AUCResult
        With the `estimate`, its `standard_error` and `confidence_interval`, and a method `test`.

    Raises
    ------
    NotApplicable
        When the method cannot take these samples. Other bad input raises a plain `ValueError`.

    Warns
    -----
    DegenerateSampleWarning
        When the method has no interval for this sample.
    CoverageWarning
        When the interval and the p-value of "el" or "wald" cannot be trusted, when a rank has
        few measurements, or when the sets may have been mixed.

    See Also
    --------
    Study.auc : The same for a file, with the notes on its reading.
    roc : The curve itself, and its cut-offs.
    compare : The difference of two AUCs.

    Notes
    -----
    "el" is the empirical likelihood interval of Moon, Wang and Lim (2022). Their scale is
    "published", and "design" is rsslib's correction of it for unbalanced designs. If a rank has
    only one measurement, "el" gives way to "small-sample".

    "small-sample" is rsslib's own interval, and has not been published or peer reviewed. It is
    the C² score interval of Schüürhuis et al. (2025) with the design's variance, modified by
    pseudo-observations so that it always exists. For a marker with two values it follows from the
    interval for Youden's index. "auto" is rsslib's own too. The manual's page on small samples has
    their simulated coverage.

    "wald" is the normal approximation, which for simple random samples is DeLong's interval.
    "kernel" is the smoothed estimator of Yin et al. (2016), and is for comparison only. It needs
    balanced designs and finite values, and its time grows with the number of pairs.

    References
    ----------
    Moon, C., Wang, X. and Lim, J. (2022). Empirical likelihood inference for area under the
    receiver operating characteristic curve using ranked set samples. Pharmaceutical Statistics.
    doi:10.1002/pst.2230

    DeLong, E. R., DeLong, D. M. and Clarke-Pearson, D. L. (1988). Comparing the areas under two
    or more correlated receiver operating characteristic curves: a nonparametric approach.
    Biometrics 44, 837-845. doi:10.2307/2531595

    Schüürhuis, Konietschke and Brunner (2025). Biometrical Journal. doi:10.1002/bimj.70096

    Yin, J., Hao, Y., Samawi, H. and Rochani, H. (2016). Rank-based kernel estimation of the area
    under the ROC curve. Statistical Methodology 32, 91-106. doi:10.1016/j.stamet.2016.04.001

    Examples
    --------
    Does BMI tell people with diabetes from those without? In the bundled example, people were
    ranked by weight in sets of three, and one of each set was measured: 48 in each group.

    >>> import rsslib as rss
    >>> study = rss.read_study(rss.datasets.example_study())
    >>> result = rss.auc(controls=study.controls, cases=study.cases)
    >>> round(result.estimate, 2), [round(end, 2) for end in result.confidence_interval]
    (0.71, [0.64, 0.78])

    The interval excludes 0.5, so BMI beats chance. Had the same values come from simple random
    samples, they would have said less.

    >>> simple = rss.auc(controls=study.controls.values, cases=study.cases.values)
    >>> [round(end, 2) for end in simple.confidence_interval]
    [0.61, 0.81]
    """
    x, y = as_sample("controls", controls), as_sample("cases", cases)
    METHODS[_checks.choice("method", method, METHODS)].check_samples(x, y)
    used, warnings = direction_for(x, y, direction)
    options = Options(
        confidence_level=confidence_level,
        direction=used,
        ties=ties,
        reference=reference,
        scale=scale,
    )
    batch, warnings = Batch.of_one(x, y, options), warnings + design_warnings(x, y, used)
    if is_replaced(method, x.design, y.design):
        method, warnings = "small-sample", (*warnings, lone_fallback(x.design, y.design))
    fitted, reason = fit(batch, method), None
    if isinstance(fitted, CheckedFit):
        reason, is_kept = reason_for_choice(fitted, batch), fitted.is_kept[0]
        method, fitted = ("el", fitted.preferred) if is_kept else ("small-sample", fitted.fallback)
    own = method_warnings(method, fitted, batch)
    warnings = own + warnings if fitted.degenerate[0] else warnings + own
    low, high = fitted.interval()
    warn(warnings)
    return AUCResult(
        estimate=float(fitted.estimate[0]),
        standard_error=float(fitted.standard_error[0]),
        confidence_interval=ConfidenceInterval(float(low[0]), float(high[0])),
        degenerate=bool(fitted.degenerate[0]),
        warnings=warnings,
        controls=x.design,
        cases=y.design,
        method=method,
        method_reason=reason,
        _fit=fitted,
        _batch=batch,
        _samples=(x, y),
        _is_directed=bool(direction or x._direction or y._direction),
        **asdict(batch.options),
    )


def efficiency(result: AUCResult) -> float | None:
    """The AUC's variance from simple random samples of the same sizes, over its variance here.

    None if nothing was ranked, or if the sample cannot show its own variance.
    """
    batch = result._batch
    groups = batch.controls, batch.cases
    if all(g.design.set_size == 1 for g in groups) or batch.variance[0] == 0:
        return None
    if any(1 in group.design.counts for group in groups):
        return None
    return float(sum(group.simple_variance[0] for group in groups) / batch.variance[0])


def placement_values(
    *,
    controls: RankedSetSample | ArrayLike,
    cases: RankedSetSample | ArrayLike,
    direction: str | None = None,
    ties: str = "half",
    reference: str = "controls",
) -> np.ndarray:
    """Give, for each case, the weighted proportion of controls that look more diseased.

    Parameters
    ----------
    controls, cases : RankedSetSample, StratifiedSample or array_like
        The two groups' measurements. A plain array is a simple random sample.
    direction : {"higher", "lower"}, optional
        Which values point to disease. By default as the samples' field sheet recorded, or else
        "higher". It is never guessed from the values.
    ties : {"half", "one", "zero"}, optional
        What a tie between a control and a case counts for in the AUC.
    reference : {"controls", "cases"}, optional
        With "cases", give for each control the proportion of cases that look healthier.

    Returns
    -------
    ndarray
        In the order of the group's values. One minus their weighted mean is the AUC.

    See Also
    --------
    auc : Its empirical likelihood interval is that of their mean.

    References
    ----------
    Pepe, M. S. and Cai, T. (2004). The analysis of placement values for evaluating discriminatory
    measures. Biometrics 60, 528-535. doi:10.1111/j.0006-341X.2004.00200.x

    Examples
    --------
    No control exceeds the first case, three of the four exceed the second, and the third is
    exceeded by one and tied with another.

    >>> placement_values(controls=[1, 2, 3, 4], cases=[5, 1.5, 3]).tolist()
    [0.0, 0.75, 0.375]
    """
    x, y = as_sample("controls", controls), as_sample("cases", cases)
    direction, _ = direction_for(x, y, direction)
    batch = Batch.of_one(x, y, Options(direction=direction, ties=ties, reference=reference))
    placements = np.empty(batch.placed.design.size)
    placements[rank_order(y if reference == "controls" else x)] = 1 - batch.placed.components[0]
    return placements

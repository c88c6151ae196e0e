"""`compare`: the difference of two AUCs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from .. import _checks
from .._checks import Floats
from .._sampling.design import describe, terms_for
from .._sampling.sample import RankedSetSample, annotated
from .._text.display import pvalue_text
from .._text.notices import Kind, Notice, other_than, unique, warn
from .._text.phrases import counted
from .._text.results import Summary
from .area.auc import AUCResult
from .area.components import Batch
from .area.methods import METHODS
from .area.small_sample import SmallSampleFit
from .estimate import Estimate, HypothesisTest, estimate_of, estimate_rows
from .options import ALTERNATIVES, critical_value
from .variance import variance_of
from .weighted import ROUNDING, Estimates
from .wilson import critical_value_reaching

# The chance that one of a set of useless markers is taken to point the wrong way (Bonferroni).
NEEDLESS_QUESTIONS = 0.005
# A difference rests on the small-sample intervals, so these warnings of its parts do not apply.
_ABOUT_THE_METHOD = Kind.UNRELIABLE_METHOD, Kind.NO_INTERVAL, Kind.METHOD_REPLACED


def correlation_of(first: Floats, second: Floats, of_difference: Floats) -> Floats:
    """That of two estimators, from their variances and that of their difference."""
    both = 2 * np.sqrt(first * second)
    return ((first + second - of_difference) / np.where(both > 0, both, np.inf)).clip(-1, 1)


def margins_of_difference(
    first: tuple[Floats, Floats], second: tuple[Floats, Floats], correlation: Floats
) -> tuple[Floats, Floats]:
    """Zou's MOVER: each estimate's own margins are combined as standard errors would be."""
    (down1, up1), (down2, up2) = first, second
    below, above = (
        np.sqrt((a - b) ** 2 + 2 * (1 - correlation) * a * b)
        for a, b in ((down1, up2), (up1, down2))
    )
    return below, above


class Differences:
    """The first AUC minus the second, for every sample of two batches."""

    def __init__(self, first: Batch, second: Batch, paired: bool, wald: bool) -> None:
        self.estimate = first.estimate - second.estimate
        self.variance = first.variance + second.variance
        if paired:  # each person's component of the difference is the difference of their two
            groups = (first.controls, second.controls), (first.cases, second.cases)
            parts = (variance_of((a.components - b.components).T, a.design) for a, b in groups)
            self.variance = sum(parts, np.zeros_like(self.estimate))
        self.correlation = correlation_of(first.variance, second.variance, self.variance)
        self._fits = None if wald else (SmallSampleFit(first), SmallSampleFit(second))

    def margins(self, z: float) -> tuple[Floats, Floats]:
        """How far the interval reaches below and above the estimate."""
        if self._fits is None:
            margin = z * np.sqrt(np.where(self.variance > ROUNDING**2, self.variance, np.nan))
            return margin, margin
        first, second = self._fits
        return margins_of_difference(first.margins(z), second.margins(z), self.correlation)

    def intervals(self, z: float) -> Estimates:
        below, above = self.margins(z)
        ends = (self.estimate - below).clip(-1, 1), (self.estimate + above).clip(-1, 1)
        return Estimates(self.estimate, self.variance, *ends)

    def statistic(self, null: float) -> float:
        """For a batch of one: the critical value at which the interval just reaches `null`."""
        gap = self.estimate - null
        if self._fits is None:
            return float(gap[0] / self.margins(1)[0][0])
        z = critical_value_reaching(lambda z: self.margins(float(z[0])), gap)
        return float(np.sign(gap[0]) * z[0])


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Difference(Estimate):
    """What `compare` returns: an `Estimate` of the first AUC minus the second.

    `to_dict` and `to_frame` also give the two-sided test against a difference of 0.

    Attributes
    ----------
    paired : bool
        Whether both markers were measured on the same people.
    correlation : float
        Of the two estimates. It is 0 for independent studies.
    """

    paired: bool
    correlation: float
    _differences: Differences

    def test(self, null: float = 0.0, alternative: str = "two-sided") -> HypothesisTest:
        """Test a hypothesis about the true difference.

        Parameters
        ----------
        null : float, optional
            The difference under the null hypothesis, strictly between -1 and 1.
        alternative : {"two-sided", "greater", "less"}, optional
            The two-sided test rejects exactly outside the confidence interval.

        Returns
        -------
        HypothesisTest
            Its statistic is referred to the standard normal.
        """
        null = _checks.between("null", null, -1, 1)
        _checks.choice("alternative", alternative, ALTERNATIVES)
        z = self._differences.statistic(null)
        tails = {"two-sided": 2 * ndtr(-abs(z)), "greater": ndtr(-z), "less": ndtr(z)}
        return HypothesisTest(z, float(tails[alternative]))

    def _asdict(self) -> dict[str, Any]:
        own = {"correlation": self.correlation, "paired": self.paired}
        return super()._asdict() | self.test().to_dict() | own

    def _summary(self) -> Summary:
        rows = estimate_rows(self)
        rows.append(("p-value against 0", pvalue_text(self.test().pvalue)))
        people = f"the same people; correlation {self.correlation:.2f}"
        rows.append(("Samples", people if self.paired else "independent studies"))
        return Summary(self._name, rows, self.warnings)


def _in_order_of(a: RankedSetSample, b: RankedSetSample, group: str) -> RankedSetSample:
    """The sample `b`, with its people in the order of `a`. They are matched by id, or by row."""
    ids = (a._ids(), b._ids()) if a._ids is not b._ids else ([], [])
    if all(ids):
        if unmatched := set(ids[0]) ^ set(ids[1]):
            raise _not_paired(group, f"only one marker has {counted(len(unmatched), 'id')}")
        place_of = {name: at for at, name in enumerate(ids[1])}
        order = [place_of[name] for name in ids[0]]
        b = annotated(b, values=b.values[order], ranks=b.ranks[order])
    if a.design != b.design:
        raise _not_paired(
            group, f"one has {describe(a.design)}, and the other {describe(b.design)}"
        )
    if not np.array_equal(a.ranks, b.ranks):
        raise _not_paired(group, f"their {terms_for(a.design).many} differ from row to row")
    if not all(ids) and a._dropped_rows != b._dropped_rows:
        raise _not_paired(group, "different rows were dropped as missing")
    return b


def _not_paired(group: str, cause: str) -> ValueError:
    return ValueError(
        f"the {group} of the two markers cannot be the same people: {cause}. read_markers keeps a "
        "file's rows paired, and id_column says how to match two files; for independent studies, "
        "say paired=False"
    )


def points_backwards(results: Sequence[AUCResult]) -> list[bool]:
    """For each: whether it has no stated direction, and an AUC too far below ½ for chance."""
    limit = ndtri(NEEDLESS_QUESTIONS / len(results))
    return [
        not result._is_directed
        and result.estimate < 0.5
        and bool(SmallSampleFit(result._batch).signed_root(0.5)[0] < limit)
        for result in results
    ]


def directed(result: AUCResult) -> AUCResult:
    """The result, with no more questions to be asked about its direction."""
    return replace(result, _is_directed=True)


def compare(first: AUCResult, second: AUCResult, *, paired: bool) -> Difference:
    """Estimate the first AUC minus the second, with an interval and a test.

    Parameters
    ----------
    first, second : AUCResult
        Two results of `auc`, with the same confidence level and the same rule for ties.
    paired : bool
        True if both markers were measured on the same people, and False for independent studies.
        People are matched by id if both studies' files have ids, and otherwise by their order.

    Returns
    -------
    Difference
        An `Estimate`, with a method `test`. Its `warnings` include those of the two results.

    Raises
    ------
    ValueError
        When an AUC is clearly below 0.5 and its direction was not stated, or when paired samples
        cannot be the same people.

    See Also
    --------
    read_markers : Reads several markers of the same people, and keeps their rows paired.

    Notes
    -----
    From two results with ``method="wald"`` the interval is normal, which for simple random samples
    is DeLong's. Otherwise it combines rsslib's own small-sample intervals of the two AUCs, by the
    method of variance estimates recovery (MOVER).

    References
    ----------
    Zou, G. Y. and Donner, A. (2008). Construction of confidence limits about effect measures: a
    general approach. Statistics in Medicine 27, 1693-1702. doi:10.1002/sim.3095

    Examples
    --------
    Two hospitals each study a marker. The first finds the higher AUC, and by more than chance
    would explain.

    >>> import rsslib as rss
    >>> first = rss.auc(controls=range(40), cases=range(15, 55))
    >>> second = rss.auc(controls=range(40), cases=range(5, 45))
    >>> difference = rss.compare(first, second, paired=False)
    >>> round(difference.estimate, 3), difference.test().pvalue < 0.05
    (0.188, True)
    """
    if paired is None or str(paired) == "":
        raise ValueError(
            "paired must be True for the same people, or False for independent studies"
        )
    paired = _checks.truth("paired", paired)
    for result in (first, second):
        if not isinstance(result, AUCResult):
            raise ValueError(f"compare takes two results of auc; got a {type(result).__name__}")
        if METHODS[result.method].caveat:
            raise ValueError(f"{result.method} estimates cannot be compared; use any other method")
    for name in ("confidence_level", "ties"):
        if getattr(first, name) != getattr(second, name):
            raise ValueError(
                f"the two results must have the same {name}; "
                f"got {getattr(first, name)!r} and {getattr(second, name)!r}"
            )
    for name, is_backwards in zip(
        ("first", "second"), points_backwards([first, second]), strict=True
    ):
        if is_backwards:
            raise ValueError(
                f"the {name} AUC is clearly below 0.5, and its direction was not stated; estimate "
                'it with direction="lower" if low values point to disease, or else with "higher"'
            )
    batch = second._batch
    if paired:
        x, y = map(_in_order_of, first._samples, second._samples, ("controls", "cases"))
        if x is not second._samples[0] or y is not second._samples[1]:
            batch = Batch.of_one(x, y, batch.options)

    wald = first.method == second.method == "wald"
    differences = Differences(first._batch, batch, paired, wald)
    found = differences.intervals(critical_value(first.confidence_level))
    warnings = [*other_than(first.warnings + second.warnings, *(() if wald else _ABOUT_THE_METHOD))]
    if differences.variance[0] <= ROUNDING**2:
        verdict = "there is no interval" if wald else "the interval is only a rough guide"
        text = (
            "The difference shows no variance, as when two markers put everyone in the same "
            f"order or both separate the groups, so {verdict}."
        )
        warnings.append(Notice(text, Kind.LOW_COVERAGE))
    name = "Difference of two AUCs, first minus second"
    estimate = estimate_of(name, found, first.confidence_level, unique(warnings))
    warn(estimate.warnings)
    correlation = float(differences.correlation[0])
    return Difference(
        **vars(estimate), paired=paired, correlation=correlation, _differences=differences
    )


def holm(pvalues: Sequence[float]) -> list[float]:
    """P-values that allow for there being several. A test that could not be made stays NaN.

    >>> holm([0.01, 0.04, 0.03])
    [0.03, 0.06, 0.06]
    """
    order, adjusted = np.argsort(pvalues), np.empty(len(pvalues))
    adjusted[order] = np.maximum.accumulate(np.take(pvalues, order) * np.arange(order.size, 0, -1))
    return adjusted.clip(max=1).tolist()

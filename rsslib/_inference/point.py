"""How well one cut-off does."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._display import Summarised, Summary, percent
from .._notices import Notices
from .auc import ConfidenceInterval
from .estimate import Estimate
from .weighted import Estimates, ratios

NAMES = {
    "sensitivity": "Sensitivity",
    "specificity": "Specificity",
    "youden": "Youden's index",
    "positive_likelihood_ratio": "Positive likelihood ratio",
    "negative_likelihood_ratio": "Negative likelihood ratio",
    "positive_predictive_value": "Positive predictive value",
    "negative_predictive_value": "Negative predictive value",
}
PREDICTIVE = ("positive_predictive_value", "negative_predictive_value")


class Counts(NamedTuple):
    """The 2×2 table of a cut-off: numbers of people, with no weights."""

    true_positives: int
    false_negatives: int
    false_positives: int
    true_negatives: int


def accuracy_measures(
    sensitivity: Estimates, specificity: Estimates, prevalence: float | None
) -> dict[str, Estimates]:
    """All that follows from a cut-off's two shares, by the keys of `NAMES`."""
    a, b = sensitivity, specificity
    index = a.estimate + b.estimate - 1
    low = index - np.hypot(a.estimate - a.low, b.estimate - b.low)
    high = index + np.hypot(a.high - a.estimate, b.high - b.estimate)
    positive, negative = ratios(a, _rest(b)), ratios(_rest(a), b)
    found = [a, b, Estimates(index, a.variance + b.variance, low, high), positive, negative]
    if prevalence is not None:
        found += [
            _probability_of_disease(positive, prevalence),
            _rest(_probability_of_disease(negative, prevalence)),
        ]
    return dict(zip(NAMES, found, strict=False))


def _rest(share: Estimates) -> Estimates:
    return Estimates(1 - share.estimate, share.variance, 1 - share.high, 1 - share.low)


def _probability_of_disease(ratio: Estimates, prevalence: float) -> Estimates:
    """Bayes' rule: a result multiplies the odds of disease by its likelihood ratio."""
    odds = prevalence / (1 - prevalence)
    chance, low, high = (1 - 1 / (1 + odds * r) for r in (ratio.estimate, ratio.low, ratio.high))
    with np.errstate(invalid="ignore"):  # an infinite ratio has no variance
        return Estimates(chance, ratio.variance * (odds * (1 - chance) ** 2) ** 2, low, high)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Point(Summarised):
    """What `curve.at` returns. A value equal to `cutoff` tests positive.

    Attributes
    ----------
    cutoff : float or str
    sensitivity, specificity, youden : Estimate
    positive_likelihood_ratio, negative_likelihood_ratio : Estimate
    positive_predictive_value, negative_predictive_value : Estimate
        At `prevalence`, and None if none was stated.
    warnings : tuple of str
    """

    cutoff: Any
    direction: str
    prevalence: float | None
    sensitivity: Estimate
    specificity: Estimate
    youden: Estimate
    positive_likelihood_ratio: Estimate
    negative_likelihood_ratio: Estimate
    positive_predictive_value: Estimate | None = None
    negative_predictive_value: Estimate | None = None
    warnings: Notices
    _cutoff_text: str
    _counts: Counts

    def _measures(self) -> dict[str, Estimate]:
        return {name: getattr(self, name) for name in NAMES if getattr(self, name)}

    def _rule(self) -> str:
        return f"{self._cutoff_text} or {self.direction}"

    def _predictive_rows(self) -> list[tuple[str, str]]:
        if self.prevalence is None:
            return []
        values = [(NAMES[name], getattr(self, name)._text) for name in PREDICTIVE]
        return [("Prevalence, as stated", percent(self.prevalence)), *values]

    def _count_rows(self) -> list[tuple[str, str]]:
        found, missed, alarms, cleared = self._counts
        return [
            ("Cases", f"{found:,} positive, {missed:,} negative"),
            ("Controls", f"{alarms:,} positive, {cleared:,} negative"),
        ]

    def _summary(self) -> Summary:
        always = (e for name, e in self._measures().items() if name not in PREDICTIVE)
        rows = self._count_rows() + [(e._name, e._text) for e in always] + self._predictive_rows()
        level = percent(self.sensitivity.confidence_level)
        title = f"Positive at {self._rule()}, with {level} confidence intervals"
        return Summary(title, rows, self.warnings)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class BestPoint(Point):
    """What `curve.best` returns: a `Point` chosen on the data.

    The estimates are the sample's own, and so are biased upwards. The intervals allow for that.

    Attributes
    ----------
    cutoff_interval : (low, high)
        For the population's best cut-off.
    optimism : float
        How much lower Youden's index should be expected to be in new people.
    tied_cutoffs : tuple
        The other cut-offs that have the same index, in rising order.
    """

    cutoff_interval: ConfidenceInterval
    optimism: float
    tied_cutoffs: tuple[Any, ...]
    _interval_texts: tuple[str, ...]
    _tied_text: str

    def _summary(self) -> Summary:
        title, rows, notes = super()._summary()
        fair = self.youden.estimate - self.optimism
        rows = [
            ("Best cut-off", "{} ({} to {})".format(self._cutoff_text, *self._interval_texts)),
            ("Chosen", "on these data, to maximise sensitivity + specificity"),
            *[("Tied for best", self._tied_text)] * bool(self.tied_cutoffs),
            *rows,
            ("Optimism", f"{self.optimism:.3f}; expect an index near {fair:.3f} in new people"),
        ]
        return Summary(f"{title} that allow for its optimism", rows, notes)

"""`roc`: one study's curve, and the questions that it answers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Context
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks
from ..._checks import Floats, Seed
from ..._sampling.design import describe, terms_for
from ..._sampling.sample import CodedWord, RankedSetSample, as_column, as_sample, require_one_scale
from ..._text.display import direction_row, value_text
from ..._text.notices import Kind, Notice, Notices, warn
from ..._text.phrases import comma_list, counted
from ..._text.results import Result, Summarised, Summary, data_frame
from ..area.diagnosis import design_warnings, direction_for
from ..estimate import ConfidenceInterval, Estimate, estimate_of, in_words
from ..options import Options, critical_value
from ..weighted import ROUNDING, Estimates, proportions
from .curves import Curves
from .point import NAMES, BestPoint, Counts, CutoffTexts, Point, accuracy_measures
from .rounding import equal_but_for_rounding, rejoined, split_values
from .youden import resample_best

if TYPE_CHECKING:
    import pandas as pd

# A cut-off that is set by a rate needs this many of that group on each side of it.
MIN_BEYOND = 2
# How far a rate that is read between two cut-offs may exceed the one that a cut-off reaches.
MAX_INTERPOLATED = 0.05
MAX_NAMED = 50  # cut-offs that tie for best, in a sentence


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ROCCurve(Summarised, Result):
    """What `roc` and `Study.roc` return. `to_dict` also gives the area under it, as `auc`.

    Attributes
    ----------
    direction, confidence_level
        The options that were used.
    warnings : tuple of str
        Every reason to doubt the curve. One from `Study.roc` has the file's notes too.
    """

    direction: str
    confidence_level: float
    warnings: Notices
    _controls: RankedSetSample
    _cases: RankedSetSample

    @property
    def _sign(self) -> int:
        return 1 if self.direction == "higher" else -1

    @property
    def _z(self) -> float:
        return critical_value(self.confidence_level)

    @cached_property
    def _curve(self) -> Curves:
        x, y = (self._sign * as_column(sample) for sample in (self._controls, self._cases))
        curve = Curves(x, self._controls.design, y, self._cases.design)
        rising = curve.cutoffs[:0:-1, 0]
        measured = rising[~np.isin(self._sign * rising, list(self._cases._words))]
        if rising.dtype == object or not (split := split_values(measured)):
            return curve
        # No cut-off may fall between values that differ only by rounding.
        return Curves(rejoined(x, split), curve.controls, rejoined(y, split), curve.cases)

    @cached_property
    def _mirror(self) -> Curves:
        return self._curve.mirrored()

    @property
    def false_positive_rate(self) -> Floats:
        """At each corner, from no one testing positive to everyone. Straight lines join them."""
        return self._curve.false_rate[:, 0].copy()

    @property
    def true_positive_rate(self) -> Floats:
        """The sensitivity at each corner."""
        return self._curve.true_rate[:, 0].copy()

    @property
    def cutoffs(self) -> Any:
        """The cut-off of each corner. The first is infinite."""
        values, words = self._sign * self._curve.cutoffs[:, 0], self._cases._words
        return np.array([in_words(v, words) for v in values], object) if words else values

    def at(self, cutoff: float | str, *, prevalence: float | None = None) -> Point:
        """Estimate sensitivity, specificity and what follows, at a cut-off fixed beforehand.

        Parameters
        ----------
        cutoff : float or str
            A number, or one of the values' ordered words. A value that differs from it only by
            floating-point rounding counts as equal to it, with a note.
        prevalence : float, optional
            The proportion of cases where the test will be used, which the predictive values need.
            A study's own proportion is set by its design, and is never taken for it.

        Returns
        -------
        Point
            The sensitivity and specificity have the intervals of `proportion`, and the others
            follow from those.
        """
        value, warnings = self._with_rounded(self._value_of(cutoff))
        highest, lowest = self._curve.cutoffs[[1, -1], 0]
        if not lowest < self._sign * value <= highest:
            text = (
                f"{'No one' if self._sign * value > highest else 'Everyone'} in the study tests "
                f"positive at the cut-off {value_text(cutoff)}. Check its unit and the direction."
            )
            warnings.append(Notice(text, Kind.SUSPECT_CUTOFF))
        warn(warnings)
        fields = self._point(value, prevalence, warnings)
        if isinstance(cutoff, Real) and value != cutoff and not isinstance(fields["cutoff"], str):
            fields |= {"cutoff": cutoff, "_texts": CutoffTexts(value_text(cutoff))}
        return Point(**fields)

    def best(self, *, prevalence: float | None = None, rng: Seed = 0) -> BestPoint:
        """Find the cut-off with the largest Youden index, sensitivity + specificity − 1.

        That index counts a missed case and a false alarm as equally common and equally bad.

        Parameters
        ----------
        prevalence : float, optional
            The proportion of cases where the test will be used, which the predictive values need.
        rng : int or numpy.random.Generator, optional
            The seed of the bootstrap that gives the optimism and the intervals. The default is that
            of the commands, so the same study always gets the same answer.

        Returns
        -------
        BestPoint
            If several cut-offs tie, it is the middle one, and it names the rest.
        """
        curve, tail = self._curve, (1 - self.confidence_level) / 2
        again, best = resample_best(curve, _checks.generator(rng)), curve.best_points()[0]
        # The population's best lies in the gap below an observed value, so go one further down.
        first, last = np.quantile(again.points, [tail, 1 - tail], method="inverted_cdf")
        points = [min(first, best), min(max(last, best) + 1, len(curve.cutoffs) - 1)]
        ends = [
            in_words(end, self._cases._words)
            for end in np.sort(self._sign * curve.cutoffs[points, 0])
        ]
        warnings = []
        if 1 in curve.controls.counts + curve.cases.counts:
            text = (
                f"A {terms_for(curve.controls, curve.cases).one} with one measurement cannot be "
                "resampled, so the best cut-off is less certain, and its figures more optimistic, "
                "than they appear."
            )
            warnings.append(Notice(text, Kind.NO_RESAMPLING))
        if not beats_chance(self):
            text = (
                f"With {self.direction} values pointing to disease, the marker does no better "
                "than chance, so its best cut-off means little. Check the direction."
            )
            warnings.append(Notice(text, Kind.SUSPECT_CUTOFF))
        warn(warnings)
        excess = (float(again.sensitivity_excess.mean()), float(again.specificity_excess.mean()))
        others = np.setdiff1d(1 + np.flatnonzero(curve.is_best()), best)
        tied = np.sort(self._sign * curve.cutoffs[others, 0])
        tied_cutoffs = tuple(in_words(cutoff, self._cases._words) for cutoff in tied)
        texts = [*map(self._cutoff_text, tied_cutoffs[:MAX_NAMED]), *tied_cutoffs[MAX_NAMED:]]
        fields = self._point(self._sign * curve.cutoffs[best, 0], prevalence, warnings, excess)
        fields["_texts"] = fields["_texts"]._replace(
            interval=tuple(map(self._cutoff_text, ends)), tied=comma_list(texts, MAX_NAMED)
        )
        return BestPoint(
            **fields,
            cutoff_interval=ConfidenceInterval(*ends),
            optimism=sum(excess),
            tied_cutoffs=tied_cutoffs,
        )

    def sensitivity(self, *, specificity: float) -> Estimate:
        """Estimate the sensitivity at a given specificity.

        Parameters
        ----------
        specificity : float
            From 0 to 1. Among tied values it may lie between two cut-offs.

        Returns
        -------
        Estimate
            Its interval allows for the uncertainty of the cut-off too.
        """
        found = self._height(self._curve, "sensitivity", "specificity", specificity)
        warn(notice for notice in found.warnings if notice not in self.warnings)
        return found

    def specificity(self, *, sensitivity: float) -> Estimate:
        """Estimate the specificity at a given sensitivity.

        Parameters
        ----------
        sensitivity : float
            From 0 to 1. Among tied values it may lie between two cut-offs.

        Returns
        -------
        Estimate
            Its interval allows for the uncertainty of the cut-off too.
        """
        found = self._height(self._mirror, "specificity", "sensitivity", sensitivity)
        warn(notice for notice in found.warnings if notice not in self.warnings)
        return found

    def partial_auc(
        self,
        *,
        specificity: Sequence[float] | None = None,
        sensitivity: Sequence[float] | None = None,
    ) -> Estimate:
        """Estimate the area under a part of the curve.

        Parameters
        ----------
        specificity, sensitivity : (float, float), optional
            Give a range of one of the two, such as ``specificity=(0.8, 1)``.

        Returns
        -------
        Estimate
            The plain area, which is at most the width of the range.
        """
        if (specificity is None) == (sensitivity is None):
            raise ValueError("give one range: specificity=(0.8, 1), say, or sensitivity=(0.9, 1)")
        name, given = (
            ("specificity", specificity) if sensitivity is None else ("sensitivity", sensitivity)
        )
        ends = sorted(
            _checks.between(f"each end of {name}", end, 0, 1, ends=True)
            for end in np.atleast_1d(np.asarray(given)).tolist()
        )
        if len(ends) != 2 or ends[1] - ends[0] < 1e-9:
            raise ValueError(f"{name} must be a range of two different proportions; got {given!r}")
        curve = self._curve if sensitivity is None else self._mirror
        asked = f"a {name} from {ends[0]:g} to {ends[1]:g}"
        warnings = _too_few(curve, name, asked, min(1 - ends[0], ends[1]))
        warn(warnings)
        found = curve.partial_areas(1 - ends[1], 1 - ends[0], self._z)
        return estimate_of(
            f"Partial AUC for {asked}", found, self.confidence_level, self.warnings + warnings
        )

    def to_frame(self) -> pd.DataFrame:
        """Give the curve's corners as a table.

        Returns
        -------
        DataFrame
            A row for each, with its `cutoff`, `false_positive_rate` and `true_positive_rate`.
        """
        rates = {"false_positive_rate": self.false_positive_rate}
        rates["true_positive_rate"] = self.true_positive_rate
        return data_frame({"cutoff": self.cutoffs, **rates})

    def _cutoff_text(self, cutoff: Any) -> str:
        """A cut-off with many digits is cut short, as far as that moves no one across it."""
        if isinstance(cutoff, float) and float(f"{cutoff:.10g}") != cutoff:
            falling, signed = self._curve.cutoffs[1:, 0], self._sign * cutoff
            below = falling[falling < signed].max(initial=-np.inf)
            for digits in range(6, 15):
                short = float(Context(digits, ROUND_FLOOR).create_decimal(repr(signed)))
                if below < short:
                    return value_text(self._sign * short)
        return value_text(cutoff)

    def _height(self, curve: Curves, wanted: str, name: str, rate: float) -> Estimate:
        rate = _checks.between(f"{name} (0.9 for 90%)", rate, 0, 1, ends=True)
        asked = f"a {name} of {rate:g}"
        warnings = self.warnings + _too_few(curve, name, asked, min(rate, 1 - rate))
        found = curve.sensitivities(np.array([1 - rate]), self._z)
        reached = curve.true_rate[curve.false_rate <= 1 - rate + ROUNDING].max()
        if found.estimate[0] - reached > MAX_INTERPOLATED:
            text = (
                f"Values are tied, so no cut-off has {asked}. The {wanted} of "
                f"{found.estimate[0]:.3f} there is read between two cut-offs; a real one with at "
                f"least that {name} has at most {reached:.3f}."
            )
            warnings += (Notice(text, Kind.SUSPECT_CUTOFF),)
        return estimate_of(
            f"{wanted.capitalize()} at {asked}", found, self.confidence_level, warnings
        )

    def _value_of(self, cutoff: Any) -> Any:
        """The number behind a cut-off, unless it hides among values that have only an order."""
        words = self._cases._words
        typed = value_text(cutoff).replace(" ", "").casefold()
        named = [
            value
            for value, word in words.items()
            if typed == word.replace(" ", "").casefold()
            or (isinstance(word, CodedWord) and typed == value_text(word.code).casefold() != "none")
        ]
        if len(named) > 1 and any(isinstance(words[value], CodedWord) for value in named):
            raise ValueError(
                f"the cut-off {value_text(cutoff)} could mean the level {words[named[0]]!r} or "
                f"{words[named[1]]!r}, since it is the code of one and the label of the other"
            )
        if named:
            return named[0]
        choices = f", or one of {', '.join(map(repr, words.values()))}" if words else ""
        if not isinstance(cutoff, Real) or isinstance(cutoff, bool) or math.isnan(cutoff):
            raise ValueError(f"the cut-off must be a number{choices}; got {cutoff!r}")
        values = np.concatenate([self._controls.values, self._cases.values])
        number = float(cutoff)
        if words:
            measured = values[~np.isin(values, list(words))]
            if not measured.size:
                raise ValueError(
                    "the values have only an order, so the cut-off must be "
                    f"{choices.removeprefix(', or ')}; got {value_text(cutoff)}"
                )
            # A limit's stand-in lies beyond every measured value, on one side or the other.
            if any(
                number <= value < measured.min() or measured.max() < value <= number
                for value in words
            ):
                raise ValueError(
                    f"the cut-off {value_text(cutoff)} lies among values that have only an order, "
                    f"so who is positive is not known; give one in the measured range{choices}"
                )
        return in_words(cutoff, {})

    def _with_rounded(self, cutoff: Any) -> tuple[Any, list[Notice]]:
        """The cut-off, moved just enough to take in the values that miss it only by rounding."""
        words = list(self._cases._words)
        values = np.concatenate([self._controls.values, self._cases.values])
        values = values[~np.isin(values, words)]
        if cutoff in words:
            return cutoff, []
        near = self._sign * values[equal_but_for_rounding(values, float(cutoff))]
        if not (missed := near[near < self._sign * cutoff]).size:
            return cutoff, []
        furthest = float(self._sign * missed.min())
        text = (
            f"Took {counted(missed.size, 'value')}, such as {furthest!r}, to equal the cut-off "
            f"{value_text(cutoff)}, since the difference is only floating-point rounding."
        )
        return furthest, [Notice(text, Kind.ROUNDING)]

    def _point(
        self,
        value: Any,
        prevalence: float | None,
        own: Sequence[Notice],
        excess: tuple[float, float] = (0, 0),
    ) -> dict[str, Any]:
        """The fields of a `Point`. The intervals are centred on the two rates less `excess`."""
        if prevalence is not None:
            prevalence = _checks.between("prevalence (0.1 for 10%)", prevalence, 0, 1)
        curve, signed = self._curve, self._sign * value
        hits = (curve.y >= signed, curve.cases), (curve.x < signed, curve.controls)
        seen, fair = (
            accuracy_measures(
                proportions(*hits[0], self._z, a), proportions(*hits[1], self._z, b), prevalence
            )
            for a, b in ((0.0, 0.0), excess)
        )
        warnings = (*self.warnings, *own)
        fields = {}
        for name, (estimate, variance, _, _) in seen.items():
            ends = np.fmin(fair[name].low, estimate), np.fmax(fair[name].high, estimate)
            fields[name] = estimate_of(
                NAMES[name], Estimates(estimate, variance, *ends), self.confidence_level, warnings
            )
        cutoff = in_words(value, self._cases._words)
        found, cleared = (int(each.sum()) for each, _ in hits)
        return dict(
            fields,
            cutoff=cutoff,
            _signed_cutoff=signed,
            _texts=CutoffTexts(self._cutoff_text(cutoff)),
            _counts=Counts(found, curve.cases.size - found, curve.controls.size - cleared, cleared),
            direction=self.direction,
            prevalence=prevalence,
            warnings=warnings,
        )

    def _asdict(self) -> dict[str, Any]:
        names = ["cutoffs", "false_positive_rate", "true_positive_rate"]
        names += ["direction", "confidence_level", "warnings"]
        return {"auc": area_under(self)} | {name: getattr(self, name) for name in names}

    def _summary(self) -> Summary:
        rows = [
            ("Area", f"{area_under(self):.3f}"),
            ("Controls", describe(self._controls.design)),
            ("Cases", describe(self._cases.design)),
            direction_row(self.direction),
        ]
        is_ranked = max(self._controls.design.set_size, self._cases.design.set_size) > 1
        title = "ROC curve, with the design's weights" if is_ranked else "ROC curve"
        return Summary(title, rows, self.warnings)


def area_under(curve: ROCCurve) -> float:
    return float(np.trapezoid(curve.true_positive_rate, curve.false_positive_rate))


def beats_chance(curve: ROCCurve) -> bool:
    index = curve.true_positive_rate - curve.false_positive_rate
    return bool(index.max() > ROUNDING and area_under(curve) >= 0.5)


def point_reaching(curve: ROCCurve, by: str, rate: float, prevalence: float | None) -> Point | None:
    """The best cut-off with at least this sensitivity or specificity, as `by` says.

    Of those that are equally good on the other rate, it is the best on this one. There is none if
    it would find no case, or clear no control.
    """
    false, true = curve.false_positive_rate, curve.true_positive_rate
    if by == "specificity":
        place = np.flatnonzero(true == true[false <= 1 - rate + ROUNDING][-1])[0]
    else:
        place = np.flatnonzero(false == false[true >= rate - ROUNDING][0])[-1]
    if not 0 < place < true.size - 1:
        return None
    return Point(**curve._point(curve._sign * curve._curve.cutoffs[place, 0], prevalence, ()))


def _too_few(curve: Curves, name: str, asked: str, tail: float) -> Notices:
    size, group = curve.controls.size, "controls" if name == "specificity" else "cases"
    if size * tail >= MIN_BEYOND - 1e-9:
        return ()
    needed = "No study can"
    if tail > 1e-15:
        needed = f"It takes {math.ceil(MIN_BEYOND / tail - 1e-6):,} or more"
    text = (
        f"{size} {group} are too few to show {asked}: the answer rests on the most extreme one "
        f"or two, and its interval may mislead. {needed}."
    )
    return (Notice(text, Kind.LOW_COVERAGE),)


def roc(
    *,
    controls: RankedSetSample | ArrayLike,
    cases: RankedSetSample | ArrayLike,
    direction: str | None = None,
    confidence_level: float = 0.95,
) -> ROCCurve:
    """Estimate the ROC curve, with the design's weights.

    Parameters
    ----------
    controls, cases : RankedSetSample, StratifiedSample or array_like
        The two groups' measurements. A plain array is a simple random sample.
    direction : {"higher", "lower"}, optional
        Which values point to disease. By default as the samples' field sheet recorded, or else
        "higher". It is never guessed from the values.
    confidence_level : float, optional
        Of every interval that the curve gives. Strictly between 0 and 1.

    Returns
    -------
    ROCCurve
        Ask it about a cut-off with `at` and `best`, for one rate at the other with `sensitivity`
        and `specificity`, and for a part of its area with `partial_auc`.

    Warns
    -----
    CoverageWarning
        When a rank has one measurement, or the sets may have been mixed.

    See Also
    --------
    Study.roc : The same for a file, with the notes on its reading.
    auc : The area under the whole curve.
    rsslib.plots.roc : Draws the curve.

    Notes
    -----
    The intervals are rsslib's own adaptations of standard ones to ranked sets and strata. The
    manual's page "Beyond the AUC" has their simulated coverage.

    References
    ----------
    Pepe, M. S. (2003). The Statistical Evaluation of Medical Tests for Classification and
    Prediction. Oxford University Press.

    Examples
    --------
    A cut-off of 15 finds three quarters of the cases, and clears three quarters of the controls.
    But where one person in ten is ill, most of the positive results are false.

    >>> point = roc(controls=range(20), cases=range(10, 30)).at(15, prevalence=0.1)
    >>> point.sensitivity.estimate, point.specificity.estimate
    (0.75, 0.75)
    >>> round(point.positive_predictive_value.estimate, 2)
    0.25
    """
    x, y = as_sample("controls", controls), as_sample("cases", cases)
    direction, warnings = direction_for(x, y, direction)
    options = Options(confidence_level=confidence_level, direction=direction)
    require_one_scale(x, y)
    warnings += design_warnings(x, y, direction)
    warn(warnings)
    return ROCCurve(
        direction=options.direction,
        confidence_level=options.confidence_level,
        warnings=warnings,
        _controls=x,
        _cases=y,
    )

"""The findings for each marker of a file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from .._files.asking import IncompleteReading
from .._files.options import optional_list
from .._files.study.reader import read_markers, read_study
from .._files.study.study import Study
from .._inference.area.auc import AUCResult, auc
from .._inference.area.diagnosis import direction_hint
from .._inference.comparison import directed, points_backwards
from .._inference.covariates.adjusted import AdjustedAUC
from .._inference.covariates.subgroups import Subgroups
from .._inference.cutoffs.point import BestPoint, Point
from .._inference.cutoffs.roc import ROCCurve, point_reaching
from .._inference.estimate import Estimate
from .._inference.options import OPTION_NAMES, as_options
from .._inference.summaries import mean, quantile
from .._sampling.design import terms_for
from .._text.notices import (
    ABOUT_THE_DESIGN,
    Kind,
    Notice,
    Notices,
    of_kind,
    other_than,
    quietly,
    unique,
)
from .._text.phrases import comma_list, counted, quoted
from .._text.spelling import option
from .._text.terms import SIMPLE, Terms
from .covariates import adjusted, by_subgroup
from .finding import Finding
from .partial_area import partial_area
from .questions import Questions

_AVERAGES: dict[str, Callable[..., Estimate]] = {"mean": mean, "median": quantile}
# The findings that a user may ask for, by the command that prints them. Reports and batches
# give them all. So a new one needs a function from a `Marker` to a `Finding`, and a place here.
OPTIONAL: dict[str, list[Callable[["Marker"], Finding]]] = {
    "auc": [by_subgroup, adjusted],
    "roc": [partial_area],
}


class RequestedCutoff(NamedTuple):
    """One that is set by a sensitivity or a specificity also has the other, from the curve."""

    by: str  # "cutoff", "specificity" or "sensitivity"
    asked: Any
    point: Point | None  # None if only calling everyone positive, or no one, reaches it
    on_curve: Estimate | None = None

    @property
    def warnings(self) -> Notices:
        return unique(*(found.warnings for found in (self.on_curve, self.point) if found))


class Averages(NamedTuple):
    estimates: dict[tuple[str, str], Estimate | None]  # by group and "mean" or "median"
    warnings: Notices


@dataclass(frozen=True)
class Marker:
    study: Study
    result: AUCResult
    questions: Questions

    @property
    def name(self) -> str:
        return self.study.marker

    @property
    def samples(self) -> dict[str, Any]:
        return {"controls": self.study.controls, "cases": self.study.cases}

    @property
    def is_ranked(self) -> bool:
        return any(sample.design.set_size > 1 for sample in self.samples.values())

    @property
    def terms(self) -> Terms:
        return terms_for(self.result.controls, self.result.cases) if self.is_ranked else SIMPLE

    @property
    def why_weighted(self) -> str:
        """Nothing, unless rates can differ from the plain counts."""
        if self.result.controls.is_balanced and self.result.cases.is_balanced:
            return ""
        return (
            f"{self.terms.why_weighted}, so each person has a weight. The sensitivity and "
            "specificity use those weights, and so differ from the plain proportions of the "
            "counts, which would be biased."
        )

    @property
    def curve_options(self) -> dict[str, Any]:
        return {name: getattr(self.result, name) for name in ("direction", "confidence_level")}

    @property
    def options(self) -> dict[str, Any]:
        return {name: getattr(self.result, name) for name in OPTION_NAMES}

    @property
    def is_doubted(self) -> bool:
        """Whether a warning says that the AUC or its interval may be wrong."""
        harmless = Kind.READING, Kind.DROPPED_ROWS, Kind.DIRECTION, Kind.THIN_RANK
        return bool(other_than(self.result.warnings, *harmless))

    @quietly()
    def by_method(self, method: str) -> AUCResult:
        return auc(**self.samples, method=method, **self.options)

    @cached_property
    def headline(self) -> AUCResult:
        """The result to lead with: the small-sample one, if a warning is against the method."""
        against = Kind.NO_INTERVAL, Kind.UNRELIABLE_METHOD, Kind.METHOD_CAVEAT
        if of_kind(self.result.warnings, *against):
            return self.by_method("small-sample")
        return self.result

    @cached_property
    @quietly()
    def curve(self) -> ROCCurve:
        return self.study.roc(**self.curve_options)

    def own_warnings(self, warnings: Notices) -> Notices:
        """Those of an answer from the curve, less those that hold for the whole study."""
        return tuple(notice for notice in warnings if notice not in self.curve.warnings)

    @cached_property
    @quietly()
    def best(self) -> BestPoint:
        return self.curve.best(prevalence=self.questions.prevalence, rng=self.questions.seed)

    @property
    def has_optimism(self) -> bool:
        """Whether resampling could measure that of the best cut-off."""
        return not of_kind(self.best.warnings, Kind.NO_RESAMPLING)

    @cached_property
    @quietly()
    def subgroups(self) -> Subgroups | None:
        if not self.questions.by:
            return None
        return self.study.subgroups(self.questions.by, ties=self.result.ties, **self.curve_options)

    @cached_property
    @quietly()
    def adjusted(self) -> AdjustedAUC | None:
        if not self.questions.adjust:
            return None
        options = {"bands": self.questions.bands, "ties": self.result.ties, **self.curve_options}
        return self.study.adjusted_auc(self.questions.adjust, **options)

    @cached_property
    @quietly()
    def optional(self) -> dict[str, list[Finding]]:
        return {command: [find(self) for find in each] for command, each in OPTIONAL.items()}

    @property
    def extras(self) -> list[Finding]:
        """The optional findings of every command."""
        return [found for each in self.optional.values() for found in each]

    @cached_property
    def requested(self) -> list[RequestedCutoff]:
        return [self.cutoff_for(*request) for request in self.questions.requests]

    @quietly()
    def cutoff_for(self, by: str, asked: Any) -> RequestedCutoff:
        curve, prevalence = self.curve, self.questions.prevalence
        if by == "cutoff":
            return RequestedCutoff(by, asked, curve.at(asked, prevalence=prevalence))
        if by == "specificity":
            found = curve.sensitivity(specificity=asked)
        else:
            found = curve.specificity(sensitivity=asked)
        return RequestedCutoff(by, asked, point_reaching(curve, by, asked, prevalence), found)

    @cached_property
    @quietly()
    def averages(self) -> Averages:
        """Each group's mean and median. A mean is withheld if the values have only an order."""
        found: dict[tuple[str, str], Estimate | None] = {}
        warnings = []
        for (group, sample), (name, average) in product(self.samples.items(), _AVERAGES.items()):
            try:
                estimate = average(sample, confidence_level=self.result.confidence_level)
            except ValueError as refusal:
                found[group, name] = None
                warnings.append(Notice(f"For the {group} {refusal}.", Kind.WITHHELD))
            else:
                found[group, name] = estimate
                own = other_than(estimate.warnings, *ABOUT_THE_DESIGN)
                warnings += [notice.about(f"The {group}' {name}") for notice in own]
        return Averages(found, tuple(warnings))


@quietly()
def read(source: Any, markers: Any = (), **reading: Any) -> list[Study]:
    """A study for each of `markers`, or else the one in the value column."""
    if names := optional_list("markers", markers):
        return list(read_markers(source, names, **reading).values())
    return [read_study(source, **reading)]


def each_direction(direction: str | None, directions: Any, markers: int) -> Sequence[str | None]:
    """`direction` holds for all the markers, and `directions` has one for each."""
    each = optional_list("directions", directions)
    if each and direction:
        raise ValueError(f"{option('directions')} does not go with {option('direction')}; give one")
    if each and len(each) != markers:
        raise ValueError(
            f"{option('directions')} needs one for each of {option('markers')}; "
            f"got {len(each)} for {counted(markers, 'marker')}"
        )
    return each or [direction] * markers


@quietly()
def analyse(
    studies: Sequence[Study],
    questions: Questions | None = None,
    *,
    method: str | None = None,
    direction: str | None = None,
    directions: Any = (),
    **options: Any,
) -> list[Marker]:
    as_options(options)
    each = each_direction(direction, directions, len(studies))
    asked = (questions or Questions()).for_each(len(studies))
    results = [
        study.auc(method=method, direction=stated, **options)
        for study, stated in zip(studies, each, strict=True)
    ]
    if len(studies) > 1:
        _require_directions(studies, results)
        results = [_among_several(directed(result)) for result in results]
    return list(map(Marker, studies, results, asked))


def _require_directions(studies: Sequence[Study], results: Sequence[AUCResult]) -> None:
    """A good marker that falls with disease would otherwise be ranked as the worst."""
    directions, backwards = [], []
    for study, result, is_backwards in zip(
        studies, results, points_backwards(results), strict=True
    ):
        directions.append("lower" if is_backwards else result.direction)
        if is_backwards:
            backwards.append(f"{quoted(study.marker)} ({result.estimate:.3f})")
    if backwards:
        raise IncompleteReading(
            f"the AUC is clearly below 0.5 for {comma_list(backwards)}, so it seems that lower "
            "values point to disease there. Markers cannot be compared until each one's direction "
            "is stated. Go by what is known of them, and check which label marks the cases",
            [{"directions": directions}],
        )


def _among_several(result: AUCResult) -> AUCResult:
    """Advice on the direction must name the option that sets it for this marker alone."""
    hints = (direction_hint(result.estimate, result.direction, each) for each in (False, True))
    better = dict(zip(*hints, strict=True))
    return replace(result, warnings=tuple(better.get(notice, notice) for notice in result.warnings))

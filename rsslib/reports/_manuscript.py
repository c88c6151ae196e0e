"""A study's methods and result, as a paragraph for a manuscript."""

from collections.abc import Iterator, Sequence

import numpy as np

from .. import __version__
from .._display import p_equals, percent
from .._findings.comparisons import Comparison
from .._findings.markers import Marker
from .._inference.methods import METHODS
from .._inference.point import Point
from .._phrases import counted
from .._sampling.design import Design
from ._sentences import MAX_DESCRIBED, called, differences, has_optimism

_TIES = {"half": "one half", "one": "concordant", "zero": "discordant"}
_SCALES = {"published": "the published factor", "design": "the design variance"}


def _sampling(group: str, design: Design) -> str:
    if design.set_size == 1:
        return f"{design.size} {group} by simple random sampling"
    if design.is_balanced:
        cycles = counted(design.counts[0], "cycle")
        detail = f"balanced ranked set sampling (set size {design.set_size}, {cycles})"
    else:
        counts = ", ".join(map(str, design.counts))
        detail = f"unbalanced ranked set sampling (set size {design.set_size}; {counts} per rank)"
    return f"{design.size} {group} by {detail}"


def _selection(marker: Marker, ranker: str) -> Iterator[str]:
    study, result, by = marker.study, marker.result, f" by {ranker}" if ranker else ""
    if study.sets == "mixed":
        yield (
            f"We selected {len(study.controls)} controls and {len(study.cases)} cases by balanced "
            f"ranked set sampling, ranking people{by} before their group was known, and analysed "
            "them as simple random samples."
        )
    else:
        controls, cases = _sampling("controls", result.controls), _sampling("cases", result.cases)
        yield f"We selected {controls} and {cases}."
        if max(result.controls.set_size, result.cases.set_size) > 1:
            yield f"Sets were formed within each group{by and ', and ranked' + by}."
    if dropped := len(study.dropped_rows):
        further = "One further record was" if dropped == 1 else f"A further {dropped} records were"
        yield f"{further} excluded as incomplete."


def _scale(marker: Marker) -> Iterator[str]:
    words, samples = marker.study.cases._words, marker.samples.values()
    name, beyond = called(marker.name), sum(np.isin(s.values, list(words)).sum() for s in samples)
    if beyond == sum(map(len, samples)):
        yield f"The levels of {name} were, in rising order: {', '.join(words.values())}."
    elif beyond:
        yield (
            f"For {name}, {counted(beyond, 'value')} beyond a limit ({', '.join(words.values())}) "
            "ranked as tied at that end of the scale."
        )


def _methods(markers: Sequence[Marker], pairs: Sequence[Comparison]) -> Iterator[str]:
    result = markers[0].result
    chosen = {"ties": _TIES[result.ties], "reference": result.reference}
    chosen["scale"], level = _SCALES[result.scale], percent(result.confidence_level)
    estimator = METHODS[result.method].estimator.format(**chosen)
    yield f"The area under the ROC curve (AUC) was estimated by {estimator}."
    used = dict.fromkeys(marker.result.method for marker in markers)
    for method in used:
        names = ", ".join(marker.name for marker in markers if marker.result.method == method)
        interval = METHODS[method].interval.format(**chosen)
        yield (
            f"The {level} confidence interval (CI){f' for {names}' * (len(used) > 1)} was "
            f"computed by {interval}."
        )
    if result.method_reason:
        yield f"The method was chosen by {METHODS['auto'].interval}."
    if pairs:
        how = "combining their small-sample intervals with their correlation (MOVER)"
        if result.method == "wald":
            how = "the normal approximation, with their covariance estimated within ranks"
        yield f"AUCs were compared as paired, by {how}."
    if len(pairs) > 1:
        yield f"P-values of differences were adjusted for {len(pairs)} comparisons (Holm)."


def _at(kind: str, point: Point) -> str:
    return (
        f"At the {kind} cut-off, {point._rule()}, sensitivity was {point.sensitivity._text} and "
        f"specificity {point.specificity._text}"
    )


def _results(marker: Marker, null: float) -> Iterator[str]:
    result, best = marker.result, marker.best
    estimate, interval, _ = result._texts()
    finding = (
        f"With {result.direction} values indicating disease, the AUC of {called(marker.name)} was "
        f"{estimate}"
    )
    if result.degenerate:
        yield f"{finding}; this interval does not exist for these data."
    else:
        test = f"two-sided {p_equals(result.test(null).pvalue)} against {null:g}"
        level = percent(result.confidence_level)
        yield f"{finding} ({level} CI {interval}; {test})."
    for request in marker.requested:
        if found := request.on_curve:
            yield f"The {found._name.lower()} was {found._text}."
        elif request.point:
            yield f"{_at('stated', request.point)}."
    if marker.curve._beats_chance:
        optimism = f"was {best.optimism:.2f}" if has_optimism(best) else "could not be estimated"
        yield f"{_at('best', best)}; the optimism of their sum {optimism}."
        if best.tied_cutoffs:
            yield f"Youden's index was just as high at {best._tied_text}."


def methods_paragraph(
    markers: Sequence[Marker], pairs: Sequence[Comparison], null: float, ranker: str
) -> str:
    sentences = [*_selection(markers[0], ranker), *(s for m in markers for s in _scale(m))]
    sentences += _methods(markers, pairs)
    if any(marker.curve._beats_chance for marker in markers):
        sentences.append(
            "The best cut-off maximised Youden's index, and its intervals allow for its optimism, "
            "estimated by resampling within ranks."
        )
    for marker in markers:
        sentences += _results(marker, null)
    if len(markers) > MAX_DESCRIBED:
        sentences.append(differences(pairs))
    for pair in pairs if len(markers) <= MAX_DESCRIBED else ():
        estimate, interval = pair.difference._texts()
        test = "adjusted " * (len(pairs) > 1) + p_equals(pair.adjusted_pvalue)
        detail = f"{percent(pair.difference.confidence_level)} CI {interval}; {test}"
        sentences.append(
            f"The AUC of {pair.first} minus that of {pair.second} was {estimate} "
            f"({detail if pair.difference._has_interval else 'no interval'})."
        )
    return " ".join([*sentences, f"Analyses used rsslib {__version__}."])

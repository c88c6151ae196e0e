"""A study's methods and results, as paragraphs for a manuscript.

They say what the analysis did and assumed. What only the author knows is left as a marked gap.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from .. import __version__
from .._files.study.study import origin_of
from .._findings.comparisons import HANDFUL, Comparison, in_order_of_auc, pairs_in_brief
from .._findings.markers import Marker
from .._inference.area.auc import auc_texts
from .._inference.area.methods import METHODS
from .._inference.cutoffs.point import Point, rule_of, texts_of
from .._inference.cutoffs.roc import beats_chance
from .._inference.estimate import estimate_and_interval, has_interval, with_interval
from .._sampling.design import describe_formally
from .._sampling.sample import words_of
from .._text.display import p_equals, percent
from .._text.phrases import counted
from .._text.results import summary_of
from ._sentences import MAX_DESCRIBED, called, people

_TIES = {"half": "one half", "one": "concordant", "zero": "discordant"}
_SCALES = {"published": "the published factor", "design": "the estimated variance"}


def _gap(request: str) -> str:
    return f"[Author: {request}.]"


def _assumptions(marker: Marker, ranker: str) -> Iterator[str]:
    result, by = marker.result, f" by {ranker}" if ranker else ""
    yield _gap(
        "say whether data collection was prospective or retrospective, who was eligible, on what "
        "basis they were identified, where and when, whether they formed a consecutive, random or "
        "convenience series, and how the sample size was chosen"
    )
    yield _gap(
        "describe the index test and the reference standard, give the rationale for choosing that "
        "standard, and say whether the readers of each had clinical information, or the other's "
        "result"
    )
    if marker.study.sets == "mixed":
        yield (
            f"The analysis assumed balanced ranked set sampling, with people ranked{by} before "
            "their group was known, and so treated each group as a simple random sample."
        )
        return
    if marker.is_ranked:
        controls, cases = describe_formally(result.controls), describe_formally(result.cases)
        yield f"The analysis treated the controls as {controls} and the cases as {cases}."
    and_ranked_by = f", and ranked{by}" if by else ""
    yield marker.terms.formal_assumption.format(by=by, and_ranked_by=and_ranked_by)


def _scale(marker: Marker) -> Iterator[str]:
    words, samples = words_of(marker.study.cases), marker.samples.values()
    name, beyond = called(marker.name), sum(np.isin(s.values, list(words)).sum() for s in samples)
    if beyond == sum(map(len, samples)):
        yield f"The levels of {name} were, in rising order: {', '.join(words.values())}."
    elif beyond:
        yield (
            f"For {name}, values beyond a limit ({', '.join(words.values())}; {beyond:,} in all) "
            "were kept, and treated as tied within each such category."
        )


def _interval_of(marker: Marker) -> str:
    method, values = METHODS[marker.result.method], [s.values for s in marker.samples.values()]
    is_binary = np.unique(np.concatenate(values)).size == 2 and marker.result.ties == "half"
    return method.binary_interval if is_binary and method.binary_interval else method.interval


def _area_methods(markers: Sequence[Marker], pairs: Sequence[Comparison]) -> Iterator[str]:
    result, terms = markers[0].result, markers[0].terms
    details = {
        "ties": _TIES[result.ties],
        "reference": result.reference,
        "scale": _SCALES[result.scale],
        "weights": terms.weights,
        "variance": terms.variance,
    }
    estimator = METHODS[result.method].estimator.format(**details)
    yield f"The area under the ROC curve (AUC) was estimated by {estimator}."
    used, level = dict.fromkeys(map(_interval_of, markers)), percent(result.confidence_level)
    for interval in used:
        names = ", ".join(marker.name for marker in markers if _interval_of(marker) == interval)
        whose, how = f" for {names}" if len(used) > 1 else "", interval.format(**details)
        yield f"The {level} confidence interval (CI){whose} was computed by {how}."
    if result.method_reason:
        yield f"The method was chosen by {METHODS['auto'].interval}."
    yield from (found.methods for found in markers[0].extras if found.methods)
    if pairs:
        how = "combining their small-sample intervals with their correlation (MOVER)"
        if result.method == "wald":
            how = f"the normal approximation, with {details['variance']} of the difference"
        yield f"AUCs were compared as paired, and the CI of a difference was computed by {how}."
    if len(pairs) > 1:
        yield f"P-values of differences were adjusted for {len(pairs)} comparisons (Holm)."


def _cutoff_methods(markers: Sequence[Marker]) -> Iterator[str]:
    requests = [request for marker in markers for request in marker.requested]
    has_best, terms = any(beats_chance(m.curve) for m in markers), markers[0].terms
    if not (requests or has_best):
        return
    yield (
        "A value equal to a cut-off counted as positive. CIs for sensitivity and specificity were "
        f"modified Wilson score intervals (Brown, Cai and DasGupta, 2001){terms.effective_size}."
    )
    if markers[0].questions.prevalence is not None:
        yield (
            "Predictive values followed from Bayes' rule at an assumed prevalence of "
            f"{percent(markers[0].questions.prevalence)}, with CIs from those of the likelihood "
            "ratios (Donner and Zou)."
        )
    if any(request.by == "cutoff" for request in requests):
        yield _gap("say where each given cut-off came from, and whether it was prespecified")
    if any(request.on_curve for request in requests):
        yield (
            "For a sensitivity at a fixed specificity, or the reverse, the Wilson interval was "
            "widened for the uncertainty of the cut-off."
        )
    if has_best:
        yield (
            "An exploratory cut-off was chosen to maximise Youden's index (sensitivity + "
            "specificity − 1), and its CIs were shifted by its optimism, estimated by "
            f"{terms.resampling}."
        )


def _at(cutoff: str, point: Point) -> str:
    counts = point.to_dict()["counts"]
    text = (
        f"At the {cutoff}, {rule_of(point)}, {counts['true_positives']} cases and "
        f"{counts['false_positives']} controls tested positive; sensitivity was "
        f"{with_interval(point.sensitivity)} and specificity {with_interval(point.specificity)}."
    )
    positive, negative = point.positive_predictive_value, point.negative_predictive_value
    if positive and negative:
        text += (
            f" The positive predictive value was {with_interval(positive)}, and the "
            f"negative predictive value {with_interval(negative)}."
        )
    return text


def _participants(marker: Marker) -> Iterator[str]:
    flow = origin_of(marker.study)
    unit = "record" if flow.unit == "row" else "value"
    reasons = {"as being of other groups": flow.other_groups, "as incomplete": flow.incomplete}
    if excluded := " and ".join(f"{n:,} {reason}" for reason, n in reasons.items() if n):
        yield f"Of {counted(flow.read, unit)}, the analysis excluded {excluded}."
    if flow.unmeasured:
        others = counted(flow.unmeasured, unit)
        yield f"The {others} with no measurement served only to weight the strata."
    if flow.repeated:
        yield "Repeated measurements of a person were combined into one."
    yield f"The analysis included {people(marker.study)}."
    yield _gap("describe the participants, and anyone who was eligible but is not in the file")


def _results(marker: Marker, null: float) -> Iterator[str]:
    result, best = marker.result, marker.best
    estimate, interval, _ = auc_texts(result)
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
    yield from (found.results for found in marker.extras if found.results)
    for request in marker.requested:
        if found := request.on_curve:
            yield f"The {summary_of(found).title.lower()} was {with_interval(found)}."
        if request.point:
            chosen = f"cut-off chosen on the data to reach that {request.by}"
            yield _at(chosen if found else "given cut-off", request.point)
    if beats_chance(marker.curve):
        optimism = f"was {best.optimism:.2f}" if marker.has_optimism else "could not be estimated"
        yield _at("exploratory cut-off", best)
        yield f"The optimism of its Youden index {optimism}."
        if best.tied_cutoffs:
            yield f"The index was just as high at {texts_of(best).tied}."


def _comparisons(markers: Sequence[Marker], pairs: Sequence[Comparison]) -> Iterator[str]:
    if len(markers) > MAX_DESCRIBED:
        yield pairs_in_brief(markers, pairs)
        return
    for pair in pairs:
        estimate, interval = estimate_and_interval(pair.difference)
        test = p_equals(pair.adjusted_pvalue)
        if len(pairs) > 1:
            test = f"adjusted {test}"
        detail = f"{percent(pair.difference.confidence_level)} CI {interval}; {test}"
        yield (
            f"The AUC of {pair.first} minus that of {pair.second} was {estimate} "
            f"({detail if has_interval(pair.difference) else 'no interval'})."
        )


def methods_paragraph(markers: Sequence[Marker], pairs: Sequence[Comparison], ranker: str) -> str:
    sentences = [*_assumptions(markers[0], ranker), *(s for m in markers for s in _scale(m))]
    sentences += [*_area_methods(markers, pairs), *_cutoff_methods(markers)]
    return " ".join(["Methods.", *sentences, f"Analyses used rsslib {__version__}."])


def results_paragraph(markers: Sequence[Marker], pairs: Sequence[Comparison], null: float) -> str:
    sentences, described = list(_participants(markers[0])), markers
    if len(markers) > HANDFUL:
        described = in_order_of_auc(markers)[:1]
        sentences.append(f"Of {len(markers)} markers, {described[0].name} had the highest AUC.")
        sentences.append(_gap("cite the table of every marker's AUC"))
    sentences += [sentence for marker in described for sentence in _results(marker, null)]
    return " ".join(["Results.", *sentences, *_comparisons(markers, pairs)])

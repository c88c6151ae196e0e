"""The findings in plain words, for a reader who is no statistician."""

from collections.abc import Sequence

from .._files.study.study import Study
from .._findings.comparisons import Comparison, pairs_in_brief
from .._findings.markers import Marker, RequestedCutoff
from .._inference.area.auc import auc_texts, efficiency
from .._inference.area.methods import METHODS
from .._inference.cutoffs.point import Point, rule_of, texts_of
from .._inference.cutoffs.roc import beats_chance
from .._inference.estimate import estimate_and_interval, has_interval
from .._text.display import p_equals, percent

MAX_DESCRIBED = 3  # markers that each get sentences of their own


def called(name: str) -> str:
    """A marker in a sentence. The default header is no name."""
    return "the marker" if name.casefold() == "value" else name


def labelled(study: Study, group: str) -> str:
    """ "cases" or "controls", with the file's own label unless that says the same."""
    label = study.case_label if group == "cases" else study.control_label
    return group if label.casefold() in (group, group[:-1]) else f"{group} (“{label}”)"


def people(study: Study) -> str:
    cases, controls = (labelled(study, group) for group in ("cases", "controls"))
    return f"{len(study.cases):,} {cases} and {len(study.controls):,} {controls}"


def area(marker: Marker) -> str:
    """The headline. It quotes no interval that a warning speaks against."""
    result = marker.headline
    (low, high), (figure, interval, _) = result.confidence_interval, auc_texts(result)
    subject = f"In {people(marker.study)}, the AUC of {called(marker.name)} is {figure}"
    direction = f"with {result.direction} values pointing to disease"
    verdict = "The interval includes 0.5, so this study does not show that it beats chance."
    if low > 0.5 and marker.is_doubted:
        verdict = "That would be better than chance (0.5), but see the warnings below."
    elif low > 0.5:
        verdict = "That is better than chance (0.5)."
    elif high < 0.5:
        verdict = "That is worse than chance (0.5), so the direction or the labels may be wrong."
    if result is not marker.result:
        fault = "has none for these data" if marker.result.degenerate else "has a warning below"
        asked = METHODS[marker.result.method].name
        verdict += f" This is the small-sample interval, since the {asked} method {fault}."
    level = percent(result.confidence_level)
    return f"{subject} ({level} confidence interval {interval}), {direction}. {verdict}"


def answer(markers: Sequence[Marker], pairs: Sequence[Comparison]) -> str:
    """What a report opens with: how good the marker is, or which is the best."""
    if len(markers) == 1:
        return area(markers[0])
    top = max(markers, key=lambda marker: marker.result.estimate)
    verdict = (
        differences(pairs) if len(markers) <= MAX_DESCRIBED else pairs_in_brief(markers, pairs)
    )
    if len(markers) == 2:
        text = f"{verdict} The study has {people(top.study)}."
    else:
        text = (
            f"In {people(top.study)}, {top.name} has the highest AUC of the {len(markers)} "
            f"markers, {auc_texts(top.result)[0]}, though being picked as the best may bias it "
            f"upwards. {verdict}"
        )
    if any(marker.is_doubted for marker in markers):
        text += " See the warnings below."
    return text


def _rates(point: Point) -> str:
    def whole_percent(rate: float) -> str:  # rounding must not make 99.6% look perfect
        return f"{rate:.{1 if 0 < min(rate, 1 - rate) < 0.01 else 0}%}"

    return (
        f"a sensitivity of {whole_percent(point.sensitivity.estimate)} and "
        f"a specificity of {whole_percent(point.specificity.estimate)}"
    )


def cutoff(request: RequestedCutoff) -> str:
    if not (point := request.point):
        who = "no case" if request.by == "specificity" else "every control"
        return (
            f"A {request.by} of {percent(request.asked)} is reached only if {who} tests positive."
        )
    if request.by == "cutoff":
        return f"The given cut-off, {rule_of(point)}, has {_rates(point)}."
    return (
        f"The cut-off chosen on these data for a {request.by} of at least "
        f"{percent(request.asked)}, {rule_of(point)}, has {_rates(point)}."
    )


def best_cutoff(marker: Marker) -> str:
    best = marker.best
    if not beats_chance(marker.curve):
        return ""
    points = round(100 * best.optimism)
    outlook = "it may do less well in new people"
    if points > 1 and marker.has_optimism:
        outlook = f"expect that sum to be about {points} percentage points lower in new people"
    text = (
        "The cut-off that maximises the sum of sensitivity and specificity (Youden's index), "
        f"{rule_of(best)}, has {_rates(best)}. It was chosen on these data, so {outlook}."
    )
    if best.tied_cutoffs:
        others = "cut-offs" if len(best.tied_cutoffs) > 1 else "cut-off"
        text += f" It ties for best with the {others} {texts_of(best).tied}."
    return text


def differences(pairs: Sequence[Comparison]) -> str:
    level = pairs[0].difference.confidence_level
    shown = [
        (p.first, p.second) if p.difference.estimate > 0 else (p.second, p.first)
        for p in pairs
        if p.adjusted_pvalue < 1 - level
    ]
    if len(pairs) > 1:
        found = "; ".join(
            f"{winner} has a higher AUC than {' and '.join(b for a, b in shown if a == winner)}"
            for winner in dict.fromkeys(a for a, _ in shown)
        )
        rest = "" if len(shown) == len(pairs) else " No other pair can be told apart."
        return f"With Holm's adjustment for {len(pairs)} comparisons, " + (
            f"{found}.{rest}" if shown else "no two markers' AUCs can be told apart."
        )
    (pair,) = pairs
    estimate, interval = estimate_and_interval(pair.difference)
    if not has_interval(pair.difference):
        return (
            f"The AUC of {pair.first} minus that of {pair.second} is {estimate}, with no interval."
        )
    verdict = (
        "The study cannot tell the two markers apart, which does not show that they are equal."
    )
    return (
        (f"{shown[0][0]} has the higher AUC." if shown else verdict)
        + f" The AUC of {pair.first} minus that of {pair.second} is {estimate} "
        f"({percent(level)} confidence interval {interval}; {p_equals(pair.pvalue)})."
    )


def design(marker: Marker, ranker: str) -> str:
    """What the analysis assumed about how people were chosen."""
    by = f" by {ranker}" if ranker else ""
    if marker.study.sets == "mixed":
        return (
            f"People were taken to be ranked{by} in mixed sets: before their group was known. Such "
            "ranks add almost no precision, so each group is analysed as a simple random sample."
        )
    return marker.terms.assumption.format(by=by)


def gain(markers: Sequence[Marker]) -> str:
    """What ranking bought."""
    ratios = [ratio for marker in markers if (ratio := efficiency(marker.result)) is not None]
    if not ratios:
        return ""
    size = len(markers[0].study.controls) + len(markers[0].study.cases)
    least, most = min(ratios), max(ratios)
    worth = dict.fromkeys(f"{float(f'{ratio * size:.2g}'):,.0f}" for ratio in (least, most))
    verdict = ", depending on the marker" if len(worth) > 1 else ""
    kind = markers[0].terms.adjective
    return (
        f"The {size:,} {kind} measurements are as precise as about {' to '.join(worth)} "
        f"taken at random{verdict}. That figure is itself an estimate, and rough in a small study. "
        "It leaves out the cost of those who were not measured."
    )

"""The findings in plain words, for a reader who is no statistician."""

from collections.abc import Iterator, Sequence

from .._display import p_equals, percent
from .._findings.comparisons import Comparison
from .._findings.markers import Marker, RequestedCutoff
from .._inference.methods import METHODS
from .._inference.point import BestPoint, Point
from .._notices import Kind, of_kind
from ._ranking import efficiency

MAX_DESCRIBED = 3  # markers that each get sentences of their own


def called(name: str) -> str:
    """A marker in a sentence. The default header is no name."""
    return "the marker" if name.casefold() == "value" else name


def area(marker: Marker) -> str:
    """The headline. It quotes no interval that a warning speaks against."""
    result, name = marker.headline, called(marker.name)
    (low, high), (figure, interval, _) = result.confidence_interval, result._texts()
    direction = f"with {result.direction} values pointing to disease"
    if of_kind(marker.warnings, Kind.MIXED_SETS):
        return (
            f"The AUC of {name} is {figure}, {direction}, but only if the sets were formed within "
            "each group. Settle that first: see the warning below."
        )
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
    return f"The AUC of {name} is {figure} ({level} interval {interval}), {direction}. {verdict}"


def overview(markers: Sequence[Marker]) -> Iterator[str]:
    """In place of a paragraph for each of many markers."""
    top = max(markers, key=lambda marker: marker.result.estimate)
    yield (
        f"Of the {len(markers)} markers, {top.name} has the highest AUC in this study. Being "
        "picked as the best may flatter it."
    )
    yield area(top)
    level = percent(top.result.confidence_level)
    above = [m.name for m in markers if m.headline.confidence_interval.low > 0.5]
    yield (
        f"The {level} interval, unadjusted, lies above 0.5 for {', '.join(above) or 'no marker'}."
    )


def has_optimism(best: BestPoint) -> bool:
    """Whether resampling could measure it."""
    return not of_kind(best.warnings, Kind.NO_RESAMPLING)


def _does(point: Point) -> str:
    return (
        f"finds {point.sensitivity.estimate:.0%} of cases and "
        f"clears {point.specificity.estimate:.0%} of controls"
    )


def cutoff(request: RequestedCutoff) -> str:
    if not (point := request.point):
        who = "no case" if request.by == "specificity" else "every control"
        return (
            f"A {request.by} of {percent(request.asked)} is reached only if {who} tests positive."
        )
    if request.by == "cutoff":
        return f"The stated cut-off, {point._rule()}, {_does(point)}."
    return (
        f"The cut-off for a {request.by} of {percent(request.asked)}, {point._rule()}, "
        f"{_does(point)}."
    )


def best_cutoff(marker: Marker) -> str:
    best = marker.best
    if not marker.curve._beats_chance:
        return ""
    points = round(100 * best.optimism)
    return (
        f"The cut-off that best balances the two errors, {best._rule()}, {_does(best)}. "
        "It was chosen on these data, so "
        + (
            f"expect the two shares to add up to about {points} points less in new people."
            if points > 1 and has_optimism(best)
            else "it may do less well in new people."
        )
        + tied_cutoffs(best)
    )


def tied_cutoffs(best: BestPoint) -> str:
    """A sentence to follow another, or nothing."""
    others = "cut-offs" if len(best.tied_cutoffs) > 1 else "cut-off"
    return f" It ties for best with the {others} {best._tied_text}." if best.tied_cutoffs else ""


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
    estimate, interval = pair.difference._texts()
    if not pair.difference._has_interval:
        return (
            f"The AUC of {pair.first} minus that of {pair.second} is {estimate}, with no interval."
        )
    verdict = (
        "The study cannot tell the two markers apart, which does not show that they are equal."
    )
    return (
        f"The AUC of {pair.first} minus that of {pair.second} is {estimate} "
        f"({percent(level)} interval {interval}; {p_equals(pair.pvalue)}). "
        + (f"So {shown[0][0]} has the higher AUC." if shown else verdict)
    )


def design(marker: Marker, ranker: str) -> str:
    """Who was measured, and how the sets were taken to be formed."""
    study, by = marker.study, f" by {ranker}" if ranker else ""
    people = f"The study measured {len(study.controls)} controls and {len(study.cases)} cases"
    if study.sets == "mixed":
        return (
            f"{people}, ranked{by} in mixed sets: before their group was known. Such ranks add "
            "almost no precision, so it is analysed as a simple random sample."
        )
    if study.controls.design.set_size == study.cases.design.set_size == 1:
        return f"{people}, taken to be simple random samples, with no sets."
    return f"{people}, taken to be ranked{by} in separate sets: each held only one group."


def gain(markers: Sequence[Marker]) -> str:
    """What ranking bought."""
    ratios = [ratio for marker in markers if (ratio := efficiency(marker.result)) is not None]
    if not ratios:
        return ""
    size = len(markers[0].study.controls) + len(markers[0].study.cases)
    least, most = min(ratios), max(ratios)
    worth = dict.fromkeys(f"{float(f'{ratio * size:.2g}'):,.0f}" for ratio in (least, most))
    verdict = ", depending on the marker" * (len(worth) > 1)
    return (
        f"The {size:,} ranked measurements are as precise as about {' to '.join(worth)} "
        f"taken at random{verdict}. That figure is itself an estimate, and rough in a small study."
    )

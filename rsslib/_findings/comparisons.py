"""Several markers of the same people, side by side."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from .._inference.area.auc import auc_with_interval
from .._inference.area.methods import METHODS
from .._inference.comparison import Difference, compare, holm
from .._inference.estimate import estimate_rows
from .._text.display import percent, pvalue_text
from .._text.notices import Notice, Notices, quietly, unique
from .._text.phrases import comma_list
from .._text.results import Summary
from .finding import Finding, without
from .markers import Marker
from .standard import main_fields

HANDFUL = 5  # markers. More are shown in brief


class Comparison(NamedTuple):
    first: str
    second: str
    difference: Difference
    statistic: float
    pvalue: float
    adjusted_pvalue: float  # by Holm's method, over every pair

    def to_dict(self) -> dict[str, Any]:
        fields = without(self.difference.to_dict(), "confidence_level", "warnings", "paired")
        own = without(self._asdict(), "difference")
        return {"first": self.first, "second": self.second} | fields | own


@quietly()
def compare_pairs(markers: Sequence[Marker], alternative: str = "two-sided") -> list[Comparison]:
    pairs = list(combinations(markers, 2))
    found = [compare(a.result, b.result, paired=True) for a, b in pairs]
    tests = [difference.test(0, alternative) for difference in found]
    rows = zip(pairs, found, tests, holm([test.pvalue for test in tests]), strict=True)
    return [Comparison(a.name, b.name, d, *test, adjusted) for (a, b), d, test, adjusted in rows]


def attributed(warnings: Mapping[str, Notices]) -> Notices:
    """Each marker's warnings in one list. One that not all of them have starts with its name."""
    return unique(
        notice if all(notice in others for others in warnings.values()) else notice.about(name)
        for name, own in warnings.items()
        for notice in own
    )


def method_reasons(markers: Sequence[Marker]) -> list[str]:
    """Which method "auto" chose and why: once if it is the same for all, or else by marker."""
    reasons = {m.name: m.result.method_reason for m in markers if m.result.method_reason}
    if len(shared := set(reasons.values())) == 1:
        return list(shared)
    if len(markers) > HANDFUL:
        used = Counter(METHODS[marker.result.method].name for marker in markers)
        counts = " and ".join(f"the {method} method for {n}" for method, n in used.items())
        return [f"A fixed rule chose {counts} of the markers."]
    whose = {why: [name for name in reasons if reasons[name] == why] for why in reasons.values()}
    return [f"{', '.join(names)}: {reason}" for reason, names in whose.items()]


def in_order_of_auc(markers: Sequence[Marker]) -> list[Marker]:
    return sorted(markers, key=lambda marker: -marker.result.estimate)


def pairs_in_brief(markers: Sequence[Marker], pairs: Sequence[Comparison]) -> str:
    top, *rest = (marker.name for marker in in_order_of_auc(markers))
    level = 1 - pairs[0].difference.confidence_level
    apart = [{pair.first, pair.second} for pair in pairs if pair.adjusted_pvalue < level]
    text = f"With Holm's adjustment, {len(apart):,} of the {len(pairs):,} pairs of AUCs differ"
    if not apart:
        return f"{text}."
    if alike := [name for name in rest if {top, name} not in apart]:
        return f"{text}, but {top} cannot be told apart from {comma_list(alike, HANDFUL)}."
    return f"{text}, and that of {top} is above every other."


def merged(notices: Notices, subjects: Sequence[str]) -> Notices:
    """A notice that several have is given once, after their names."""
    found: dict[Notice, list[str]] = {}
    for notice in notices:
        subject = max((s for s in subjects if notice.startswith(f"{s}: ")), key=len, default="")
        text = Notice(notice.in_full.removeprefix(f"{subject}: "), notice.kind)
        found.setdefault(text, []).extend([subject] if subject else [])
    return tuple(n.about(comma_list(own, HANDFUL)) if own else n for n, own in found.items())


def subjects_of(markers: Sequence[Marker], pairs: Sequence[Comparison]) -> list[str]:
    return [m.name for m in markers] + [f"{pair.first} against {pair.second}" for pair in pairs]


def comparison_warnings(markers: Sequence[Marker], pairs: Sequence[Comparison]) -> Notices:
    """Those that the markers do not already have."""
    known = {notice for marker in markers for notice in marker.result.warnings}
    return tuple(
        notice.about(f"{pair.first} against {pair.second}")
        for pair in pairs
        for notice in pair.difference.warnings
        if notice not in known
    )


def side_by_side(markers: Sequence[Marker], alternative: str, in_full: bool) -> Finding:
    """Many markers' warnings are merged, unless they are wanted `in_full`."""
    pairs, result = compare_pairs(markers, alternative), markers[0].result
    level, several = percent(result.confidence_level), len(pairs) > 1
    rows = [
        (m.name, f"{auc_with_interval(m.result)}; {m.result.direction} means disease")
        for m in (in_order_of_auc(markers) if len(markers) > HANDFUL else markers)
    ]
    names = " or the ".join(dict.fromkeys(METHODS[m.result.method].name for m in markers))
    title = f"AUCs by the {names} method, with {level} confidence intervals"
    parts: list[Summary | str] = [Summary(title, rows), *method_reasons(markers)]
    how = "by the Wald method" if result.method == "wald" else "from the small-sample intervals"
    if len(markers) > HANDFUL:
        brief = pairs_in_brief(markers, pairs)
        if alternative != "two-sided":  # which tests each pair in the order that was given
            brief = f"The {len(pairs):,} one-sided tests are not shown."
        parts.append(f"{brief} For every pair, give --json.")
    for pair in pairs if len(markers) <= HANDFUL else ():
        rows = estimate_rows(pair.difference)
        rows.append((f"p-value, {alternative}", pvalue_text(pair.pvalue)))
        if several:
            rows.append((f"Holm's, for {len(pairs)} pairs", pvalue_text(pair.adjusted_pvalue)))
        parts.append(Summary(f"{pair.first} minus {pair.second}, in the same people, {how}", rows))

    differences = [pair.to_dict() for pair in pairs]
    fields = {} if several else dict(differences[0])
    fields["markers"] = [
        {"marker": m.name, "direction": m.result.direction, **main_fields(m.result.to_dict())}
        for m in markers
    ]
    fields |= {"differences": differences, "adjustment": "holm" if several else None}
    fields |= {"alternative": alternative, "confidence_level": result.confidence_level}
    warnings = attributed({marker.name: marker.result.warnings for marker in markers})
    warnings += comparison_warnings(markers, pairs)
    if len(markers) > HANDFUL and not in_full:
        warnings = merged(warnings, subjects_of(markers, pairs))
    return Finding(fields, parts, warnings)

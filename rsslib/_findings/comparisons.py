"""Several markers of the same people, side by side."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from .._inference.comparison import Difference, compare, holm
from .._notices import Notices, unique
from .markers import Marker


class Comparison(NamedTuple):
    first: str
    second: str
    difference: Difference
    statistic: float
    pvalue: float
    adjusted_pvalue: float  # by Holm's method, over every pair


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
    return [f"{name}: {reason}" for name, reason in reasons.items()]


def comparison_warnings(markers: Sequence[Marker], pairs: Sequence[Comparison]) -> Notices:
    """Those that the markers do not already have."""
    known = {notice for marker in markers for notice in marker.warnings}
    return tuple(
        notice.about(f"{pair.first} against {pair.second}")
        for pair in pairs
        for notice in pair.difference.warnings
        if notice not in known
    )

"""One study's AUC in each subgroup, the differences, and the test that all are equal."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy.special import ndtr

from ..._checks import Floats
from ..._sampling.design import terms_for
from ..._sampling.sample import RankedSetSample, as_column
from ..._text.display import percent, pvalue_text
from ..._text.notices import Kind, Notice, Notices
from ..._text.phrases import comma_list, quoted
from ..._text.results import Result, Summarised, Summary, data_frame
from ..._text.spelling import option
from ..comparison import holm
from ..cutoffs.point import Point
from ..cutoffs.roc import ROCCurve
from ..estimate import Estimate, HypothesisTest, estimate_of, numbers_of, with_interval
from ..options import Options, critical_value
from ..weighted import Estimates
from .contrasts import Contrasts
from .covariate import BLANK, Covariate, blank_warnings, in_partial_waves, members_of, people_text
from .domains import Domains

if TYPE_CHECKING:
    import pandas as pd

FEWEST = 5  # controls, and cases, in a subgroup that is analysed
MOST_SUBGROUPS = 50
MOST_SHOWN = 6  # differences
_NO_NUMBERS = dict.fromkeys(("estimate", "low", "high", "standard_error"), math.nan)


class Subgroup(NamedTuple):
    label: str
    controls: int
    cases: int
    auc: Estimate | None
    reason: str | None  # why it has no AUC

    @property
    def auc_text(self) -> str:
        return with_interval(self.auc) if self.auc else f"not analysed, since {self.reason}"

    def to_dict(self) -> dict[str, Any]:
        numbers = numbers_of(self.auc) if self.auc else _NO_NUMBERS
        counts = {"controls": self.controls, "cases": self.cases}
        return {"label": self.label, **numbers, **counts, "reason": self.reason}


class Pair(NamedTuple):
    first: str
    second: str
    difference: Estimate
    statistic: float
    pvalue: float
    adjusted_pvalue: float  # by Holm's method, over every pair
    correlation: float

    def to_dict(self) -> dict[str, Any]:
        fields = self._asdict()
        numbers = numbers_of(fields.pop("difference"))
        return {"first": self.first, "second": self.second} | numbers | fields


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Subgroups(Summarised, Result):
    """What `Study.subgroups` returns. `to_frame` gives each subgroup's AUC.

    Attributes
    ----------
    by : str
        The covariate, as the file spells it.
    differences : DataFrame
        A row for each pair of subgroups that were analysed: `first` minus `second`, with its
        interval, its `pvalue`, and that p-value adjusted for all the pairs by Holm's method.
    homogeneity : HypothesisTest
        The χ² test that those subgroups have the same AUC. It is NaN if there are fewer than two.
    confidence_level : float
        As it was given.
    warnings : tuple of str
        Every reason to doubt the results, and everyone who was left out.
    """

    by: str
    homogeneity: HypothesisTest
    confidence_level: float
    warnings: Notices
    _subgroups: list[Subgroup]
    _pairs: list[Pair]
    _blanks: tuple[int, int]
    _domains: Domains | None  # of those that were analysed
    _are_waves: bool

    @property
    def differences(self) -> pd.DataFrame:
        names = ["first", "second", *_NO_NUMBERS, *Pair._fields[3:]]
        return data_frame([pair.to_dict() for pair in self._pairs]).reindex(columns=names)

    def to_frame(self) -> pd.DataFrame:
        """Give each subgroup's AUC.

        Returns
        -------
        DataFrame
            A row for each subgroup, indexed by its label. Its columns are `estimate`, `low`,
            `high`, `standard_error`, the numbers of `controls` and `cases`, and the `reason` why a
            subgroup was not analysed.
        """
        return data_frame([subgroup.to_dict() for subgroup in self._subgroups]).set_index("label")

    def _asdict(self) -> dict[str, Any]:
        freedom = max(len(analysed(self)) - 1, 0)
        return {
            "by": self.by,
            "subgroups": [subgroup.to_dict() for subgroup in self._subgroups],
            "subgroup_blanks": dict(zip(("controls", "cases"), self._blanks, strict=True)),
            "subgroup_differences": [pair.to_dict() for pair in self._pairs],
            "homogeneity": self.homogeneity.to_dict() | {"degrees_of_freedom": freedom},
            "confidence_level": self.confidence_level,
            "warnings": self.warnings,
        }

    def _summary(self) -> Summary:
        rows = [
            (each.label, f"{each.auc_text}; {people_text(each.controls, each.cases)}")
            for each in self._subgroups
        ]
        for pair in pairs_to_show(self):
            text = with_interval(pair.difference)
            if len(self._pairs) > 1:
                text += f"; Holm's p-value {pvalue_text(pair.adjusted_pvalue)}"
            rows.append((f"{pair.first} minus {pair.second}", text))
        if len(self._pairs) > MOST_SHOWN:
            rest = f"{len(self._pairs) - MOST_SHOWN:,} more, with no smaller p-value"
            rows.append(("Other differences", f"{rest}; --json and to_dict() give them all"))
        if self._pairs:
            rows.append(("Test of equal AUCs", f"p-value {pvalue_text(self.homogeneity.pvalue)}"))
        level = percent(self.confidence_level)
        title = f"AUC by {self.by}, with {level} small-sample confidence intervals"
        return Summary(title, rows, self.warnings)


def listed(found: Subgroups) -> list[Subgroup]:
    return found._subgroups


def analysed(found: Subgroups) -> list[Subgroup]:
    return [subgroup for subgroup in found._subgroups if subgroup.auc]


def weighting_of(found: Subgroups) -> str:
    if found._are_waves:
        return "a design of its own, weighted by its own counts"
    return "a domain of the whole design"


def pairs_of(found: Subgroups) -> list[Pair]:
    return found._pairs


def pairs_to_show(found: Subgroups) -> list[Pair]:
    """All of a few; or else those with the smallest p-values."""
    if len(found._pairs) <= MOST_SHOWN:
        return found._pairs
    return sorted(found._pairs, key=lambda pair: pair.pvalue)[:MOST_SHOWN]


def _reason(controls: int, cases: int) -> str | None:
    sizes = {"controls": controls, "cases": cases}
    if empty := [group for group in sizes if sizes[group] == 0]:
        return f"it has no {' and no '.join(empty)}"
    if small := [group for group in sizes if sizes[group] < FEWEST]:
        return f"it has fewer than {FEWEST} {' and '.join(small)}"
    return None


def _rows(name: str, found: Estimates, level: float) -> list[Estimate]:
    """An `Estimate` for each level, or for each pair of levels, of a batch of one."""
    return [estimate_of(name, Estimates(*row), level, ()) for row in zip(*found, strict=True)]


def _pairs(contrasts: Contrasts, labels: list[str], level: float) -> list[Pair]:
    differences = _rows("Difference", contrasts.differences(critical_value(level)), level)
    statistics, correlations = contrasts.statistics[:, 0], contrasts.correlation[:, 0].tolist()
    pvalues = (2 * ndtr(-np.abs(statistics))).tolist()
    firsts, seconds = (
        [labels[at] for at in places] for places in (contrasts.first, contrasts.second)
    )
    columns = (
        firsts,
        seconds,
        differences,
        statistics.tolist(),
        pvalues,
        holm(pvalues),
        correlations,
    )
    return [Pair(*row) for row in zip(*columns, strict=True)]


def dividing(covariate: Covariate) -> Covariate:
    """Refuse one that has no subgroups, or too many."""
    name, count = covariate.name, len(covariate.labels)
    if not count:
        raise ValueError(f"{name!r} is blank for everyone, so it has no subgroups")
    if count > MOST_SUBGROUPS:
        adjusting = f"; or, to compare people who are alike in it, use {option('adjust', name)}"
        raise ValueError(
            f"{name!r} has {count:,} different values, and {option('by')} takes at "
            f"most {MOST_SUBGROUPS}. Add a column that puts them in a few groups"
            f"{adjusting if covariate.is_numeric else ''}"
        )
    return covariate


def subgroups(
    controls: RankedSetSample, cases: RankedSetSample, covariate: Covariate, options: Options
) -> Subgroups:
    name, level = covariate.name, options.confidence_level
    sizes = np.transpose(covariate.sizes()).tolist()
    reasons = [_reason(*counts) for counts in sizes]
    part = terms_for(controls.design, cases.design).one
    for at in np.unique(covariate.pooled[in_partial_waves(controls, cases, covariate)]):
        reasons[at] = reasons[at] or f"it lacks a {part}"
    labels = [label for label, why in zip(covariate.labels, reasons, strict=True) if not why]
    aucs: dict[str, Estimate] = {}
    domains, pairs, homogeneity = None, [], HypothesisTest(math.nan, math.nan)
    if labels:
        places = [labels.index(each) if each in labels else BLANK for each in covariate.labels]
        groups = members_of(controls, cases, covariate.regrouped(labels, np.array(places)))
        domains = Domains(as_column(controls), groups[0], as_column(cases), groups[1], options)
        contrasts = Contrasts(domains)
        found = _rows("AUC", contrasts.aucs(critical_value(level)), level)
        aucs = dict(zip(labels, found, strict=True))
    if len(labels) > 1:
        pairs = _pairs(contrasts, labels, level)
        homogeneity = HypothesisTest(*(float(figure[0]) for figure in contrasts.homogeneity()))

    warnings = [*blank_warnings(covariate, "in no subgroup")]
    if left_out := [quoted(label) for label in covariate.labels if label not in labels]:
        every = f", and a wave needs every {part} in each group" if covariate.waves else ""
        text = (
            f"A subgroup needs {FEWEST} controls and {FEWEST} cases{every}, so these of {name!r} "
            f"have no AUC, and no part in the comparisons: {comma_list(left_out)}."
        )
        warnings.append(Notice(text, Kind.WITHHELD))
    return Subgroups(
        by=name,
        homogeneity=homogeneity,
        confidence_level=level,
        warnings=tuple(warnings),
        _subgroups=[
            Subgroup(label, x, y, aucs.get(label), why)
            for label, (x, y), why in zip(covariate.labels, sizes, reasons, strict=True)
        ],
        _pairs=pairs,
        _blanks=covariate.blanks(),
        _domains=domains,
        _are_waves=covariate.waves is not None,
    )


def rates_at(found: Subgroups, curve: ROCCurve, point: Point) -> list[tuple[Estimate, Estimate]]:
    """Each analysed subgroup's sensitivity and specificity, at a cut-off of the whole `curve`."""
    if found._domains is None:
        return []
    x, y, level = curve._curve.x, curve._curve.y, found.confidence_level
    sensitivities = found._domains.cases.proportions_with(y >= point._signed_cutoff, curve._z)
    specificities = found._domains.controls.proportions_with(x < point._signed_cutoff, curve._z)
    rates = _rows("Sensitivity", sensitivities, level), _rows("Specificity", specificities, level)
    return list(zip(*rates, strict=True))


def curves_of(found: Subgroups, curve: ROCCurve) -> list[tuple[Floats, Floats]]:
    """Each analysed subgroup's false and true positive rates, at every cut-off of `curve`."""
    if found._domains is None:
        return []
    whole, curves = curve._curve, []
    groups = (
        (found._domains.controls, whole.control_points),
        (found._domains.cases, whole.case_points),
    )
    for level in range(found._domains.cases.count):
        false, true = (
            np.bincount(
                points[:, 0], (group.weights * (group.levels == level))[:, 0], len(whole.cutoffs)
            ).cumsum()
            for group, points in groups
        )
        curves.append((false, true))
    return curves

"""The AUC in each subgroup, and the AUC that is adjusted for a covariate."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._inference.covariates.adjusted import how_compared, meaning
from .._inference.covariates.subgroups import (
    MOST_SHOWN,
    Subgroups,
    analysed,
    listed,
    pairs_of,
    weighting_of,
)
from .._inference.estimate import Estimate, with_interval
from .._text.display import p_equals
from .._text.notices import Kind, Notices, other_than
from .._text.results import summary_of
from .finding import Finding, without

if TYPE_CHECKING:
    from .markers import Marker

HUNTING = (
    "Among many subgroups, some differ by chance alone. Trust a difference most if you named it "
    "before you saw the data, and report every comparison that you made."
)


def _own(marker: Marker, warnings: Notices) -> Notices:
    """Less those that the whole study's AUC has, in its own words for the direction."""
    others = other_than(warnings, Kind.DIRECTION)
    return tuple(notice for notice in others if notice not in marker.result.warnings)


def _columns(name: str, found: Estimate) -> dict[str, Any]:
    low, high = found.confidence_interval
    return {name: found.estimate, f"{name}_low": low, f"{name}_high": high}


def _each_auc(found: Subgroups, verb: str) -> str:
    aucs = {each.label: each.auc for each in analysed(found) if each.auc}
    if not aucs:
        return f"No subgroup of {found.by} {verb} large enough to analyse."
    if len(aucs) <= MOST_SHOWN:
        each = "; ".join(f"{with_interval(auc)} for {label}" for label, auc in aucs.items())
        return f"By {found.by}, the AUC {verb} {each}."
    least, most = (f(aucs, key=lambda label: aucs[label].estimate) for f in (min, max))
    return (
        f"In {len(aucs)} subgroups of {found.by}, the AUC {verb} between "
        f"{with_interval(aucs[least])} for {least} and {with_interval(aucs[most])} for {most}."
    )


def _verdict(found: Subgroups) -> str:
    if not pairs_of(found):
        return ""
    pvalue = found.homogeneity.pvalue
    if pvalue < 1 - found.confidence_level:
        return f" The subgroups differ by more than chance would explain ({p_equals(pvalue)})."
    return (
        f" The study does not show that the subgroups differ ({p_equals(pvalue)}), though it may "
        "be too small to tell."
    )


def _results(found: Subgroups) -> str:
    sentences, pairs = [_each_auc(found, "was")], pairs_of(found)
    statistic, pvalue = found.homogeneity
    if len(pairs) == 1:
        sentences.append(
            f"The difference, {pairs[0].first} minus {pairs[0].second}, was "
            f"{with_interval(pairs[0].difference)}, with {p_equals(pvalue)}."
        )
    elif pairs:
        sentences.append(
            f"The test of homogeneity gave χ² = {statistic:.2f} on {len(analysed(found)) - 1} "
            f"degrees of freedom ({p_equals(pvalue)})."
        )
    if small := [each.label for each in listed(found) if not each.auc]:
        sentences.append(f"Too few measurements prevented an estimate for {', '.join(small)}.")
    if blanks := sum(found.to_dict()["subgroup_blanks"].values()):
        sentences.append(
            f"Participants with no recorded {found.by} ({blanks:,}) were in no subgroup."
        )
    return " ".join(sentences)


def by_subgroup(marker: Marker) -> Finding:
    found = marker.subgroups
    if found is None:
        return Finding({})
    columns = {"homogeneity_pvalue": found.homogeneity.pvalue}
    for subgroup in listed(found):
        if subgroup.auc:
            columns |= _columns(f"auc[{subgroup.label}]", subgroup.auc)
    return Finding(
        fields=without(found.to_dict(), "confidence_level", "warnings"),
        summaries=[summary_of(found), HUNTING],
        warnings=_own(marker, found.warnings),
        sentence=_each_auc(found, "is") + _verdict(found),
        methods=f"Each subgroup of {found.by} was analysed as {weighting_of(found)}, with "
        "rsslib's small-sample score interval. Differences combined those intervals with their "
        "correlation (MOVER), and homogeneity was tested by a χ² score test. [Author: say whether "
        "these subgroups were prespecified, and name any others that were examined.]",
        results=_results(found),
        columns=columns,
    )


def adjusted(marker: Marker) -> Finding:
    found = marker.adjusted
    if found is None:
        return Finding({})
    fields = without(found.to_dict(), "confidence_level", "warnings")
    name, figure = found.covariate, with_interval(found)
    results = f"Adjusted for {name}, the AUC was {figure}."
    if lost := fields["cases_without_controls"] + sum(fields["blanks"].values()):
        results += (
            f" That leaves out {lost:,} of the participants: those with no recorded {name}, and "
            "cases with no comparable control."
        )
    return Finding(
        fields={"adjusted": fields},
        summaries=[summary_of(found), meaning(found)],
        warnings=_own(marker, found.warnings),
        sentence=f"Adjusted for {name}, the AUC is {figure}.",
        methods="For the covariate-adjusted AUC (Janes and Pepe, 2009), each case was compared "
        f"with {how_compared(found)}, and the cases were the standard population. Its CI was "
        "rsslib's small-sample score interval.",
        results=results,
        columns=_columns("adjusted_auc", found),
    )

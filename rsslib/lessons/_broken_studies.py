"""Lesson 13's simulations: many studies that share a fault, and so differ in their counts."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .. import Studies
from .._checks import Booleans, Floats, Integers
from ..plots import _theme
from ._simulation_figures import coverage_rows, show_at_least, write_beside


class Uneven(NamedTuple):
    """A row per study and a column per person. A rank of 0 marks a value that is left out."""

    values: Floats
    ranks: Integers
    is_case: Booleans


def from_arrays(x: ArrayLike, y: ArrayLike, ranks: ArrayLike) -> Uneven:
    """Controls and cases with a row per study, a rank per column, and NaN for no measurement."""
    x, y, ranks = np.asarray(x, dtype=float), np.asarray(y, dtype=float), np.asarray(ranks)
    if x.ndim != 2 or x.shape != y.shape or not x.size:
        raise ValueError(
            f"x and y must have one shape, with a row per study; got {x.shape} and {y.shape}"
        )
    if ranks.shape not in ((), x.shape[1:]) or ranks.dtype.kind not in "iu" or ranks.min() < 1:
        raise ValueError(
            f"ranks must be 1, or a whole number from 1 for each of {x.shape[1]} columns"
        )
    values, is_case = np.hstack([x, y]), np.repeat([False, True], x.shape[1])
    of_columns = np.tile(np.broadcast_to(ranks, x.shape[1]), 2)
    studies = Uneven(values, np.where(np.isnan(values), 0, of_columns), is_case)
    if studies.ranks.max() < ranks.max():  # or the sets would be taken for smaller ones
        raise ValueError(f"no study has a measurement of rank {ranks.max()}")
    return studies


def analyse(studies: Uneven, truth: float) -> tuple[Floats, Booleans]:
    """Each study's estimate, and whether the interval of `rss.auc` covers the truth.

    A study with an empty rank would be refused, and is left out.
    """
    set_size = studies.ranks.max()
    strata = np.where(studies.ranks > 0, studies.ranks + set_size * studies.is_case, 0)
    values = np.take_along_axis(studies.values, strata.argsort(axis=1), axis=1)
    counts = np.transpose([(strata == h).sum(axis=1) for h in range(2 * set_size + 1)])
    kinds, kind_of = np.unique(counts, axis=0, return_inverse=True)
    estimates, covered = np.full(len(values), np.nan), np.zeros(len(values), dtype=bool)
    for kind, (lost, *kept) in enumerate(kinds.tolist()):
        if 0 not in kept:
            rows = kind_of.ravel() == kind
            controls, cases = kept[:set_size], kept[set_size:]
            x, y = np.hsplit(values[rows, lost:], [sum(controls)])
            alike = Studies(controls=x, cases=y, controls_design=controls, cases_design=cases)
            low, high = alike.interval()
            estimates[rows], covered[rows] = alike.estimate, (low <= truth) & (truth <= high)
    usable = ~np.isnan(estimates)
    return estimates[usable], covered[usable]


def plot_studies(
    figure: Figure, rows: Mapping[str, tuple[ArrayLike, ArrayLike, ArrayLike]], truth: float
) -> None:
    """Analyse many studies as `auc` would, and plot the estimates and the intervals' coverage.

    `rows` maps a label to ``(x, y, ranks)``. The controls `x` and the cases `y` have a row per
    study, with NaN for no measurement. `ranks` has each column's rank, or is 1 for SRS.
    """
    left, right = figure.subplots(1, 2, width_ratios=[3, 2], sharey=True)
    colours = [_theme.PURPLE] * len(rows)
    labels, summaries, coverages, counts = [], [], [], []
    left.axvline(truth, color=_theme.INK, ls="--", lw=1)
    for row, (label, arrays) in enumerate(rows.items()):
        studies = from_arrays(*arrays)
        estimates, covered = analyse(studies, truth)
        if not estimates.size:
            raise ValueError(f"every study of {label!r} has a rank with no measurement")
        omitted, mean = len(studies.values) - estimates.size, estimates.mean()
        ends = np.quantile(estimates, [0.025, 0.975])
        left.hlines(row, *ends, color=colours[row], lw=7, alpha=0.4)
        left.plot(mean, row, "o", color=colours[row])
        labels.append(f"{label}\n({omitted} with an empty\nrank left out)" if omitted else label)
        summary = f"bias {round(mean - truth, 3) + 0:+.3f}\nsd {estimates.std():.3f}"
        summaries.append(summary.replace("-", "−"))
        coverages.append(float(covered.mean()))
        counts.append(estimates.size)
    write_beside(left, summaries)
    show_at_least(left, x=(2 * truth - 1.1, 1.01))
    left.set(xlabel="Estimated AUC", title=f"True AUC {truth:g}")
    coverage_rows(right, labels, coverages, colours, min(counts), 0.5)
    right.set_title(f"{max(np.shape(x)[0] for x, _, _ in rows.values()):,} studies")

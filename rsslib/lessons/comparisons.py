"""Lesson 12: the difference of two AUCs, and ranks that serve several markers."""

from collections.abc import Mapping
from functools import cache

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from scipy.special import ndtr

from .. import AUCResult, Design, auc, datasets, plots, scenarios
from .._inference.area.components import Batch
from .._inference.area.small_sample import SmallSampleFit
from .._inference.comparison import Differences, holm
from .._inference.options import Options
from .._inference.weighted import Estimates
from .._text.display import pvalue_text
from .._text.notices import quietly
from ..plots import _theme
from ..teaching import Explorer, Picture, menu, slider
from ._exercises.comparisons import (
    check_holm,
    check_paired_error,
    check_paired_sensitivities,
    check_reading,
)
from ._intervals import common
from ._marker_studies import ALLOCATIONS, Z, coverage, designs
from ._simulation_figures import coverage_rows

__all__ = [
    "check_holm",
    "check_paired_error",
    "check_paired_sensitivities",
    "check_reading",
    "explore_borrowed_ranks",
    "explore_overlap",
    "holm",
    "show_components",
    "show_markers",
]

_REPLICATES = 1000
_MARKERS = ("BMI", "Body weight", "HDL")


@cache
def _groups() -> tuple[pd.DataFrame, pd.DataFrame]:
    """The controls and the cases who have every marker, signed so that higher points to disease."""
    people = datasets.diabetes("bundled").dropna()
    columns = people["bmi"], people["weight"], -people["hdl"]
    signed = pd.DataFrame(dict(zip(_MARKERS, columns, strict=True)))
    return signed[~people["diabetes"]], signed[people["diabetes"]]


@cache
@quietly()
def _true_auc(marker: str) -> float:
    controls, cases = _groups()
    return auc(controls=controls[marker], cases=cases[marker], method="wald").estimate


@cache
def _row_numbers(ranker: str) -> scenarios.Scenario:
    """Its marker is each person's place in their group, by which any other can be looked up."""
    people = pd.concat(g.assign(row=range(len(g)), ill=ill) for ill, g in enumerate(_groups()))
    return scenarios.from_dataframe(people, value="row", group="ill", case_label=1, ranker=ranker)


def _studies(
    markers: tuple[str, ...],
    pair: tuple[Design, Design],
    replicates: int,
    seed: int,
    ranker: str = "Body weight",
) -> list[Batch]:
    """Many studies that measure each of `markers` on the same people."""
    studies, drawn = common(_row_numbers(ranker), *pair, replicates, seed), []
    for people, rows in zip(_groups(), (studies.controls, studies.cases), strict=True):
        drawn.append([people[marker].to_numpy()[rows.astype(np.intp)] for marker in markers])
    return [Batch.of(x, pair[0], y, pair[1], Options()) for x, y in zip(*drawn, strict=True)]


def _own_intervals(batch: Batch) -> Estimates:
    return Estimates(batch.estimate, batch.variance, *SmallSampleFit(batch).interval())


def show_markers(results: Mapping[str, AUCResult]) -> Picture:
    """Several markers' ROC curves, and the interval of each one's AUC."""

    def draw(figure: Figure) -> None:
        left, right = figure.subplots(1, 2)
        for name, result in results.items():
            x, y = result._samples
            plots.roc(controls=x, cases=y, direction=result.direction, label=name, ax=left)
        plots.intervals(results, ax=right)

    description = "Left: each marker's ROC curve. Right: its AUC, with a 95% confidence interval."
    return Picture(draw, description, size=(8.6, 4.0))


def show_components(components: Mapping[str, ArrayLike]) -> Picture:
    """Each case's component for the first marker, against that for each of the others."""
    (name, first), *others = ((key, np.asarray(u)) for key, u in components.items())

    def draw(figure: Figure) -> None:
        axes = figure.subplots(1, len(others), squeeze=False)[0]
        for ax, (other, second) in zip(axes, others, strict=True):
            ax.plot(first, second, "^", color=_theme.CASES, ms=4, alpha=0.5, mew=0)
            ax.plot([0, 1], [0, 1], color=_theme.INK, lw=1)
            ax.set(xlabel=f"{name}: component u", ylabel=f"{other}: component u", aspect="equal")
            ax.set_title(f"Correlation {np.corrcoef(first, second)[0, 1]:.2f}")

    description = (
        "A triangle for each case, placed by its components for two markers. The nearer the "
        "triangles lie to the diagonal, the less the difference of the components varies."
    )
    return Picture(draw, description, size=(7.4, 3.5))


def explore_overlap() -> Explorer:
    """Two intervals, each with a standard error of 0.02, and the interval of their difference."""
    error, second = 0.02, 0.7

    def draw(figure: Figure, gap: float, correlation: float) -> None:
        left, right = figure.subplots(1, 2)
        centres = np.array([second + gap, second])
        left.hlines([1, 0], centres - Z * error, centres + Z * error, color=_theme.RANKED, lw=5)
        left.plot(centres, [1, 0], "o", color=_theme.INK)
        overlap = gap < 2 * Z * error
        if overlap:
            left.axvspan(centres[0] - Z * error, second + Z * error, color=_theme.GREY, alpha=0.2)
        left.set_yticks([1, 0], ["First", "Second"])
        left.set(
            xlabel="AUC", xlim=(0.63, 0.87), xticks=[0.65, 0.7, 0.75, 0.8, 0.85], ylim=(-0.8, 1.8)
        )
        left.set_title("The intervals overlap" if overlap else "The intervals do not overlap")

        paired = error * np.sqrt(2 * (1 - correlation))
        right.axvline(0, color=_theme.INK, ls="--", lw=1)
        right.hlines(0, gap - Z * paired, gap + Z * paired, color=_theme.PURPLE, lw=5)
        right.plot(gap, 0, "o", color=_theme.INK)
        right.set(xlabel="First minus second", xlim=(-0.07, 0.17), yticks=[])
        right.spines["left"].set_visible(False)
        verdict = "excludes" if gap > Z * paired else "contains"
        right.set_title(f"This one {verdict} 0: p-value {pvalue_text(2 * ndtr(-gap / paired))}")

    controls = {
        "gap": slider("Difference", 0.04, 0.0, 0.1, 0.01),
        "correlation": slider("Correlation κ", 0.0, 0.0, 0.95, 0.05),
    }
    description = (
        "Left: the 95% confidence intervals for two AUCs, shaded where they overlap. Right: the "
        "95% confidence interval for their difference, on the same scale."
    )
    return Explorer(draw, controls, description, size=(8.6, 2.2))


def explore_borrowed_ranks(seed: int = 0) -> Explorer:
    """What one ranking does for two markers' AUCs and for two differences."""

    def figures(pair: tuple[Design, Design], ranker: str, replicates: int) -> list[Estimates]:
        bmi, body_weight, hdl = _studies(_MARKERS, pair, replicates, seed, ranker)
        differences = (Differences(bmi, b, paired=True, wald=False) for b in (hdl, body_weight))
        return [_own_intervals(bmi), _own_intervals(hdl), *(d.intervals(Z) for d in differences)]

    @cache
    def simple_variances(size: int, replicates: int) -> list[float]:
        pair = Design.simple(size), Design.simple(size)
        return [found.variance.mean() for found in figures(pair, "BMI", replicates)]

    def draw(figure: Figure, ranker: str, allocation: str, size: int, replicates: int) -> None:
        bmi, body_weight, hdl = map(_true_auc, _MARKERS)
        truths = {
            "AUC of BMI": bmi,
            "AUC of HDL": hdl,
            "BMI minus HDL": bmi - hdl,
            "BMI minus body weight": bmi - body_weight,
        }
        found = figures(designs(allocation, size), ranker, replicates)
        variances = [each.variance.mean() for each in found]
        gains = np.divide(simple_variances(size, replicates), variances)
        colours = [_theme.RANKED] * 2 + [_theme.PURPLE] * 2
        left, right = figure.subplots(1, 2, sharey=True)
        left.barh(range(4), gains, 0.5, color=colours)
        for row, gain in enumerate(gains):
            left.text(max(gain, 1) + 0.05, row, f"{gain:.2f}", va="center")  # clear of the line
        left.axvline(1, color=_theme.INK, ls="--", lw=1)
        left.set(xlabel="Relative efficiency", xlim=(0, 2.5))
        left.set_title("Compared with SRS")
        covered = list(map(coverage, found, truths.values()))
        coverage_rows(right, list(truths), covered, colours, replicates)

    controls = {
        "ranker": menu("Rank by", {"Body weight": "Body weight", "−HDL": "HDL"}),
        "allocation": menu("Allocation", list(ALLOCATIONS)),
        "size": slider("Group size", 60, 30, 180, 30),
    }
    description = (
        "A row for each of four estimators that use the same ranked people. Left: its efficiency "
        "relative to simple random sampling. Right: the coverage of its 95% confidence interval, "
        "plus or minus two Monte Carlo standard errors."
    )
    return Explorer(draw, controls, description, size=(8.6, 3.3), replicates=_REPLICATES)

"""Lesson 4: the theorems and their lemmas, checked by simulation."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from scipy import stats

from .. import Design, Studies, scenarios
from .._checks import Floats
from ..plots import _theme
from ..teaching import Explorer, Picture, SeedButton, menu, slider
from ._exercises.theorems import check_inflated_coverage, check_unscaled, check_variance_share
from ._intervals import common
from ._simulation_figures import CRITICAL_VALUE, coverage_rows

__all__ = [
    "check_inflated_coverage",
    "check_unscaled",
    "check_variance_share",
    "explore_lemmas",
    "explore_theorems",
    "show_remainder",
]

_REPLICATES = 2000
# Counts per rank in every 40 measurements, for the controls and for the cases.
_DESIGNS = {
    "Simple random samples": ((40,), (40,)),
    "Balanced, sets of 2": ((20, 20), (20, 20)),
    "Balanced, sets of 4": ((10, 10, 10, 10), (10, 10, 10, 10)),
    "Cases 70:30": ((20, 20), (28, 12)),
    "Cases 90:10": ((20, 20), (36, 4)),
    "Controls 90:10": ((36, 4), (20, 20)),
    "Controls 5:5:5:85": ((2, 2, 2, 34), (10, 10, 10, 10)),
}
_LOOKS = ((_theme.GREY, "^", "none"), (_theme.PURPLE, "s", "none"), (_theme.GREEN, ".", None))


def _controls(design: str, seed: int) -> dict[str, Any]:
    return {
        "design": menu("Design", list(_DESIGNS), design),
        "size": slider("Size per group", 200, 40, 800, 40),
        "auc": slider("True AUC", 0.6, 0.5, 0.95, 0.05),
        "seed": SeedButton("Another run", seed),
    }


def _studies(auc: float, design: str, size: int, replicates: int, seed: int) -> Studies:
    controls, cases = (Design(k * size // 40 for k in counts) for counts in _DESIGNS[design])
    return common(scenarios.normal(auc), controls, cases, replicates, seed)


def _quantiles(ax: Axes, statistics: Mapping[str, ArrayLike], looks: Any) -> None:
    # Even steps along the axis: evenly spaced probabilities would crowd at zero.
    expected, top = np.linspace(0, 6.6, 23), 10
    ax.plot([0, top], [0, top], color=_theme.INK, lw=1)
    ax.axvline(CRITICAL_VALUE, color=_theme.INK, ls=":", lw=1)
    cut = False
    for (name, values), (colour, marker, face) in zip(statistics.items(), looks, strict=True):
        # A sample with no interval is a miss, so it belongs above every critical value.
        finite = np.nan_to_num(np.asarray(values, dtype=float), nan=1e9, posinf=1e9)
        seen = np.quantile(finite, stats.chi2.cdf(expected, 1))
        ax.plot(expected, seen, marker, color=colour, mfc=face, ms=7, label=name)
        cut |= seen.max() > top
    ax.set(xlim=(-0.3, top), ylim=(-0.3, top), aspect="equal", xlabel="Quantile of χ²₁")
    ax.set_ylabel("Simulated quantile" + (f" (cut at {top})" if cut else ""))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_ticks([0, CRITICAL_VALUE, top], ["0", "3.84", str(top)])
    ax.legend(loc="lower left", bbox_to_anchor=(0.69, 0), handletextpad=0, borderaxespad=0)


def show_remainder(studies: Mapping[int, Floats]) -> Picture:
    """How the error and its remainder shrink. Each size per group has a row of each."""

    def draw(figure: Figure) -> None:
        sizes, ax = np.array(list(studies)), figure.subplots()
        error, remainder = np.sqrt([np.mean(rows**2, axis=1) for rows in studies.values()]).T
        ax.loglog(sizes, error, "o-", color=_theme.GREY, label="Whole error")
        ax.plot(sizes, 0.5 / sizes, "--", color=_theme.INK, lw=1, label="Bound on the remainder")
        ax.plot(sizes, remainder, "s-", color=_theme.PURPLE, label="Remainder")
        ax.set(xlabel="Size per group", ylabel="Root mean square")
        ax.set_xticks(sizes, sizes.astype(str))
        ax.yaxis.set_major_formatter("{x:g}")
        ax.minorticks_off()
        ratios = remainder / error
        ax.set_title(f"The remainder falls from {ratios[0]:.0%} of the error to {ratios[-1]:.0%}")
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))

    description = (
        "The root mean square of the estimator's whole error (dots) and of the remainder (squares) "
        "against the size per group, both on logarithmic axes. The dashed line is the root of the "
        "bound on the remainder's mean square."
    )
    return Picture(draw, description, size=(7.4, 3.3))


def _published_variance(studies: Studies) -> Floats:
    """The paper's: in each group, the ranks' average variance of the components over its size."""
    total = np.zeros(len(studies))
    for components, design in (
        (studies.controls_components, studies.controls_design),
        (studies.cases_components, studies.cases_design),
    ):
        ranks = np.hsplit(components, np.cumsum(design.counts)[:-1])
        total += np.mean([each.var(axis=1, ddof=1) for each in ranks], axis=0) / design.size
    return total


def _statistics(studies: Studies, truth: float) -> Floats:
    """ℓ at the true AUC, in three rows: unscaled, on the published scale, on the design scale."""
    ratio, w = studies.log_ratio(truth), studies.cases_weights
    squares = (studies.cases_components - studies.estimate[:, None]) ** 2
    with np.errstate(invalid="ignore", divide="ignore"):  # ℓ is NaN already where a variance is 0
        published = squares @ w / w.size / _published_variance(studies)
        return ratio * [
            np.ones(len(studies)),
            published,
            squares @ w**2 / studies.standard_error**2,
        ]


def explore_theorems(design: str = "Balanced, sets of 4", seed: int = 0) -> Explorer:
    """QQ plots and coverage of ℓ with no scale, the published scale and the design scale."""

    def draw(
        figure: Figure, design: str, size: int, auc: float, seed: int, replicates: int
    ) -> None:
        statistics = _statistics(_studies(auc, design, size, replicates, seed), auc)
        names = ["Unscaled", "Published scale", "Design scale"]
        left, right = figure.subplots(1, 2)
        _quantiles(left, dict(zip(names, statistics, strict=True)), _LOOKS)
        left.set_title(f"{design}; {size} per group")
        coverage = (statistics <= CRITICAL_VALUE).mean(axis=1)
        coverage_rows(right, names, coverage, [look[0] for look in _LOOKS], replicates, 0.7)
        missing = np.isnan(statistics[0]).sum()
        right.set_title(
            f"{missing} had no interval and count as misses"
            if missing
            else f"{replicates:,} studies"
        )

    description = (
        "Left: quantiles of the log-likelihood ratio unscaled (triangles), on the published scale "
        "(squares) and on the design scale (dots), against those of the chi-square distribution. "
        "Right: the coverage that each gives, with two Monte Carlo standard errors either side; "
        "the dashed line is 0.95. A design such as “Controls 90:10” gives the percentage of that "
        "group in each rank, and the other group is balanced."
    )
    return Explorer(draw, _controls(design, seed), description, replicates=_REPLICATES)


def _lemma_pieces(studies: Studies, truth: float) -> Floats:
    """Rows: the mean square M, the estimate's error, the published variance, and V."""
    mean_square = (studies.cases_components - truth) ** 2 @ studies.cases_weights
    variances = _published_variance(studies), studies.standard_error**2
    return np.array([mean_square, studies.estimate - truth, *variances])


@cache
def _mean_square_limit(auc: float) -> float:
    """The variance of F(Y) in the normal scenario."""
    y = stats.norm.ppf((np.arange(4000) + 0.5) / 4000, np.sqrt(5) * stats.norm.ppf(auc), 2)
    return float(stats.norm.cdf(y).var())


def _histogram(ax: Axes, values: Floats, edges: Floats, **style: Any) -> float:
    """Draw a density that allows for the values out of view, and return its height."""
    density = np.histogram(values, edges)[0] / (values.size * np.diff(edges))
    ax.stairs(density, edges, **style)
    return float(density.max())


def explore_lemmas(design: str = "Controls 90:10", seed: int = 0) -> Explorer:
    """Both parts of the lemmas: the limit of M, and the standardised error's distribution."""

    def draw(
        figure: Figure, design: str, size: int, auc: float, seed: int, replicates: int
    ) -> None:
        pieces = _lemma_pieces(_studies(auc, design, size, replicates, seed), auc)
        left, right = figure.subplots(1, 2, width_ratios=[4, 5])

        limit = _mean_square_limit(auc)
        edges = np.linspace(0, 0.2, 121)
        height = _histogram(left, pieces[0], edges, color=_theme.GREY, fill=True, alpha=0.6)
        left.axvline(limit, color=_theme.INK, ls="--", lw=1, label="Limit")
        left.set(xlabel="Mean square M", ylabel="Density", yticks=[], ylim=(0, 1.15 * height))
        left.set_xlim(0, 0.2)
        left.set_title(
            f"{design}; {size} per group\nM: mean {pieces[0].mean():.3f}, limit {limit:.3f}"
        )
        left.locator_params(axis="x", nbins=4)
        left.legend(loc="upper right")

        _, error, published, variance = pieces[:, pieces[3] > 0]
        edges, grid = np.linspace(-5, 5, 31), np.linspace(-5, 5, 101)
        for name, each, style in (
            ("Design", variance, {"color": _theme.GREEN, "fill": True, "alpha": 0.35}),
            ("Published", published, {"color": _theme.PURPLE, "lw": 2}),
        ):
            ratio = error / np.sqrt(each)
            label = f"{name}: sd {ratio.std():.2f}"
            height = _histogram(right, ratio, edges, label=label, **style)
        right.plot(grid, stats.norm.pdf(grid), "--", color=_theme.INK, lw=1, label="N(0, 1)")
        right.set(xlabel="Standardised error", ylabel="Density", yticks=[])
        right.set_ylim(0, max(0.52, 1.15 * height))
        right.legend(loc="upper left", handlelength=1.2, borderaxespad=0)
        missing = replicates - error.size
        note = f"{missing} with V = 0 left out" if missing else f"{replicates:,} studies"
        right.set_title(f"The error: {note}")

    description = (
        "Left: a histogram of the mean square M over many studies, with a dashed line at its "
        "limit. Right: histograms of the estimator's error divided by the square root of the "
        "design variance V (shaded) or of the published variance (outline), with the standard "
        "normal density (dashed). The legend gives their standard deviations (sd)."
    )
    return Explorer(draw, _controls(design, seed), description, replicates=_REPLICATES)

"""Lesson 3: empirical likelihood's probabilities, and its confidence interval."""

from textwrap import fill

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from .. import Design, RankedSetSample, scenarios
from .._checks import Floats
from .._inference.area.auc import auc as estimate_auc
from .._inference.area.likelihood import log_ratio
from .._sampling.sample import as_sample
from .._text.display import percent
from .._text.notices import quietly
from ..plots import _theme
from ..teaching import Explorer, SeedButton, slider
from ._exercises.likelihood import check_existence, check_median, check_scale, check_two_points
from ._intervals import one_study
from ._simulation_figures import room_for

__all__ = [
    "check_existence",
    "check_median",
    "check_scale",
    "check_two_points",
    "explore_interval",
    "explore_tilted_mean",
]

_STAYS = (1, 2, 2, 3, 3, 4, 5, 7, 10, 33)
_HIGHEST_RATIO = 20


def explore_tilted_mean(stays: ArrayLike = _STAYS) -> Explorer:
    """The most likely probabilities on some hospital stays, given a hypothesised mean."""
    sample = as_sample("stays", stays)
    values = sample.values.astype(float)

    def draw(figure: Figure, mean: float) -> None:
        labels = "Stay (days)", "Hypothesised mean μ (days)"
        _draw_likelihood(figure, values, sample.weights, mean, (0, end), labels)

    end = float(np.ceil(values.max())) + 2
    start = float(round(1.5 * values.mean()))
    description = (
        "Left: the probability that each stay gets when the mean is constrained to the "
        "hypothesised value, which is marked by a triangle. A larger dot stands for several equal "
        "stays. Right: the log-likelihood ratio at every value, with a dot at this one. The grey "
        "bands lie outside the range of the data."
    )
    return Explorer(draw, {"mean": slider("Hypothesised μ", start, 0.0, end, 0.5)}, description)


def _study(auc: float, design: Design, seed: int) -> tuple[RankedSetSample, RankedSetSample]:
    return one_study(scenarios.normal(auc, rho=0.9), design, seed)


def _probabilities(g: Floats) -> Floats:
    limit = 1 - 1 / g.size  # no probability can exceed 1
    lam = brentq(lambda lam: np.sum(g / (1 + lam * g)), -limit / g.max(), -limit / g.min())
    return 1 / (g.size * (1 + lam * g))


def _draw_likelihood(
    figure: Figure,
    values: Floats,
    weights: Floats,
    candidate: float,
    span: tuple[float, float],
    labels: tuple[str, str],
) -> None:
    left, right = figure.subplots(1, 2)
    lowest, highest, equal = values.min(), values.max(), 1 / values.size
    grid = np.linspace(lowest, highest, 301)
    curve = log_ratio(values[:, None], weights[:, None], grid)
    right.plot(grid, np.minimum(curve, 10 * _HIGHEST_RATIO), color=_theme.RANKED)
    right.set(xlabel=labels[1], ylabel="Log-likelihood ratio ℓ", ylim=(0, _HIGHEST_RATIO))

    left.axhline(equal, color=_theme.GREY, ls="--", lw=1, label=f"All equal, 1/{values.size}")
    left.plot(candidate, 0, "^", color=_theme.INK, ms=11, clip_on=False, in_layout=False, zorder=4)
    top = 4 * equal
    # A slider's 0.3 and a component's 9/30 may differ in the last bit, yet both are the edge.
    if lowest + 1e-9 < candidate < highest - 1e-9:
        p = _probabilities(weights * (values - candidate))
        ratio = abs(2 * np.log(values.size * p).sum())
        left.vlines(values, 0, p, color=_theme.RANKED)
        stems, counts = np.unique(np.column_stack([values, p]), axis=0, return_counts=True)
        left.scatter(*stems.T, s=np.minimum(24 * counts, 400), color=_theme.RANKED, zorder=3)
        left.set_title(f"Probabilities from {p.min():.3f} to {p.max():.3f}")
        note = ", above the chart" if ratio > _HIGHEST_RATIO else ""
        right.set_title(f"ℓ({candidate:g}) = {ratio:.2f}{note}")
        if not note:
            right.plot(candidate, ratio, "o", color=_theme.INK, clip_on=False, in_layout=False)
        top = room_for(1.15 * p.max(), top)
    else:
        left.plot(values, np.full(values.size, equal), "o", color=_theme.GREY, mfc="none")
        reason = "No positive probabilities give a mean at or beyond the edge of the data."
        if lowest == highest:
            reason = "The sample is degenerate: its values are all equal, so their mean is fixed."
        left.text(0.5, 0.62, fill(reason, 30), ha="center", va="center", transform=left.transAxes)
        left.set_title("No solution")
        right.set_title(f"ℓ({candidate:g}) is infinite")
    right.axvline(candidate, color=_theme.INK, lw=0.6)
    left.set(xlabel=labels[0], ylabel="Probability p", ylim=(0, top))
    left.legend(loc="upper center", borderaxespad=0)
    margin = 0.05 * (span[1] - span[0])
    start, end = min(span[0], lowest) - margin, span[1] + margin
    for band in ((start, lowest), (highest, end)):
        right.axvspan(*band, color=_theme.GREY, alpha=0.2, lw=0)
    for ax in (left, right):
        ax.set_xlim(start, end)
        ax.locator_params(nbins=4, steps=[1, 2, 5, 10])


def explore_interval(set_size: int = 2, cycles: int = 15, seed: int = 0) -> Explorer:
    """A study's scaled likelihood curve beside the Wald parabola, and where both are cut."""

    @quietly()
    def draw(figure: Figure, auc: float, cycles: int, level: float, seed: int) -> None:
        design = Design.balanced(set_size, cycles)
        x, y = _study(auc, design, seed)
        el, wald = (
            estimate_auc(controls=x, cases=y, method=method, confidence_level=level)
            for method in ("el", "wald")
        )
        ax = figure.subplots()
        ax.set(xlabel="Hypothesised AUC δ", ylabel="Test statistic")
        title = f"{design.size} in each group, estimate {el.estimate:.3f}"
        if el.degenerate:
            ax.set(title=f"{title}: a degenerate sample", yticks=[])
            ax.text(0.5, 0.5, fill(el.warnings[0], 60), ha="center", va="center")
            return

        lowest = min(el.confidence_interval.low, wald.confidence_interval.low)
        start = next(limit for limit in (0.6, 0.3, 0) if limit <= min(lowest, auc))
        grid = np.linspace(start, 1, 501)
        for result, colour, style, depth in (
            (el, _theme.RANKED, "-", -0.7),
            (wald, _theme.GREY, "--", -1.5),
        ):
            _, statistic, critical = result.likelihood_curve(grid)
            low, high = result.confidence_interval
            label = f"{_theme.METHOD_LABELS[result.method]}\n{low:.3f} to {high:.3f}"
            ax.plot(grid, np.minimum(statistic, 100), style, color=colour, lw=2, label=label)
            ax.plot([low, high], [depth, depth], color=colour, lw=4, solid_capstyle="butt")
            ax.vlines([low, high], depth, critical, color=colour, lw=0.6)
        label = f"{percent(level)} critical\nvalue, {critical:.2f}"
        ax.axhline(critical, color=_theme.INK, lw=1, label=label)
        ax.axvline(auc, color=_theme.INK, ls=":", lw=1.2, label="True AUC")
        ax.set(xlim=(start, 1.01), ylim=(-2.1, 9), yticks=[0, 4, 8])
        ax.set_title(f"{title}: little overlap, so neither is reliable" if el.warnings else title)
        ax.locator_params("x", nbins=6, steps=[1, 2, 5, 10])
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), labelspacing=1)

    controls = {
        "auc": slider("True AUC", 0.85, 0.5, 0.99, 0.01),
        "cycles": slider("Cycles", cycles, 2, 100),
        "level": slider("Confidence", 0.95, 0.5, 0.99, 0.01),
        "seed": SeedButton("Another study", seed),
    }
    description = (
        "The scaled log-likelihood ratio (solid) and the Wald parabola (dashed) against the "
        "hypothesised AUC. Each confidence interval, drawn as a bar underneath, holds the values "
        "at which its curve lies below the horizontal line at the critical value."
    )
    return Explorer(draw, controls, description)

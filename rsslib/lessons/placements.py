"""Lesson 2: from a cut-off to the ROC curve, placement values and weights."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from .. import Design, RankedSetSample, placement_values, roc, scenarios
from .._checks import Floats
from .._sampling.sample import as_sample
from .._text.notices import quietly
from ..plots import _theme
from ..teaching import Explorer, Picture, slider
from ._exercises.placements import (
    check_bias,
    check_logarithm,
    check_tied_placement,
    check_weighted_auc,
)
from ._intervals import common
from ._simulation_figures import room_for

__all__ = [
    "check_bias",
    "check_logarithm",
    "check_tied_placement",
    "check_weighted_auc",
    "explore_placement",
    "explore_threshold",
    "explore_weights",
    "show_rank_pairs",
]

_CONTROLS, _CASES = (21, 23, 24, 26, 28, 29, 32, 36), (25, 30, 33, 35, 40)
_REPLICATES, _MOST_SHIFT = 2000, 15


def _label_roc(ax: Axes) -> None:
    ax.set(xlabel="False positive rate", xticks=[0, 0.5, 1], xlim=(0, 1))
    ax.set(ylabel="True positive rate", yticks=[0, 0.5, 1], ylim=(0, 1))


def _simple(name: str, values: ArrayLike) -> RankedSetSample:
    """A simple sample from highest to lowest, the order in which a falling cut-off meets it."""
    return as_sample(name, np.sort(values)[::-1])


@quietly()
def _staircase(controls: RankedSetSample, cases: RankedSetSample) -> tuple[Floats, Floats]:
    curve = roc(controls=controls, cases=cases)
    return curve.false_positive_rate, curve.true_positive_rate


def explore_threshold(auc: float = 0.8) -> Explorer:
    """A cut-off moving over the normal scenario's two densities, and along its ROC curve."""

    def draw(figure: Figure, threshold: float, auc: float) -> None:
        left, right = figure.subplots(1, 2, width_ratios=[8, 5])
        # With the limits set first, Matplotlib does not work out its own after each line.
        left.set(xlabel="Marker", xticks=[-4, 0, 4, 8], xlim=(-6, 10))
        left.set(ylabel="Density", yticks=[0, 0.2, 0.4], ylim=(0, 0.48))
        _label_roc(right)

        centre = np.sqrt(5) * ndtri(auc)
        x, tail = np.linspace(-6, 10, 201), np.linspace(threshold, 10, 161)
        for name, mean, sd, colour, style, hatch in (
            ("Controls", 0, 1, _theme.CONTROLS, "-", None),
            ("Cases", centre, 2, _theme.CASES, "--", "//"),
        ):
            whole, above = (np.exp(-(((t - mean) / sd) ** 2) / 2) / sd for t in (x, tail))
            area = np.sqrt(2 * np.pi)
            left.plot(x, whole / area, style, color=colour, label=name)
            left.fill_between(tail, above / area, color=colour, alpha=0.3, hatch=hatch, lw=0)
        sensitivity, specificity = ndtr((centre - threshold) / 2), ndtr(threshold)
        left.plot([threshold, threshold], [0, 0.42], color=_theme.INK)
        left.set_title(f"Sensitivity {sensitivity:.0%}, specificity {specificity:.0%}")
        left.legend(loc="upper left", ncols=2, borderaxespad=0.2, columnspacing=1)

        cuts = np.linspace(-9, 15, 121)
        false_rate, true_rate = ndtr(-cuts), ndtr((centre - cuts) / 2)
        right.fill_between(false_rate, true_rate, color=_theme.RANKED, alpha=0.15, lw=0)
        right.plot(false_rate, true_rate, color=_theme.RANKED, clip_on=False)
        right.plot([0, 1], [0, 1], ":", color=_theme.GREY)
        point = 1 - specificity, sensitivity
        right.plot(*point, "o", color=_theme.INK, ms=8, clip_on=False, in_layout=False)
        right.text(0.97, 0.05, f"Dot at ({point[0]:.2f}, {point[1]:.2f})", ha="right")
        right.set_title(f"ROC curve, area {auc:.2f}")

    controls = {
        "threshold": slider("Cut-off", 1.0, -4.0, 8.0, 0.1),
        "auc": slider("AUC", float(auc), 0.5, 0.99, 0.01),
    }
    description = (
        "Left: the marker's density in controls and in cases, shaded above the cut-off, which is "
        "the vertical line. Right: the ROC curve, with a dot whose coordinates are the two shaded "
        "areas."
    )
    return Explorer(draw, controls, description)


def explore_placement(controls: ArrayLike = _CONTROLS, cases: ArrayLike = _CASES) -> Explorer:
    """One case's place among the controls, and its strip of the area under the ROC curve."""
    x, recorded = _simple("controls", controls), _simple("cases", cases)
    ends = [*x.values, recorded.values.min() - _MOST_SHIFT, recorded.values.max() + _MOST_SHIFT]
    reach = min(ends) - 2, max(ends) + 2

    def draw(figure: Figure, case: int, shift: int) -> None:
        y = as_sample("cases", recorded.values + shift)
        placements = placement_values(controls=x, cases=y)
        row = len(y) - case
        value, above = y.values[row], x.values > y.values[row]
        tied = int(np.sum(x.values == value))

        left, right = figure.subplots(1, 2, width_ratios=[8, 5])
        left.axvline(value, color=_theme.INK, lw=1)
        for chosen, fill in ((above, "full"), (x.values == value, "right"), (~above, "none")):
            points = x.values[chosen]
            left.plot(points, 0 * points, "o", color=_theme.CONTROLS, ms=10, fillstyle=fill)
        left.plot(y.values, np.ones(len(y)), "^", color=_theme.CASES, ms=10, fillstyle="none")
        left.plot(value, 1, "^", color=_theme.CASES, ms=12)
        left.set_yticks([0, 1], ["Controls", "Cases"])
        left.set(xlabel="Marker", ylim=(-0.7, 1.7), xlim=reach)
        left.locator_params("x", nbins=5, integer=True)
        ties = f", {tied} tied" if tied else ""
        left.set_title(
            f"{above.sum()} of {len(x)} controls above{ties}: placement value {placements[row]:.3f}"
        )

        curve = _staircase(x, y)
        right.fill_between(*curve, color=_theme.RANKED, alpha=0.15, lw=0)
        strip = [row / len(y), (row + 1) / len(y)]
        right.fill_betweenx(strip, placements[row], 1, color=_theme.CASES, alpha=0.6, lw=0)
        right.plot(*curve, color=_theme.RANKED, lw=2, clip_on=False, zorder=3)
        right.text(0.97, sum(strip) / 2, f"u = {1 - placements[row]:.3f}", ha="right", va="center")
        right.set_title(f"Area = mean of u = {1 - placements.mean():.3f}")
        _label_roc(right)

    widgets = {
        "case": slider("Case", 2, 1, len(recorded)),
        "shift": slider("Add to all cases", 0, -_MOST_SHIFT, _MOST_SHIFT),
    }
    description = (
        "Left: controls and cases along the marker's axis, with a line through one case and the "
        "controls above it filled in. Right: the ROC curve with that case's strip. The gap to "
        "the left of the strip is the placement value, and the strip's length is the component u."
    )
    return Explorer(draw, widgets, description, size=(8.6, 3.3))


def show_rank_pairs(aucs: ArrayLike, control_counts: ArrayLike, case_counts: ArrayLike) -> Picture:
    """The AUC of each control rank (row) against each case rank, in blocks sized by weight."""
    table = np.asarray(aucs)

    def draw(figure: Figure) -> None:
        for ax, name, counts in zip(
            figure.subplots(1, 2),
            ("With weights", "Without weights"),
            (map(np.ones, table.shape), (control_counts, case_counts)),
            strict=True,
        ):
            rows, columns = (np.asarray(each) / np.sum(each) for each in counts)
            y, x = (np.append(0, widths.cumsum()) for widths in (rows, columns))
            ax.pcolormesh(x, y, table, cmap="Greens", vmin=0.3, vmax=1.6, ec="white", lw=2)
            y, x = y[1:] - rows / 2, x[1:] - columns / 2
            for (i, j), auc in np.ndenumerate(table):
                ax.text(x[j], y[i], f"{auc:.2f}", ha="center", va="center")
            ax.set_xticks(x, range(1, x.size + 1))
            ax.set_yticks(y, range(1, y.size + 1))
            ax.set(xlabel="Rank of the case", ylabel="Rank of the control", ylim=(1, 0))
            ax.set_title(f"{name}: average {rows @ table @ columns:.3f}")

    description = (
        "Each block holds the AUC of one rank of controls against one rank of cases. Its area is "
        "that pair's total weight in the estimate. Left: the weights make all blocks equal. Right: "
        "without them, a block's area is proportional to its number of pairs."
    )
    return Picture(draw, description, size=(8.0, 3.0))


def explore_weights(auc: float = 0.8, seed: int = 0) -> Explorer:
    """Estimates with and without weights, when the two ranks of cases are measured unequally."""

    def draw(figure: Figure, percent: int, size: int, rho: float, replicates: int) -> None:
        scenario, low = scenarios.normal(auc, rho), size * percent // 100
        controls, cases = Design.balanced(2, size // 2), Design([low, size - low])
        studies = common(scenario, controls, cases, replicates, seed)
        # The controls are balanced, so only the cases' weights are there to be left out.
        plain = studies.cases_components.mean(axis=1)

        ax = figure.subplots()
        start = min(0.5, plain.min(), studies.estimate.min())
        # Plain estimates are multiples of 1/size², and bins of 0.01 hold equally many of those.
        edges = np.arange(np.floor(100 * start), 102) / 100 - 1e-9
        for name, estimates, colour, filled in (
            ("With weights", studies.estimate, _theme.RANKED, True),
            ("Without weights", plain, _theme.MISS, False),
        ):
            bias = round(float(estimates.mean()) - auc, 3) + 0.0  # never −0.000
            counts = np.histogram(estimates, edges)[0]
            label = f"{name}: bias {bias:+.3f}".replace("-", "−")
            alpha = 0.45 if filled else 1
            ax.stairs(counts, edges, fill=filled, color=colour, alpha=alpha, lw=2, label=label)
        top = room_for(ax.dataLim.ymax, replicates / 7)
        ax.vlines(auc, 0, top, color=_theme.INK, ls="--", lw=1, label="True AUC")
        ax.set(xlabel="Estimate of the AUC", ylabel="Number of studies", ylim=(0, 1.15 * top))
        ax.set(xlim=(0.4, 1.02), yticks=[])
        ax.locator_params(nbins=6)
        ax.set_title(
            f"{replicates:,} studies with {low} cases of rank 1 and {size - low} of rank 2"
        )
        ax.legend(loc="upper left", ncols=3, borderaxespad=0)

    controls = {
        "percent": slider("Rank 1 cases (%)", 80, 10, 90, 10),
        "size": slider("Group size", 40, 20, 160, 20),
        "rho": slider("Correlation ρ", 1.0, 0.0, 1.0, 0.1),
    }
    description = (
        "Histograms of the estimated AUC in many studies with sets of two: filled with the "
        "design's weights, outlined without them. The dashed line is the true AUC."
    )
    return Explorer(draw, controls, description, replicates=_REPLICATES)

"""Lesson 11: how well a cut-off does, which one to choose, and the optimism of that choice."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .. import Design, RankedSetSample, plots, scenarios
from .._checks import Floats
from .._inference.cutoffs.curves import Curves
from .._inference.cutoffs.point import accuracy_measures
from .._inference.weighted import proportions
from ..plots import _theme
from ..teaching import Explorer, Picture, menu, slider
from ._exercises.cutoffs import (
    check_cheapest,
    check_predictive_value,
    check_useless,
    check_weighted_sensitivity,
)
from ._intervals import common
from ._marker_studies import ALLOCATIONS, Z, coverage, designs
from ._simulation_figures import coverage_rows

__all__ = [
    "check_cheapest",
    "check_predictive_value",
    "check_useless",
    "check_weighted_sensitivity",
    "explore_costs",
    "explore_coverage",
    "explore_flattery",
    "show_band",
    "show_trade_off",
]

_REPLICATES = 2000
_BMI_RANGE = (15, 45)


@cache
def _scenario() -> scenarios.Scenario:
    return scenarios.diabetes(source="bundled")


def _groups() -> tuple[Any, Any]:
    return _scenario().controls, _scenario().cases


def _positive(values: Floats, cutoffs: Any) -> Floats:
    """The unweighted proportion of `values` at or above each cut-off."""
    return 1 - np.searchsorted(np.sort(values, axis=None), cutoffs) / values.size


def _studies(
    groups: tuple[Any, Any], pair: tuple[Design, Design], replicates: int, seed: int
) -> list[Floats]:
    """The controls and the cases of many studies, a column each."""
    studies = common(replace(_scenario(), cases=groups[1]), *pair, replicates, seed)
    return [studies.controls.T, studies.cases.T]


def show_trade_off(controls: RankedSetSample, cases: RankedSetSample) -> Picture:
    """One study's sensitivity and specificity at every cut-off."""

    def draw(figure: Figure) -> None:
        ax = plots.cutoffs(controls=controls, cases=cases, label="BMI", ax=figure.subplots())
        ax.set_xlim(_BMI_RANGE)

    description = (
        "As the cut-off rises, the study's sensitivity falls from 1 and its specificity rises "
        "towards 1. The shading is the 95% confidence interval at each cut-off."
    )
    return Picture(draw, description, size=(7.0, 3.2))


def show_band(controls: RankedSetSample, cases: RankedSetSample, cutoffs: list[float]) -> Picture:
    """One study's ROC curve with its band and some cut-offs, against the population's curve."""

    def draw(figure: Figure) -> None:
        ax, grid = figure.subplots(), np.arange(10, 90, 0.5)
        plots.roc(controls=controls, cases=cases, band=True, cutoffs=cutoffs, label="Study", ax=ax)
        rates = (_positive(group.values, grid) for group in _groups())
        ax.plot(*rates, "--", color=_theme.GREY, lw=1.2, label=" Population")
        ax.legend(loc="lower right", borderaxespad=0.2, handletextpad=0.2)

    description = (
        "The study's ROC curve, with cut-offs marked by dots. The band is the 95% confidence "
        "interval for the sensitivity at each specificity. The dashed curve is the population's."
    )
    return Picture(draw, description, size=(4.6, 4.2))


def explore_coverage(cutoff: float = 30, seed: int = 0) -> Explorer:
    """Sensitivity and specificity in many studies, with the weights and without."""

    def draw(figure: Figure, cutoff: float, allocation: str, size: int, replicates: int) -> None:
        pair, grid = designs(allocation, size), np.linspace(*_BMI_RANGE, 61)
        x, y = _studies(_groups(), pair, replicates, seed)
        left, right = figure.subplots(1, 2, width_ratios=[4, 3])
        rows = {}
        for name, group, values, design, colour, oriented in (
            ("Sensitivity", _groups()[1], y, pair[1], _theme.CASES, lambda rate: rate),
            ("Specificity", _groups()[0], x, pair[0], _theme.CONTROLS, lambda rate: 1 - rate),
        ):
            left.plot(grid, oriented(_positive(group.values, grid)), color=colour, label=name)
            left.plot(grid, oriented(_positive(values, grid)), ":", color=colour, lw=2)
            for how, read_as in (("with", design), ("without", Design.simple(size))):
                found = proportions(values >= cutoff, read_as, Z)
                rows[f"{name}\n{how} weights"] = coverage(found, _positive(group.values, cutoff))
        left.vlines(cutoff, 0, 1, color=_theme.INK, lw=1)
        left.set(xlabel="Cut-off (BMI)", ylabel="Proportion", xlim=_BMI_RANGE, ylim=(0, 1.15))
        left.set_title("True values, and unweighted means (dotted)")
        left.legend(loc="upper center", ncols=2, borderaxespad=0)
        colours = [_theme.RANKED, _theme.MISS] * 2
        coverage_rows(right, list(rows), list(rows.values()), colours, replicates, 0)

    controls = {
        "cutoff": slider("Cut-off", float(cutoff), 20.0, 42.0, 1.0),
        "allocation": menu("Allocation", list(ALLOCATIONS), "Where the groups meet"),
        "size": slider("Group size", 60, 30, 180, 30),
    }
    description = (
        "Left: the true sensitivity and specificity at each cut-off, and, dotted, the means of "
        "their unweighted estimators. Right: the coverage of each 95% confidence interval at the "
        "chosen cut-off, plus or minus two Monte Carlo standard errors."
    )
    return Explorer(draw, controls, description, replicates=_REPLICATES)


def explore_costs() -> Explorer:
    """The population's optimal cut-off, for a prevalence and the cost of a false negative."""
    cutoffs = np.append(np.arange(120, 870) / 10, np.inf)
    false_rate, true_rate = (_positive(group.values, cutoffs) for group in _groups())

    def draw(figure: Figure, percent: int, harm: int) -> None:
        missed, alarms = harm * percent * (1 - true_rate), (100 - percent) * false_rate
        best = (missed + alarms).argmin()
        left, right = figure.subplots(1, 2, width_ratios=[8, 5])
        for name, cost, look in (
            ("False negatives", missed, {"ls": "--", "color": _theme.CASES}),
            ("False positives", alarms, {"ls": ":", "color": _theme.CONTROLS, "lw": 2}),
            ("Total", missed + alarms, {"color": _theme.INK}),
        ):
            # The least total is under 100. Higher costs are cut off below the legend.
            left.plot(cutoffs, np.where(cost < 120, cost, np.nan), label=name, **look)
        left.plot(cutoffs[best], (missed + alarms)[best], "o", color=_theme.INK, ms=8)
        left.set(xlabel="Cut-off (BMI)", ylabel="Cost per 100 people", xlim=(12, 60))
        left.set_ylim(0, 135)
        left.legend(loc="upper center", ncols=3, borderaxespad=0, columnspacing=1)
        if true_rate[best] < 0.01:
            left.set_title("Least cost: call almost no one positive")
        else:
            left.set_title(f"Least cost: positive from {cutoffs[best]:g}")

        slope, point = (100 - percent) / (harm * percent), (false_rate[best], true_rate[best])
        right.plot(false_rate, true_rate, color=_theme.RANKED, lw=2)
        right.axline(point, slope=slope, color=_theme.INK, lw=1)
        right.plot(*point, "o", color=_theme.INK, ms=8, clip_on=False, in_layout=False)
        right.set(xlabel="False positive rate", xticks=[0, 0.5, 1], xlim=(0, 1))
        right.set(ylabel="True positive rate", yticks=[0, 0.5, 1], ylim=(0, 1))
        right.set_title(f"Iso-cost line: slope {slope:.2f}")

    controls = {
        "harm": slider("Cost ratio η", 9, 1, 40),
        "percent": slider("Prevalence (%)", 10, 1, 50),
    }
    description = (
        "Left: the expected cost of false negatives and of false positives in the population, with "
        "a dot where their total is least. Right: that cut-off on the ROC curve, which an iso-cost "
        "line just touches there."
    )
    return Explorer(draw, controls, description)


def explore_flattery(seed: int = 0) -> Explorer:
    """The apparent and the true index of the best cut-off, in each of many studies."""

    def draw(figure: Figure, size: int, marker: str, replicates: int) -> None:
        groups = _groups() if marker == "BMI" else (_groups()[0],) * 2
        pair = designs("Balanced", size)
        x, y = _studies(groups, pair, replicates, seed)
        curves = Curves(x, pair[0], y, pair[1])
        chosen = np.take_along_axis(curves.cutoffs, curves.best_points()[None], axis=0)[0]
        seen = proportions(y >= chosen, pair[1], Z), proportions(x < chosen, pair[0], Z)
        apparent = accuracy_measures(*seen, None)["youden"]

        def true_index(cutoffs: Floats) -> Floats:
            return _positive(groups[1].values, cutoffs) - _positive(groups[0].values, cutoffs)

        actual, grid = true_index(chosen), np.linspace(*_BMI_RANGE, 301)
        left, right = figure.subplots(1, 2, sharey=True, width_ratios=[5, 4])
        left.plot(grid, true_index(grid), color=_theme.INK, lw=2, label="Population")
        first = _positive(y[:, 0], grid) - _positive(x[:, 0], grid)
        left.plot(grid, first, color=_theme.GREY, lw=1, label="One study")
        peaks = chosen[:100], apparent.estimate[:100]
        left.plot(*peaks, "o", color=_theme.MISS, ms=4, alpha=0.6, mew=0, label="Maxima")
        left.set(xlabel="Cut-off (BMI)", ylabel="Youden's index", xlim=_BMI_RANGE)
        left.set_ylim((-0.05, 0.8) if marker == "BMI" else (-0.25, 0.5))
        left.legend(loc="upper center", ncols=3, borderaxespad=0, columnspacing=1)
        left.set_title("The maxima of the first 100 studies")

        edges = np.arange(-1, 31) / 30 - 1 / 60 + 1e-9  # an index is a multiple of 1/size
        for name, index, colour, filled in (
            ("Apparent", apparent.estimate, _theme.MISS, False),
            ("True", actual, _theme.GREY, True),
        ):
            counts, label = np.histogram(index, edges)[0], f"{name}: mean {index.mean():.3f}"
            look = {"fill": filled, "color": colour, "lw": 2, "alpha": 0.6 if filled else 1}
            right.stairs(counts, edges, orientation="horizontal", label=label, **look)
        right.set(xlabel="Studies", xticks=[], xlim=(0, replicates))
        right.legend(loc="upper right", borderaxespad=0)
        right.set_title(f"Coverage if taken as fixed: {coverage(apparent, actual):.3f}")

    controls = {
        "size": slider("Group size", 60, 30, 240, 30),
        "marker": menu("Marker", ["BMI", "Useless"]),
    }
    description = (
        "Left: Youden's index at each cut-off, in the population and in one study. Each dot is "
        f"the maximum of a study's curve. Right: in {_REPLICATES:,} studies, the height of the "
        "maximum (apparent) and the population's index at the same cut-off (true)."
    )
    return Explorer(draw, controls, description, replicates=_REPLICATES)

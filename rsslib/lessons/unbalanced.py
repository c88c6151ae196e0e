"""Lesson 6: which ranks are worth measuring, and what allocation does to an interval."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from .. import Design, placement_values, scenarios
from ..plots import _theme
from ..teaching import Explorer, SeedButton, menu, slider
from ._exercises.unbalanced import (
    check_best_split,
    check_control_rank,
    check_lower_marker,
    check_weight,
)
from ._intervals import Intervals, common, simple_intervals
from ._simulation_figures import LEVEL, MODEL_LABELS, chance_margin

__all__ = [
    "check_best_split",
    "check_control_rank",
    "check_lower_marker",
    "check_weight",
    "explore_allocation",
    "explore_ranks",
]

_REPLICATES, _SHOWN_PER_RANK, _TENTHS = 1500, 100, np.arange(1, 10)
_LOOKS = {"el": ("URSS-EL", "o-"), "small-sample": ("Small-sample", "s--")}


def explore_ranks(seed: int = 0) -> Explorer:
    """Where each rank of cases lies against the controls, and how much its components vary."""

    def draw(figure: Figure, auc: float, seed: int) -> None:
        left, right = figure.subplots(1, 2, width_ratios=[5, 4])
        grid, cases = np.linspace(-6, 11, 300), stats.norm(np.sqrt(5) * stats.norm.ppf(auc), 2)
        left.fill_between(
            grid, stats.norm.pdf(grid), color=_theme.CONTROLS, alpha=0.3, lw=0, label="Controls"
        )

        scenario, rng = scenarios.normal(auc), np.random.default_rng(seed)
        x, y = scenario.controls.draw([1000] * 2, rng), scenario.cases.draw([2000] * 2, rng)
        u = 1 - placement_values(controls=x, cases=y)
        labels = []
        # The lower of two has density 2g(1 − G), and the higher 2gG.
        for rank, other, colour, line, marker in (
            (1, cases.sf(grid), _theme.CASES, "-", "v"),
            (2, cases.cdf(grid), _theme.INK, "--", "^"),
        ):
            density = 2 * cases.pdf(grid) * other
            left.plot(grid, density, line, color=colour, lw=2, label=f"Cases, rank {rank}")
            own = u[y.ranks == rank]
            place = rank + rng.uniform(-0.3, 0.3, _SHOWN_PER_RANK)
            right.plot(place, own[:_SHOWN_PER_RANK], marker, color=colour, ms=5, alpha=0.7, mew=0)
            labels.append(f"Rank {rank}\nSD {own.std(ddof=1):.2f}")
        left.set(xlabel="Marker", ylabel="Density", yticks=[], xticks=[-5, 0, 5, 10])
        left.set(ylim=(0, 0.44), title=f"True AUC {auc:.2f}")
        left.legend(loc="upper right")
        right.set(ylabel="Component u", xlim=(0.6, 2.4), ylim=(-0.04, 1.04), yticks=[0, 0.5, 1])
        right.set_xticks([1, 2], labels)
        right.set(xlabel="Cases", title=f"{_SHOWN_PER_RANK} cases of each rank")

    controls = {
        "auc": slider("True AUC", 0.9, 0.5, 0.98, 0.02),
        "seed": SeedButton("Other cases", seed),
    }
    description = (
        "Left: the marker's density in controls (shaded), in the lower case of a pair (solid) and "
        "in the higher (dashed). Right: the component u, or proportion of controls below, for "
        "individual cases of each rank, with that rank's standard deviation (SD) underneath."
    )
    return Explorer(draw, controls, description)


def explore_allocation(seed: int = 0) -> Explorer:
    """Length and coverage against the proportion of cases of rank 1, in sets of two."""

    def draw(
        figure: Figure, model: str, auc: float, size: int, rho: float, replicates: int
    ) -> None:
        scenario, controls = getattr(scenarios, model)(auc, rho), Design.balanced(2, size // 2)
        allocations = []
        for low in (_TENTHS * size // 10).tolist():
            studies = common(scenario, controls, Design([low, size - low]), replicates, seed)
            allocations.append({name: Intervals(*studies.interval(name), auc) for name in _LOOKS})
        left, right = figure.subplots(1, 2)
        for method, (label, style) in _LOOKS.items():
            look: dict[str, Any] = {"color": _theme.METHOD_COLOURS[method], "ms": 5, "label": label}
            found = [each[method] for each in allocations]
            left.plot(_TENTHS / 10, [each.mean_length for each in found], style, **look)
            right.plot(_TENTHS / 10, [each.covered.mean() for each in found], style, **look)
        baseline = simple_intervals(model, auc, size, replicates, seed)
        for ax, height in ((left, baseline.mean_length), (right, baseline.covered.mean())):
            ax.axhline(height, color=_theme.SIMPLE, ls=":", label="SRS-EL")
            ax.set(xlabel="Proportion of cases with rank 1", xticks=_TENTHS[::2] / 10)
            ax.locator_params(axis="y", nbins=4)
        figure.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=3)
        left.set(ylabel="Average length", title=f"{replicates:,} studies at each point")
        left.set_ylim(0, 0.46 if left.dataLim.ymax < 0.45 else 0.7)
        margin = float(chance_margin(replicates))
        right.axhspan(LEVEL - margin, LEVEL + margin, color=_theme.GREY, alpha=0.2, lw=0)
        right.set(ylabel="Coverage", ylim=(0.6 if right.dataLim.ymin > 0.61 else 0.2, 1.01))
        if absent := max(each["el"].absent.mean() for each in allocations):
            right.set_title(f"No EL interval in up to {absent:.2%} of studies")

    controls = {
        "model": menu("Scenario", MODEL_LABELS),
        "auc": slider("True AUC", 0.9, 0.5, 0.95, 0.05),
        "size": slider("Size per group", 40, 20, 80, 20),
        "rho": slider("Ranking ρ", 1.0, 0.0, 1.0, 0.1),
    }
    description = (
        "Average length (left) and coverage (right) against the proportion of cases with rank 1, "
        "for URSS-EL (circles) and the small-sample method (squares). The controls are balanced. "
        "The dotted line is SRS-EL, and the band is 0.95 plus or minus two Monte Carlo standard "
        "errors."
    )
    return Explorer(draw, controls, description, size=(8.6, 3.9), replicates=_REPLICATES)

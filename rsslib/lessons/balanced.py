"""Lesson 5: coverage and length in balanced designs, redrawing, and Wilson's interval."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import Design, scenarios
from .._checks import Booleans, Floats
from .._inference.wilson import wilson_interval
from ..plots import _theme
from ..teaching import Explorer, SeedButton, menu, slider
from ._exercises.balanced import (
    check_coverage_study,
    check_logarithms,
    check_replicates_needed,
    check_wilson,
)
from ._intervals import Intervals, common, simple_intervals
from ._simulation_figures import (
    CRITICAL_VALUE,
    LEVEL,
    MODEL_LABELS,
    chance_margin,
    coverage_rows,
    room_for,
    show_at_least,
)

__all__ = [
    "check_coverage_study",
    "check_logarithms",
    "check_replicates_needed",
    "check_wilson",
    "explore_comparison",
    "explore_redrawing",
    "explore_stack",
    "explore_wilson",
]

_REPLICATES, _MAX_STACKED = 5000, 200
_PAPERS_LABELS = {"el": "BRSS-EL", "kernel": "BRSS-KER"}


def _stack(ax: Axes, estimate: Floats, runs: Intervals) -> None:
    low, high = runs.low, runs.high
    count, covered, absent = estimate.size, runs.covered, runs.absent
    study, rows = np.arange(1, count + 1), room_for(count, 100)
    missed, width = ~covered & ~absent, 110 / rows
    ax.hlines(study[covered], low[covered], high[covered], color=_theme.GREY, lw=width, alpha=0.7)
    ax.hlines(study[missed], low[missed], high[missed], color=_theme.MISS, lw=max(width, 1.5))
    ax.plot(estimate[missed], study[missed], "o", color=_theme.MISS, ms=5)
    ax.plot(estimate[absent], study[absent], "x", color=_theme.INK, ms=6)
    ax.axvline(runs.truth, color=_theme.INK, ls="--", lw=1)
    title = f"Misses: {(~covered).sum()} of {count}"
    if absent.any():
        title += f", {absent.sum()} of them with no interval (×)"
    ax.set(xlabel="AUC", ylabel="Study", ylim=(1.03 * rows, -0.02 * rows))
    show_at_least(ax, x=(0.2, 1.01))
    ax.set_title(title)
    ax.locator_params(nbins=5, steps=[1, 2, 5, 10])


def _running_coverage(ax: Axes, covered: Booleans) -> None:
    study = np.arange(1, covered.size + 1)
    so_far, margin = covered.cumsum() / study, chance_margin(study)
    upper = np.minimum(LEVEL + margin, 1)
    ax.fill_between(study, LEVEL - margin, upper, color=_theme.GREY, alpha=0.2, lw=0)
    ax.axhline(LEVEL, color=_theme.INK, ls="--", lw=1)
    ax.plot(study, so_far, color=_theme.RANKED)
    ax.set(xlabel="Studies so far", ylabel="Coverage so far")
    ax.set_xlim(0, room_for(covered.size, 100))
    ax.set_ylim(0.7 if so_far[-1] > 0.72 else 0, 1.02)
    ax.set_title(f"Coverage {so_far[-1]:.3f}")
    ax.locator_params(nbins=4, steps=[1, 2, 5, 10])


def explore_stack(set_size: int = 4, cycles: int = 10, seed: int = 0) -> Explorer:
    """A stack of intervals from repeated studies, with a running tally of the misses."""

    def draw(figure: Figure, studies: int, method: str, auc: float, cycles: int, seed: int) -> None:
        design, scenario = Design.balanced(set_size, cycles), scenarios.normal(auc, rho=0.9)
        # Always run the most, so that moving “Studies” adds to the stack and does not replace it.
        drawn = common(scenario, design, design, _MAX_STACKED, seed)
        low, high = drawn.interval(method)
        runs = Intervals(low[:studies], high[:studies], auc)
        left, right = figure.subplots(1, 2, width_ratios=[3, 2])
        _stack(left, drawn.estimate[:studies], runs)
        _running_coverage(right, runs.covered)

    controls = {
        "studies": slider("Studies", 100, 20, _MAX_STACKED, 10),
        "method": menu("Method", {label: name for name, label in _theme.METHOD_LABELS.items()}),
        "auc": slider("True AUC", 0.6, 0.5, 0.98, 0.01),
        "cycles": slider("Cycles", cycles, 2, 30),
        "seed": SeedButton("Another run", seed),
    }
    description = (
        "Left: one 95% confidence interval per study, and a dashed line at the true AUC. An "
        "interval that misses is coloured, with a dot at its estimate. Right: the proportion of "
        "the intervals so far that cover the true AUC. The grey band is 0.95 plus or minus two "
        "standard errors of that proportion."
    )
    return Explorer(draw, controls, description, size=(8.6, 4.0))


def explore_comparison(seed: int = 0) -> Explorer:
    """A live study of 5,000 replicates: five intervals from ranked sets, and EL from SRS."""

    def draw(
        figure: Figure,
        model: str,
        auc: float,
        size: int,
        set_size: int,
        rho: float,
        replicates: int,
    ) -> None:
        design = Design.balanced(set_size, size // set_size)
        studies = common(getattr(scenarios, model)(auc, rho), design, design, replicates, seed)
        ranked = {name: Intervals(*studies.interval(name), auc) for name in _theme.METHOD_LABELS}
        rows = [simple_intervals(model, auc, size, replicates, seed), *ranked.values()]
        labels = ["SRS-EL", *(_theme.METHOD_LABELS | _PAPERS_LABELS).values()]
        colours = [_theme.SIMPLE, *[_theme.RANKED] * len(ranked)]
        # Coverage goes on the right, where its numbers cannot be taken for another panel's ticks.
        left, right = figure.subplots(1, 2, sharey=True, gridspec_kw={"wspace": 0.08})
        bars = left.barh(range(len(rows)), [row.mean_length for row in rows], 0.5, color=colours)
        left.bar_label(bars, fmt="%.3f", padding=3)
        left.set(xlabel="Average length", xlim=(0, 0.45))
        left.set_title(f"{replicates:,} studies of {size} per group")
        left.locator_params(axis="x", nbins=4)
        coverage = [row.covered.mean() for row in rows]
        coverage_rows(right, labels, coverage, colours, replicates, 0.75)
        absent = ranked["el"].absent.mean()
        right.set_title(f"No EL interval in {absent:.2%} of studies" if absent else "")

    controls = {
        "model": menu("Scenario", MODEL_LABELS),
        "auc": slider("True AUC", 0.8, 0.6, 0.95, 0.05),
        "size": slider("Size per group", 40, 20, 80, 20),
        "set_size": menu("Set size", [2, 4, 5], 4),
        "rho": slider("Ranking ρ", 0.9, 0.0, 1.0, 0.1),
    }
    description = (
        "Average length (left) and coverage (right) of six 95% confidence intervals. The top row "
        "uses simple random samples, and the other five use the same ranked set samples. The "
        "lines through the dots extend two Monte Carlo standard errors to either side, and the "
        "dashed line is the nominal level. A study with no interval counts as a miss."
    )
    return Explorer(draw, controls, description, replicates=_REPLICATES)


def explore_redrawing(seed: int = 0) -> Explorer:
    """What becomes of 5,000 studies when degenerate samples are counted, or redrawn."""

    def draw(figure: Figure, model: str, auc: float, size: int, replicates: int) -> None:
        design = Design.balanced(2, size // 2)
        studies = common(getattr(scenarios, model)(auc), design, design, replicates, seed)
        el, small = (Intervals(*studies.interval(name), auc) for name in ("el", "small-sample"))
        # Redrawing until there is an interval comes to the same as keeping the studies with one.
        redrawn = el.covered[~el.absent]
        covered = np.array([el.covered.mean(), redrawn.mean(), small.covered.mean()])
        absent = np.array([el.absent.mean(), 0, small.absent.mean()])
        ax, rows = figure.subplots(), range(3)
        ax.set_yticks(
            rows, ["EL, every sample", "EL, after redrawing", "Small-sample,\nevery sample"]
        )
        ax.barh(rows, covered, 0.6, color=_theme.GREEN, alpha=0.4, label="Covers")
        ax.barh(rows, 1 - covered - absent, 0.6, left=covered, color=_theme.MISS, label="Misses")
        hatched: dict[str, Any] = {"color": "white", "edgecolor": _theme.INK, "hatch": "///"}
        ax.barh(rows, absent, 0.6, left=1 - absent, lw=0, label="No interval", **hatched)
        for row, coverage in enumerate(covered):
            ax.text(0.01, row, f"{coverage:.3f}", va="center")
        ax.axvline(LEVEL, color=_theme.INK, ls="--", lw=1)
        ax.set(xlim=(0, 1), ylim=(2.5, -0.5), xlabel="Proportion of studies")
        ax.set_title(
            f"{absent[0]:.1%} of {replicates:,} samples are degenerate, and have no EL interval"
        )
        figure.legend(loc="outside right center")

    controls = {
        "model": menu("Scenario", MODEL_LABELS, "uniform"),
        "auc": slider("True AUC", 0.95, 0.8, 0.98, 0.01),
        "size": slider("Size per group", 20, 12, 80, 4),
    }
    description = (
        "Three bars split the studies into those whose interval covers the true AUC (pale, with "
        "the proportion written in), those whose interval misses (dark) and those with no interval "
        "(hatched). The dashed line is 0.95. The set size is 2, and the ranking is perfect."
    )
    return Explorer(draw, controls, description, size=(8.6, 3.0), replicates=_REPLICATES)


def explore_wilson() -> Explorer:
    """The likely proportions under each hypothesised θ, and the interval read off from them."""

    def draw(figure: Figure, share: float, trials: int) -> None:
        def margin(theta: Any) -> Floats:
            return np.sqrt(CRITICAL_VALUE * theta * (1 - theta) / trials)

        ax, grid, colours = figure.subplots(), np.linspace(0, 1, 801), _theme.METHOD_COLOURS
        band: dict[str, Any] = {"color": _theme.GREY, "alpha": 0.25, "lw": 0}
        likely = grid - margin(grid), grid + margin(grid)
        ax.fill_between(grid, *likely, label="Likely proportions under θ", **band)
        ax.axhline(share, color=_theme.INK, lw=1, label=f"Observed proportion, {share:.2f}")
        wilson = wilson_interval(np.array(share), np.array(trials), np.sqrt(CRITICAL_VALUE))
        ax.vlines(wilson, 0.1, share, color=colours["small-sample"], lw=0.8)
        for name, (low, high), height, colour in (
            ("Wilson", wilson, 0.1, colours["small-sample"]),
            ("Wald", (share - margin(share), share + margin(share)), 0.02, _theme.INK),
        ):
            label = f"{name}, {low:.3f} to {high:.3f}"
            ax.plot([low, high], [height] * 2, "|-", color=colour, lw=3, ms=9, label=label)
        ax.set(xlim=(0.15, 1.15), ylim=(-0.05, 1.12), title=f"{trials} trials")
        ax.set(xlabel="Hypothesised probability θ", ylabel="Proportion of successes")
        ax.set(xticks=[0.25, 0.5, 0.75, 1], yticks=[0, 0.5, 1])
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), labelspacing=1)

    controls = {
        "share": slider("Proportion", 0.9, 0.5, 1.0, 0.05),
        "trials": slider("Trials", 20, 20, 400, 20),
    }
    description = (
        "Above each hypothesised value θ, the grey band contains the proportions within 1.96 "
        "standard errors of θ. Wilson's interval, the upper bar, contains the values of θ whose "
        "band reaches the horizontal line at the observed proportion. The lower bar is Wald's "
        "interval, not clipped at 1."
    )
    return Explorer(draw, controls, description)

"""The slides' figures: one idea each, in type that reads from the back of a room."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from IPython.display import HTML
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

from .. import Design, placement_values, scenarios
from .._inference.area.auc import auc as estimate_auc
from .._text.notices import quietly
from ..plots import _theme
from ..teaching import Explorer, SeedButton, menu, slider
from ._intervals import Intervals, common, el_intervals
from ._ranking_game import RankingGame
from .balanced import _stack
from .likelihood import _STAYS, _probabilities, _study
from .ranked_sets import _efficiency

__all__ = [
    "explore_budget",
    "explore_coverage",
    "explore_curve",
    "explore_cutoff",
    "explore_cycle",
    "explore_means",
    "explore_placement",
    "explore_ranking",
    "explore_tilt",
    "large_type",
]

# A small figure of many pixels: stretched across a screen, the theme's type becomes large.
_INCHES, _DPI = (6.0, 2.5), 135
_CONTROLS, _CASES = (21, 23, 26, 28, 32), (25, 30, 35, 40)


def large_type() -> HTML:
    """As a cell's output, it enlarges the slides, hides their code and lets a clicker turn them."""
    style, script = (
        Path(__file__).with_suffix(suffix).read_text(encoding="utf-8") for suffix in (".css", ".js")
    )
    return HTML(f'<style class="rsslib-slides">{style}</style><script>{script}</script>')


def _slide(
    draw: Callable[..., None],
    controls: dict[str, Any],
    description: str,
    widths: tuple[float, ...] = (1,),
    replicates: int | None = None,
) -> Explorer:
    """`draw` gets an Axes for each of `widths` in place of the figure."""

    def draw_large(figure: Figure, **values: Any) -> None:
        figure.set_dpi(_DPI)
        axes = figure.subplots(1, len(widths), width_ratios=widths, squeeze=False)[0]
        for ax in axes:
            ax.locator_params(nbins=5, steps=[1, 2, 5, 10])
        draw(*axes, **values)

    return Explorer(draw_large, controls, description, _INCHES, replicates=replicates)


def _rows(ax: Axes, labels: list[str]) -> None:
    ax.set_yticks(range(len(labels)), labels)
    ax.set_ylim(len(labels) - 0.5, -0.5)
    ax.tick_params(left=False)
    ax.spines["left"].set_visible(False)


def explore_ranking(seed: int = 0) -> Explorer:
    """Lesson 0's game of ranking lesions by eye, for a class to play together."""
    return RankingGame(seed, _INCHES, _DPI)


def explore_budget(seed: int = 0) -> Explorer:
    """The mean length of the interval from 40 measurements a group, with and without ranking."""
    scenario = scenarios.diabetes("weight", source="bundled")

    def draw(ax: Axes, set_size: int) -> None:
        designs = Design.simple(40), Design.balanced(set_size, 40 // set_size)
        lengths = [el_intervals(scenario, d, 1000, seed).mean_length for d in designs]
        bars = ax.barh([0, 1], lengths, 0.6, color=[_theme.SIMPLE, _theme.RANKED])
        ax.bar_label(bars, fmt="%.3f", padding=4)
        _rows(
            ax,
            [
                "Simple random\nsample (SRS)",
                f"Ranked set sample\n(RSS), {designs[1].screened} weighed",
            ],
        )
        ax.set(xlabel="Mean length of the 95% confidence interval", xlim=(0, 0.27))
        ax.set_title("40 measured in each group")

    description = (
        "Two bars: the mean length of the confidence interval for the AUC, from simple random "
        "samples and from ranked set samples."
    )
    return _slide(draw, {"set_size": menu("Set size", [2, 4, 5, 8], 4)}, description)


def explore_cycle(seed: int = 0) -> Explorer:
    """One cycle with sets of three, a set at a time."""
    people = scenarios.diabetes("weight", source="bundled").controls

    def draw(ax: Axes, step: int, seed: int) -> None:
        rng = np.random.default_rng(seed)
        sets = people.draw_sets(Design.balanced(3, 2), rng)
        kilograms, bmi = sets.scores[::2], sets.values[::2]  # the first set of each rank
        last, stage = divmod(step - 1, 3)
        for row in range(last + 1):
            reached = stage if row == last else 2
            order = [0, 1, 2] if reached else rng.permutation(3)
            for column, person in enumerate(order):
                text, box = f"{kilograms[row, person]:.0f} kg", None
                if reached == 2 and person == row:
                    text += f"\nBMI {bmi[row, person]:.1f}"
                    box = {"boxstyle": "round", "fc": "white", "ec": _theme.RANKED, "lw": 2}
                colour = _theme.INK if reached else _theme.GREY  # not in its column yet
                ax.text(column, row, text, ha="center", va="center", size=11, bbox=box, c=colour)
        _rows(ax, ["Set 1", "Set 2", "Set 3"])
        ax.set(xlim=(-0.5, 2.5), xticks=[0, 1, 2], xticklabels=["Rank 1", "Rank 2", "Rank 3"])
        action = ("weigh three new people", "rank them by weight", f"measure rank {last + 1}")
        ax.set_title(f"Set {last + 1}: {action[stage]}")

    controls = {"step": slider("Step", 1, 1, 9), "seed": SeedButton("Other people", seed)}
    description = "A row of three body weights for each set, with a box round the one measured."
    return _slide(draw, controls, description)


def explore_means(seed: int = 0) -> Explorer:
    """The means of many ranked set samples beside those of simple random samples."""

    def draw(ax: Axes, rho: float, set_size: int, replicates: int) -> None:
        scenario = scenarios.normal(rho=rho)
        for name, design, colour, filled in (
            ("SRS", Design.simple(24), _theme.SIMPLE, True),
            ("RSS", Design.balanced(set_size, 24 // set_size), _theme.RANKED, False),
        ):
            means = common(scenario, design, Design.simple(2), replicates, seed).controls.mean(
                axis=1
            )
            density, edges = np.histogram(means, np.linspace(-1, 1, 51), density=True)
            alpha = 0.5 if filled else 1
            ax.stairs(density, edges, fill=filled, color=colour, alpha=alpha, lw=2.5, label=name)
        ax.axvline(0, color=_theme.INK, ls="--", lw=1, label="True mean")
        ax.set(xlabel="Mean of 24 measurements", xlim=(-0.8, 0.8), ylim=(0, 4.2), yticks=[])
        ax.set_title(f"Relative efficiency {_efficiency(set_size, rho):.2f}")
        ax.legend(loc="upper right", borderaxespad=0)

    controls = {
        "rho": slider("Correlation ρ", 1.0, 0.0, 1.0, 0.1),
        "set_size": menu("Set size", [2, 3, 4, 6], 4),
    }
    description = (
        "Histograms of the sample mean in 10,000 simple random samples (SRS) and 10,000 ranked set "
        "samples (RSS). Both are centred on the true mean."
    )
    return _slide(draw, controls, description, replicates=10_000)


def explore_cutoff() -> Explorer:
    """A cut-off through the normal scenario's two densities, beside its point on the ROC curve."""
    marker = np.linspace(-9, 15, 481)

    def draw(left: Axes, right: Axes, cutoff: float, auc: float) -> None:
        groups = stats.norm(), stats.norm(np.sqrt(5) * stats.norm.ppf(auc), 2)
        positive = np.linspace(cutoff, marker[-1], 241)
        for group, name, colour in zip(
            groups, ("Controls", "Cases"), (_theme.CONTROLS, _theme.CASES), strict=True
        ):
            left.plot(marker, group.pdf(marker), color=colour, lw=2.5, label=name)
            left.fill_between(positive, group.pdf(positive), color=colour, alpha=0.4, lw=0)
        left.axvline(cutoff, color=_theme.INK, lw=1.5)
        left.text(cutoff + 0.15, 0.44, "Positive →")
        left.set(xlabel="Marker", xlim=(-4, 9), ylim=(0, 0.49), yticks=[])
        left.spines["left"].set_visible(False)
        left.legend(loc="center right", handlelength=1)
        false_rate, true_rate = (group.sf(cutoff) for group in groups)
        left.set_title(f"Sensitivity {true_rate:.0%}, specificity {1 - false_rate:.0%}")

        curve = [group.sf(marker) for group in groups]
        right.fill_between(*curve, color=_theme.RANKED, alpha=0.15, lw=0)
        right.plot(*curve, color=_theme.RANKED, lw=2.5, clip_on=False)
        right.plot(
            false_rate, true_rate, "o", color=_theme.INK, ms=9, clip_on=False, in_layout=False
        )
        right.text(0.95, 0.08, f"AUC = {auc:.2f}", ha="right")
        right.set(xlabel="1 − specificity", xlim=(0, 1), xticks=[0, 0.5, 1], title="ROC curve")
        right.set(ylabel="Sensitivity", ylim=(0, 1), yticks=[0, 0.5, 1])

    controls = {
        "cutoff": slider("Cut-off c", 1.0, -2.0, 4.0, 0.5),
        "auc": slider("AUC", 0.8, 0.5, 0.95, 0.05),
    }
    description = (
        "Left: the marker's density in controls and in cases, shaded above the cut-off. Right: the "
        "ROC curve, with a dot whose coordinates are the two shaded areas."
    )
    return _slide(draw, controls, description, widths=(2, 1))


def explore_placement() -> Explorer:
    """Each case's place among five controls."""
    x, y = np.array(_CONTROLS), np.array(_CASES)
    u = 1 - placement_values(controls=x, cases=y)

    def draw(ax: Axes, case: int) -> None:
        value = y[case - 1]
        ax.axvline(value, color=_theme.INK, lw=1)
        for chosen, fill in ((x < value, "full"), (x > value, "none")):
            ax.plot(x[chosen], 0 * x[chosen], "o", color=_theme.CONTROLS, ms=13, fillstyle=fill)
        ax.plot(y, np.ones(y.size), "^", color=_theme.CASES, ms=13)
        for place, component in zip(y[:case], u, strict=False):
            ax.text(place - 0.2, 0.72, f"u = {component:g}", ha="right")
        _rows(ax, ["Controls", "Cases"])
        ax.set(xlabel="Marker", xlim=(20, 41))
        mean = f"; the mean of u is {u.mean():g}" if case == y.size else ""
        ax.set_title(f"Case {case} is above {np.sum(x < value)} of {x.size} controls{mean}")

    description = "Controls and cases on one axis. The controls below the chosen case are filled."
    return _slide(draw, {"case": slider("Case", 1, 1, y.size)}, description)


def explore_tilt() -> Explorer:
    """The most likely probabilities on ten hospital stays, given their mean."""
    stays = np.array(_STAYS, dtype=float)

    def draw(ax: Axes, mean: float) -> None:
        p = _probabilities(stays - mean)
        ax.bar(range(stays.size), p, color=_theme.RANKED, tick_label=_STAYS)
        ax.axhline(1 / stays.size, color=_theme.INK, ls="--", lw=1)
        ax.set(xlabel="Stay (days)", ylabel="Probability", ylim=(0, 0.7))
        ratio = abs(2 * np.log(stays.size * p).sum())
        ax.set_title(f"For a mean of {mean:g}, the log-likelihood ratio is {ratio:.2f}")

    description = "A bar for each stay's probability, and a dashed line at equal probabilities."
    return _slide(draw, {"mean": slider("Mean μ", 7.0, 2.0, 18.0, 0.5)}, description)


def explore_curve(seed: int = 0) -> Explorer:
    """A study's likelihood curve, and the interval that the critical value cuts from it."""

    def draw(ax: Axes, cycles: int, seed: int) -> None:
        controls, cases = _study(0.8, Design.balanced(2, cycles), seed)
        with quietly():
            result = estimate_auc(controls=controls, cases=cases, method="el")
        ax.set(
            xlabel="Hypothesised AUC, δ",
            ylabel=r"Statistic $\gamma\,\ell(\delta)$",
            xlim=(0.4, 1),
            ylim=(0, 8),
        )
        if result.degenerate:
            ax.set_title("No confidence interval: the groups do not overlap")
            return
        grid, statistic, critical = result.likelihood_curve(np.linspace(0.2, 1, 401))
        low, high = result.confidence_interval
        ax.plot(grid, np.minimum(statistic, 100), color=_theme.RANKED, lw=2.5)
        ax.axhline(critical, color=_theme.INK, ls="--", lw=1)
        ax.axvspan(low, high, color=_theme.RANKED, alpha=0.15, lw=0)
        ax.set(yticks=[0, critical, 8], yticklabels=["0", f"{critical:.2f}", "8"])
        ax.set_xlim(min(0.4, low - 0.02), 1)
        ax.set_title(f"{2 * cycles} in each group: the interval is {low:.2f} to {high:.2f}")

    controls = {
        "cycles": slider("Cycles", 10, 10, 80, 10),
        "seed": SeedButton("Another study", seed),
    }
    description = (
        "The scaled log-likelihood ratio. The shaded confidence interval holds the values at which "
        "it is below the dashed critical value."
    )
    return _slide(draw, controls, description)


def explore_coverage(seed: int = 0) -> Explorer:
    """The intervals of 100 small studies, stacked."""

    def draw(ax: Axes, auc: float, seed: int) -> None:
        scenario, design = scenarios.normal(auc, rho=0.9), Design.balanced(2, 10)
        studies = common(scenario, design, design, 100, seed)
        _stack(ax, studies.estimate, Intervals(*studies.interval("el"), auc))

    controls = {
        "auc": slider("True AUC", 0.7, 0.6, 0.98, 0.02),
        "seed": SeedButton("Another 100 studies", seed),
    }
    description = (
        "One confidence interval for each study. Those that miss the true AUC, which is the dashed "
        "line, are coloured."
    )
    return _slide(draw, controls, description)

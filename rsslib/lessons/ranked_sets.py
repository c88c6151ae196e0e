"""Lesson 1: how ranked sets are drawn, and what each rank looks like."""

from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.polynomial.hermite_e import hermegauss
from scipy.special import comb, ndtr

from .. import Design, scenarios
from .._checks import Floats, Integers
from .._planning.rank_variances import SortedPopulation
from ..plots import _theme
from ..teaching import Explorer, SeedButton, slider
from ._exercises.ranked_sets import check_below_median, check_efficiency, check_weighted_mean

__all__ = [
    "check_below_median",
    "check_efficiency",
    "check_weighted_mean",
    "explore_ranks",
    "explore_sets",
]

_SETS = 12  # whole cycles, at every set size on the slider
_STAGES = _DRAW, _RANK, _MEASURE = range(3)
_LARGEST_SET = 8
_TIGHT_LEGEND: dict[str, Any] = {
    "borderaxespad": 0,
    "columnspacing": 0.8,
    "handlelength": 1.4,
    "handletextpad": 0.3,
    "frameon": True,
    "framealpha": 1,
    "edgecolor": "none",
}


def explore_sets(seed: int = 0) -> Explorer:
    """Sets of people from the bundled survey being drawn, ranked and measured, a step at a time."""
    population = scenarios.diabetes("weight", source="bundled").controls
    true_mean = population._all_units()[0].mean()

    def draw(figure: Figure, step: int, set_size: int, seed: int) -> None:
        rng = np.random.default_rng(seed)
        sets = population.draw_sets(Design.balanced(set_size, _SETS // set_size), rng)
        by_cycle = np.arange(_SETS).reshape(set_size, -1).T.ravel()
        kilograms, bmi, ranks = sets.scores[by_cycle], sets.values[by_cycle], sets.ranks[by_cycle]
        current, stage = divmod(step - 1, len(_STAGES))
        if stage == _DRAW:  # the sets come sorted, so undo that
            kilograms[current] = rng.permutation(kilograms[current])
        rows = np.arange(current + (stage == _MEASURE))
        measured = bmi[rows, ranks[rows] - 1]

        left, right = figure.subplots(1, 2)
        _draw_body_weights(left, kilograms[: current + 1], ranks[rows], stage)
        actions = (
            f"draw {set_size} people and weigh them",
            "order them by body weight",
            f"measure rank {ranks[current]}",
        )
        left.set_title(f"Set {current + 1}: {actions[stage]}")

        unseen = np.repeat(rows + 1, set_size)
        right.plot(
            bmi[rows].ravel(), unseen, "o", mfc="none", mec=_theme.GREY, label="Not measured"
        )
        right.plot(measured, rows + 1, "s", color=_theme.RANKED, ms=7, label="Measured")
        right.axvline(true_mean, color=_theme.INK, ls="--", lw=1, label="True mean")
        right.set(xlabel="BMI (kg/m²)", yticks=[], xlim=(bmi.min() - 2, bmi.max() + 2))
        right.locator_params("x", nbins=5)
        so_far = f", with mean BMI {measured.mean():.1f}" if rows.size else ""
        right.set_title(f"{rows.size} measured{so_far}")
        right.legend(loc="upper center", ncols=3, **_TIGHT_LEGEND)
        for ax in (left, right):
            ax.set_ylim(_SETS + 0.6, -0.7)
            cycle_ends = np.arange(0, _SETS, set_size) + 0.5
            ax.hlines(cycle_ends, *ax.get_xlim(), color=_theme.GREY, lw=0.5)

    controls = {
        "step": slider("Step", 22, 1, _SETS * len(_STAGES)),
        "set_size": slider("Set size", 3, 2, 4),
        "seed": SeedButton("Another study", seed),
    }
    description = (
        "Each row is one set, and thin lines divide the cycles. Left: body weights, with a box "
        "around the person who is measured. Right: that person's BMI as a square, and as rings "
        "the BMIs of the others, which a real study never sees."
    )
    return Explorer(draw, controls, description, size=(8.6, 4.2))


def _draw_body_weights(ax: Axes, kilograms: Floats, measured_ranks: Integers, stage: int) -> None:
    """A table of body weights with a row per set, the last row being the set in hand."""
    sets, set_size = kilograms.shape
    for (row, column), kg in np.ndenumerate(kilograms):
        ax.text(column + 1, row + 1, f"{kg:.0f}", ha="center", va="center", in_layout=False)
    rows = np.arange(measured_ranks.size) + 1
    ax.barh(rows, 0.5, 0.8, left=measured_ranks - 0.25, fill=False, ec=_theme.RANKED, lw=1.8)
    ax.axhspan(sets - 0.5, sets + 0.5, color=_theme.GREY, alpha=0.2, lw=0)
    note = ", last row not yet ranked" if stage == _DRAW else ""
    ax.text(0.6, -0.1, f"Body weight (kg){note}", va="center")
    ax.set(xlabel="Rank", xticks=range(1, set_size + 1), xlim=(0.5, set_size + 0.5))
    ax.set(ylabel="Set", yticks=range(1, _SETS + 1, set_size))


def explore_ranks(set_size: int = 3, rho: float = 0.9) -> Explorer:
    """The density of each rank of a normal marker, and the efficiency of the balanced mean."""

    def draw(figure: Figure, set_size: int, rho: float) -> None:
        left, right = figure.subplots(1, 2, width_ratios=[5, 4])
        x = np.linspace(-3.5, 3.5, 141)
        densities = _rank_densities(x, set_size, rho)
        left.fill_between(x, _normal_density(x), color=_theme.GREY, alpha=0.3, label="Population")
        left.plot(x[::5], densities.mean(axis=0)[::5], ".", color=_theme.INK, label="Average")
        left.plot(x, densities[0], color=_theme.GREEN, label="Rank 1")
        left.plot(x, densities[-1], "--", color=_theme.PURPLE, label=f"Rank {set_size}")
        if set_size > 2:
            between = left.plot(x, densities[1:-1].T, color=_theme.GREY, lw=0.9)
            between[0].set_label("Other ranks")
        left.set(xlabel="Marker (standard deviations from the mean)", ylabel="Density")
        left.set(xticks=[-2, 0, 2], yticks=[0, 0.4, 0.8], ylim=(0, 1.25))
        left.set_title("The ranks average to the population")
        left.legend(loc="upper center", ncols=3, **_TIGHT_LEGEND)

        rhos = np.linspace(0, 1, 101)
        for size in sorted({2, 4, _LARGEST_SET} - {set_size}):
            right.plot(rhos, _efficiency(size, rhos), color=_theme.GREY, lw=0.9)
        for size in {2, 4, _LARGEST_SET, set_size}:
            right.text(1.03, float(_efficiency(size, 1.0)), f"m = {size}", va="center")
        right.plot(rhos, _efficiency(set_size, rhos), color=_theme.RANKED, lw=2.5)
        right.plot(rho, _efficiency(set_size, rho), "o", color=_theme.INK)
        right.set(xlabel="Ranking correlation ρ", xticks=[0, 0.5, 1], xlim=(-0.03, 1.25))
        right.set(ylabel="Relative efficiency")
        right.locator_params("y", integer=True, nbins=4)
        right.set_title(f"Relative efficiency {_efficiency(set_size, rho):.2f}")

    controls = {
        "rho": slider("Correlation ρ", float(rho), 0.0, 1.0, 0.05),
        "set_size": slider("Set size m", set_size, 2, _LARGEST_SET),
    }
    description = (
        "Left: the density of a normal marker at each rank. The dots are the average of those "
        "densities, and lie on the population's density, which is shaded. Right: the relative "
        "efficiency of the BRSS mean against the ranking correlation, with a dot at the chosen "
        "setting."
    )
    return Explorer(draw, controls, description)


def _normal_density(x: Floats) -> Floats:
    return np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)


def _rank_densities(x: Floats, set_size: int, rho: float) -> Floats:
    """A row per rank, by Bayes' rule from the chance that a unit of value x takes that rank."""
    noise, mass = hermegauss(60)
    quantile = ndtr(rho * x[:, None] + np.sqrt(1 - rho**2) * noise)
    below, others = np.arange(set_size)[:, None, None], set_size - 1
    chance = comb(others, below) * quantile**below * (1 - quantile) ** (others - below)
    return set_size * _normal_density(x) * (chance @ mass) / mass.sum()


def _efficiency(set_size: int, rho: float | Floats) -> float | Floats:
    # For a normal marker, noise shrinks the mean of every rank by the factor ρ.
    return 1 / (1 - rho**2 * _between_rank_variance(set_size))


@cache
def _between_rank_variance(set_size: int) -> float:
    """The variance of the rank means of a standard normal marker that is ranked perfectly."""
    normal = SortedPopulation(scenarios.normal().controls)
    return float(np.var(normal.by_rank(set_size) @ normal.values))

"""Lesson 9: allocation, wrong guesses, and the cost of ranking."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from .. import plan, scenarios
from .._planning.allocation import even_designs
from .._planning.assumptions import Guess
from .._planning.plan_result import with_alternatives
from ..plots import _theme
from ..teaching import Explorer, menu, slider
from ._exercises.planning import (
    check_dear_cases,
    check_half_width,
    check_hardest_guess,
    check_neyman,
)
from ._simulation_figures import room_for, show_at_least

__all__ = [
    "check_dear_cases",
    "check_half_width",
    "check_hardest_guess",
    "check_neyman",
    "explore_allocation",
    "explore_costs",
    "explore_guesses",
]

_MEASURING_COST = 100


def explore_allocation(
    auc: float = 0.9, rho: float = 0.9, measurements: int = 80, set_size: int = 4
) -> Explorer:
    """The planned counts per rank, and the standard error beside two other designs."""

    def draw(
        figure: Figure, auc: float, rho: float, measurements: int, set_size: int, direction: str
    ) -> None:
        fewest = 6 * set_size
        total = max(measurements, fewest)
        scenario = scenarios.normal(auc, rho, sd_ratio=2)
        chosen = plan(scenario, measurements=total, set_size=set_size, direction=direction)
        left, right = figure.subplots(1, 2, width_ratios=[3, 2])
        ranks = np.arange(1, set_size + 1)
        for design, offset, name, colour, hatch in (
            (chosen.controls, -0.2, "Controls", _theme.CONTROLS, ""),
            (chosen.cases, 0.2, "Cases", _theme.CASES, "//"),
        ):
            label = f"{name}: {design.size}"
            bars = left.bar(
                ranks + offset, design.counts, 0.38, color=colour, hatch=hatch, label=label
            )
            left.bar_label(bars, in_layout=False)
        left.set_ylim(0, room_for(1.25 * left.dataLim.ymax, 50))
        left.legend(loc="upper center", ncols=2, borderaxespad=0)
        left.set(xlabel="Rank (1 is the lowest marker)", ylabel="Measurements", xticks=ranks)
        raised = f", the fewest for sets of {set_size}" if total > measurements else ""
        left.set_title(f"{total} measurements{raised}")

        colours = [_theme.RANKED, _theme.PURPLE, _theme.SIMPLE]
        errors = {
            name: alternative.standard_error
            for name, alternative in with_alternatives(chosen).items()
        }
        bars = right.bar(list(errors), list(errors.values()), 0.6, color=colours)
        right.bar_label(bars, fmt="%.4f", in_layout=False)
        right.set_ylim(0, room_for(1.1 * right.dataLim.ymax, 0.08))
        right.set(xlabel="Design", ylabel="Standard error")
        right.set_title(f"Relative efficiency {chosen.efficiency:.2f}")
        for ax in (left, right):
            ax.locator_params(axis="y", nbins=3)

    controls = {
        "auc": slider("AUC", float(auc), 0.55, 0.95, 0.05),
        "rho": slider("Ranking ρ", float(rho), 0.0, 1.0, 0.1),
        "measurements": slider("Measurements", measurements, 40, 300, 10),
        "set_size": slider("Set size", set_size, 2, 6),
        "direction": menu("Disease means", {"higher values": "higher", "lower values": "lower"}),
    }
    description = (
        "Left: the planned number of measurements of each rank, for controls and for cases. "
        "Right: the standard error of the planned design, of a balanced design and of a simple "
        "random sample of the same total size. The last two have groups of equal size, and the "
        "relative efficiency compares the plan with that simple random sample."
    )
    return Explorer(draw, controls, description)


def explore_guesses(auc: float = 0.9, measurements: int = 80, set_size: int = 4) -> Explorer:
    """How far a plan for a range of ρ falls behind the best design, whatever ρ really is."""
    rhos = np.arange(11) / 10
    truths = [Guess(scenarios.normal(auc, rho, sd_ratio=2)) for rho in rhos]
    planned = partial(plan, measurements=measurements, set_size=set_size)
    least = np.array([planned(truth.scenario).standard_error for truth in truths])
    even = even_designs(measurements, set_size)

    def draw(figure: Figure, low: float, high: float) -> None:
        ends = sorted({round(low, 1), round(high, 1)})
        chosen = planned(truths[0].scenario, rho=ends)
        left, right = figure.subplots(1, 2)
        left.plot(rhos, least, ":", color=_theme.INK, label="Best, had we known ρ", zorder=3)
        for name, designs, colour, style in (
            ("Planned", (chosen.controls, chosen.cases), _theme.RANKED, "o-"),
            ("Balanced", even, _theme.PURPLE, "--"),
        ):
            errors = np.sqrt([truth.variance(*designs) for truth in truths])
            left.plot(rhos, errors, style, color=colour, ms=4, label=name)
            right.plot(rhos, 100 * (errors / least - 1), style, color=colour, ms=4)
        for ax in (left, right):
            ax.axvspan(ends[0] - 0.01, ends[-1] + 0.01, color=_theme.GREY, alpha=0.2, lw=0)
            ax.set(xlabel="True ρ", xlim=(-0.05, 1.05))
            ax.locator_params(nbins=5)
        left.set(ylabel="Standard error", ylim=(0, room_for(left.dataLim.ymax, 1.6 * least.max())))
        left.set_title(f"Planned for ρ = {' to '.join(f'{end:g}' for end in ends)}")
        left.legend(loc="lower left")
        right.set(ylabel="Excess over the best (%)")
        show_at_least(right, y=(-2, 50))
        right.set_title(f"Cases per rank: {', '.join(map(str, chosen.cases.counts))}")

    controls = {
        "low": slider("Lowest ρ", 0.9, 0.0, 1.0, 0.1),
        "high": slider("Highest ρ", 0.9, 0.0, 1.0, 0.1),
    }
    description = (
        "Left: the standard error of the planned and the balanced design against the true ρ, "
        "with the best possible (dotted). Right: the percentage by which each exceeds the best. "
        "The grey band marks the values of ρ that were planned for."
    )
    return Explorer(draw, controls, description)


def explore_costs(
    auc: float = 0.9,
    rho: float = 0.9,
    width: float = 0.1,
    *,
    ranking_cost: int = 6,
    recruiting_cost: int = 0,
) -> Explorer:
    """What an interval of one width costs at each set size, a measurement costing 100."""

    def draw(figure: Figure, control: int, case: int, ranking_cost: int, rho: float) -> None:
        chosen = plan(
            scenarios.normal(auc, rho, sd_ratio=2),
            width=width,
            measuring_cost=_MEASURING_COST,
            ranking_cost=ranking_cost,
            recruiting_cost=(control, case),
        )
        sizes, plans = zip(*chosen._by_set_size.items(), strict=True)
        measuring = np.array([_MEASURING_COST * each.measurements for each in plans])
        costs, ax = np.array([each.cost for each in plans]), figure.subplots()
        ax.bar(sizes, measuring, 0.6, color=_theme.GREY, label="Measuring")
        label = "Recruiting and ranking"
        ax.bar(
            sizes, costs - measuring, 0.6, measuring, color=_theme.BROWN, hatch="//", label=label
        )
        ax.annotate("cheapest\n▼", (chosen.set_size, chosen.cost), ha="center", va="bottom")
        ax.set(xlabel="Set size (1 is a simple random sample)", ylabel="Cost of the study")
        ax.set(xticks=sizes, ylim=(0, room_for(1.3 * costs.max(), 3000)))
        ax.locator_params(axis="y", nbins=4)
        ax.legend(loc="upper center", ncols=2)
        ax.set_title(
            f"± {width / 2:g} costs {chosen.cost:,.0f} at set size {chosen.set_size}, measuring "
            f"{chosen.controls.size} controls and {chosen.cases.size} cases"
        )

    controls = {
        "control": slider("Finding a control", recruiting_cost, 0, 200, 5),
        "case": slider("Finding a case", recruiting_cost, 0, 200, 5),
        "ranking_cost": slider("Ranking cost", ranking_cost, 0, 60, 2),
        "rho": slider("Ranking ρ", float(rho), 0.0, 1.0, 0.1),
    }
    description = (
        "The cost of reaching one interval width at each set size, split into measuring, at "
        f"{_MEASURING_COST} a unit, and recruiting and ranking. A pointer marks the cheapest."
    )
    return Explorer(draw, controls, description, size=(8.6, 3.2))

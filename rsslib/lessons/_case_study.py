"""What the two case studies share: the cohort's marker, the study repeated, and its results."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import Design, plots
from .._checks import Floats
from ..plots import _theme
from ..scenarios import Scenario
from ..teaching import Explorer, Picture, menu, slider
from ._intervals import common, el_intervals

_STUDIES = 1000


def draw_groups(ax: Axes, marker: pd.Series, is_case: pd.Series, bins: Floats, label: str) -> None:
    """The marker's histogram in controls and in cases, each as percentages of its own group."""
    controls, cases = (
        100 * np.histogram(marker[rows], bins)[0] / rows.sum() for rows in (~is_case, is_case)
    )
    ax.stairs(controls, bins, fill=True, color=_theme.CONTROLS, alpha=0.4, label="Controls")
    ax.stairs(cases, bins, color=_theme.CASES, lw=2, label="Cases")
    ax.set(xlabel=label, ylabel="Percentage of the group")
    ax.legend(loc="upper right")


def show_results(results: pd.DataFrame) -> Picture:
    """Average length and coverage against size, from `simulate_grid`, with a row per scenario."""
    scenarios = results.groupby("scenario", sort=False)

    def draw(figure: Figure) -> None:
        grid = figure.subplots(scenarios.ngroups, 2, sharex=True, sharey="col", squeeze=False)
        for (left, right), (name, rows) in zip(grid, scenarios, strict=True):
            plots.simulation(rows, y="mean_length", ax=left).set_title(name)
            plots.simulation(rows, y="coverage", ax=right).legend().remove()
        right.set_ylim(min(0.9, results["coverage"].min() - 0.01), 1)
        for ax in grid[:-1].flat:  # it would crowd the title below
            ax.set_xlabel("")

    description = (
        "The average length (left) and the coverage probability (right) of 95% confidence "
        "intervals against the number of measurements, with a line for each set size. The grey "
        "band around 0.95 and the bars reach two Monte Carlo standard errors either side."
    )
    return Picture(draw, description, (8.6, 0.7 + 2.6 * scenarios.ngroups))


def _draw_ranks(ax: Axes, scenario: Scenario, set_size: int, seed: int) -> None:
    design, ranks = Design.balanced(set_size, 10), np.arange(1, set_size + 1)
    studies = common(scenario, design, design, 200, seed)  # 2,000 of each rank
    for name, values, offset, colour, marker in (
        ("Controls", studies.controls, -0.14, _theme.CONTROLS, "o"),
        ("Cases", studies.cases, 0.14, _theme.CASES, "^"),
    ):
        by_rank = values.reshape(-1, set_size, 10)
        low, median, high = np.quantile(by_rank, [0.25, 0.5, 0.75], axis=(0, 2))
        ax.vlines(ranks + offset, low, high, color=colour, lw=2.5)
        ax.plot(ranks + offset, median, marker, color=colour, ms=7, label=name)
    ax.set(xlabel="Rank in its set", xticks=ranks, xlim=(0.5, set_size + 0.5))
    ax.legend(loc="upper left", ncols=2, handletextpad=0, columnspacing=0.8, borderaxespad=0)


def _draw_lengths(ax: Axes, scenario: Scenario, design: Design, replicates: int, seed: int) -> None:
    designs = {"BRSS": design, "SRS": Design.simple(design.size)}
    found = {name: el_intervals(scenario, d, replicates, seed) for name, d in designs.items()}
    lengths = [each.lengths for each in found.values()]
    bins = np.arange(0, np.concatenate(lengths).max() + 0.004, 0.004)
    heights = [np.histogram(each, bins)[0] for each in lengths]
    labels = [
        f"{name}: average length {each.mean_length:.3f}, coverage {each.covered.mean():.3f}"
        for name, each in found.items()
    ]
    ax.stairs(heights[0], bins, color=_theme.RANKED, lw=2, zorder=3, label=labels[0])
    ax.stairs(heights[1], bins, fill=True, color=_theme.SIMPLE, alpha=0.45, label=labels[1])
    if lost := 2 * replicates - sum(map(len, lengths)):
        ax.plot([], [], " ", label=f"{lost} with no overlap, so no interval: counted as missed")
    ax.set(
        xlabel="Length of the 95% confidence interval",
        ylabel="Number of studies",
        xlim=(0.04, 0.38),
        ylim=(0, 1.45 * np.max(heights)),
        yticks=[],
    )
    ax.locator_params(nbins=5)
    ax.legend(loc="upper left", borderaxespad=0.1, handlelength=1.2)


def study_explorer(
    rankers: Mapping[str, Scenario],
    label: str,
    limits: tuple[float, float],
    size: int,
    set_size: int,
    seed: int,
) -> Explorer:
    """The scenarios come ready made, so that no redraw reads a cohort."""

    def draw(figure: Figure, ranker: str, size: int, set_size: int, replicates: int) -> None:
        scenario, design = rankers[ranker], Design.balanced(set_size, max(2, size // set_size))
        left, right = figure.subplots(1, 2, width_ratios=[3, 4])
        _draw_ranks(left, scenario, set_size, seed)
        # Fixed limits, so that a poor concomitant looks flat beside a good one.
        left.set(ylabel=label, ylim=limits, title=f"Ranked by {ranker}")
        left.locator_params(axis="y", nbins=5)
        _draw_lengths(right, scenario, design, replicates, seed)
        right.set_title(f"{design.size} measured of {design.screened} ranked in each group")

    controls = {
        "ranker": menu("Ranked by", list(rankers)),
        "size": slider("Measurements", size, 20, 160, 10),
        "set_size": slider("Set size", set_size, 2, 8),
    }
    description = (
        "Left: the median and the interquartile range of the marker at each rank, in controls and "
        f"in cases. Right: the lengths of the confidence intervals from {_STUDIES:,} BRSS studies "
        "(outline) and from as many SRS studies of the same size (grey). The number of "
        "measurements is rounded down to whole cycles."
    )
    return Explorer(draw, controls, description, replicates=_STUDIES)

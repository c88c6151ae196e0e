"""Coverage and length of several designs in one scenario."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from .._simulation.grid import simulate_grid
from .._simulation.settings import design_settings, experiment_for
from ..plots import _theme
from ..teaching import Picture
from . import _blocks as blocks

_RESULTS = ["controls", "cases", "method", "true_auc", "coverage", "coverage_se", "mean_length"]
_RESULTS += ["mean_length_se", "sd_length", "bias", "bias_se", "rmse", "degenerate"]


class Simulation:
    """A simulation's report, section by section.

    Parameters
    ----------
    designs : sequence
        Each is a list of counts for both groups, or a dict with `controls` and `cases`.
    seed : int, optional
        The seed of the whole simulation.
    **setting
        The other keys of a grid for `simulate_grid`. Those that are None keep their defaults.

    Attributes
    ----------
    table : DataFrame
        What `simulate_grid` returned.
    """

    def __init__(self, designs: Sequence[Any], seed: int = 0, **setting: Any) -> None:
        settings = design_settings(designs, setting)
        self._experiment = experiment_for(settings[0], {})
        self.table = simulate_grid(settings, rng=seed, progress=False)
        self._labels = [
            f"{row.controls} in each group"
            if row.controls == row.cases
            else f"{row.controls} and {row.cases}"
            for row in self.table.itertuples()
        ]

    def show_scenario(self) -> None:
        """What was sampled, and how often."""
        display(self._experiment.scenario)
        sampling = self._experiment.sampling
        handling = "are redrawn" if sampling.redraw else "count as misses"
        blocks.paragraph(
            f"Each design was run {sampling.replicates:,} times, at a confidence level of "
            f"{sampling.options.confidence_level:g}. Samples with no interval {handling}."
        )

    def show_table(self) -> None:
        """The numbers, with their Monte Carlo standard errors."""
        table = self.table

        def with_error(column: str, digits: int) -> list[str]:
            pairs = zip(table[column], table[f"{column}_se"], strict=True)
            return [
                "none" if np.isnan(x) else f"{x:.{digits}f} ± {se:.{digits}f}" for x, se in pairs
            ]

        shown = {
            "Controls": table.controls,
            "Cases": table.cases,
            "Method": table.method.replace(_theme.METHOD_LABELS),
            "Coverage": with_error("coverage", 3),
            "Mean length": with_error("mean_length", 4),
            "Bias": with_error("bias", 4),
            "Degenerate": table.degenerate.map("{:.1%}".format),
        }
        blocks.table(pd.DataFrame(shown))
        blocks.record(table[_RESULTS].to_dict("records"))

    def show_figure(self) -> None:
        """Coverage and length, a row per design."""
        methods, level = (
            self._experiment.methods,
            self._experiment.sampling.options.confidence_level,
        )
        labels = self._labels[:: len(methods)]

        def draw(figure: Figure) -> None:
            left, right = figure.subplots(1, 2, sharey=True)
            margin = 1.96 * np.sqrt(level * (1 - level) / self._experiment.sampling.replicates)
            left.axvspan(level - margin, level + margin, color=_theme.GREY, alpha=0.25, lw=0)
            left.axvline(level, color=_theme.INK, lw=0.8)
            for number, (method, marker) in enumerate(zip(methods, cycle("osD^v"), strict=False)):
                own = self.table[self.table.method == method]
                rows = np.arange(len(own)) + 0.17 * (number - (len(methods) - 1) / 2)
                colour, name = (
                    _theme.METHOD_COLOURS.get(method),
                    _theme.METHOD_LABELS.get(method, method),
                )
                left.plot(own.coverage, rows, marker, color=colour, label=name)
                right.plot(own.mean_length, rows, marker, color=colour)
            left.set_yticks(range(len(labels)), labels)
            left.set(xlabel="Coverage", ylabel="Counts per rank", ylim=(len(labels) - 0.5, -0.5))
            right.set(xlabel="Mean length")
            figure.legend(loc="outside upper center", ncols=len(methods))

        description = (
            "Coverage and mean length for each design and method. The grey band holds 95% of "
            "the coverages that an exact method would show in this many runs."
        )
        display(Picture(draw, description, size=(8.6, min(1.6 + 0.55 * len(labels), 40))))

"""Lesson 8: GFR as a marker of kidney disease, where low values indicate disease."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from .. import datasets, scenarios
from ..plots import _theme
from ..teaching import Explorer, Picture
from ._case_study import draw_groups, show_results, study_explorer
from ._exercises.kidney import (
    check_built_in_auc,
    check_chosen_direction,
    check_confounded_auc,
    check_other_direction,
)

__all__ = [
    "check_built_in_auc",
    "check_chosen_direction",
    "check_confounded_auc",
    "check_other_direction",
    "explore_study",
    "show_cohort",
    "show_results",
]

_GFR, _LOW_GFR = "GFR (mL/min/1.73 m²)", 60


def show_cohort(people: pd.DataFrame) -> Picture:
    """GFR in both groups of `rsslib.datasets.kidney`."""

    def draw(figure: Figure) -> None:
        ax = figure.subplots()
        draw_groups(ax, people["gfr"], people["kidney_disease"], np.arange(0.0, 161, 5), _GFR)
        ax.axvline(_LOW_GFR, color=_theme.INK, ls="--", lw=1)

    description = (
        "Histograms of GFR in controls (filled) and cases (outline). The controls end abruptly at "
        "the dashed line, a GFR of 60. The cases lie on both sides of it."
    )
    return Picture(draw, description, (8.6, 3.2))


def explore_study(
    source: str = "auto", size: int = 40, set_size: int = 4, seed: int = 0
) -> Explorer:
    """Ranking by age, beside random and perfect ranking. GFR is as recorded."""
    # Ties are broken at random, so a constant column ranks by chance alone.
    people = datasets.kidney(source).assign(constant=0.0)
    rankers = {
        name: scenarios.from_dataframe(
            people,
            value="gfr",
            group="kidney_disease",
            case_label=True,
            ranker=column,
            ranker_trend=trend,
            direction="lower",
        )
        for name, column, trend in (
            ("age, oldest first", "age", "falls"),
            ("chance", "constant", "rises"),
            ("GFR itself", "gfr", "rises"),
        )
    }
    return study_explorer(rankers, _GFR, (5, 145), size, set_size, seed)

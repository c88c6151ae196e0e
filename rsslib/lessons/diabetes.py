"""Lesson 7: BMI as a marker of diabetes, with a good concomitant variable and a poor one."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from .. import plots, scenarios
from ..teaching import Explorer, Picture
from ._case_study import draw_groups, show_results, study_explorer
from ._exercises.diabetes import check_break_even, check_equivalent_size, check_other_population

__all__ = [
    "check_break_even",
    "check_equivalent_size",
    "check_other_population",
    "explore_study",
    "show_cohort",
    "show_results",
]

_BMI = "BMI (kg/m²)"


def show_cohort(people: pd.DataFrame) -> Picture:
    """BMI in both groups of `rsslib.datasets.diabetes`, and the whole cohort's ROC curve."""
    bmi, is_case = people["bmi"], people["diabetes"]

    def draw(figure: Figure) -> None:
        left, right = figure.subplots(1, 2, width_ratios=[3, 2])
        draw_groups(left, bmi, is_case, np.arange(12.0, 66, 2), _BMI)
        plots.roc(controls=bmi[~is_case], cases=bmi[is_case], ax=right)

    description = (
        "Left: histograms of BMI up to 64 in controls (filled) and cases (outline). The cases "
        "lie further right, with much overlap. Right: the ROC curve of the whole cohort, which "
        "bows above the diagonal."
    )
    return Picture(draw, description)


def explore_study(
    source: str = "auto", size: int = 40, set_size: int = 4, seed: int = 0
) -> Explorer:
    """What ranking by body weight or by HDL does to the ranks and to the interval's length."""
    rankers = {
        "body weight": scenarios.diabetes("weight", source),
        "−HDL": scenarios.diabetes("hdl", source),
    }
    return study_explorer(rankers, _BMI, (13, 52), size, set_size, seed)

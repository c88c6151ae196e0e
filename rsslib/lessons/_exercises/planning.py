"""The checks of lesson 9's exercises."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ... import Plan, plan, scenarios
from ...teaching import exercise, is_close


@cache
def _planned(**goal: Any) -> Plan:
    return plan(scenarios.normal(0.8, 0.7, sd_ratio=2), set_size=3, **goal)


@exercise
def check_neyman(answer: Callable[[Any, int], Any]) -> str | None:
    """Counts in proportion to the standard deviations, not rounded."""
    for sds, total in ((np.array([0.1, 0.25]), 40), (np.array([0.2, 0.15, 0.1, 0.5]), 73)):
        counts, proportions = answer(sds.copy(), total), sds / sds.sum()
        if is_close(counts, total * proportions):
            continue
        if any(
            is_close(counts, whole(total * proportions)) for whole in (np.round, np.floor, np.ceil)
        ):
            return "The proportions are right, but those are whole numbers. Do not round."
        if is_close(counts, total * sds**2 / (sds**2).sum()):
            return "Those follow the variances. The counts follow the standard deviations."
        if is_close(counts, proportions):
            return "Those are the proportions, which sum to 1. The counts must sum to the total."
        return "Return one count per standard deviation, in proportion to it, summing to the total."
    return None


@exercise
def check_half_width(answer: int) -> str | None:
    """Measurements for ± 0.05: AUC 0.8, ρ 0.7, SD ratio 2, sets of 3."""
    answer = getattr(answer, "measurements", answer)  # the plan itself will do
    chosen, narrow = _planned(half_width=0.05), _planned(width=0.05)
    for value, hint in (
        (chosen.measurements, None),
        (narrow.measurements, "That gives a whole width of 0.05, or ± 0.025: more than was asked."),
        (chosen.screened, "That is the number to screen. How many of them are measured?"),
    ):
        if is_close(answer, value):
            return hint
    return "State the scenario's rho and sd_ratio, and the plan's half_width and set_size."


@exercise
def check_hardest_guess(answer: tuple[float, float]) -> str | None:
    """Which of AUC 0.8 or 0.9, with ρ 0.5 or 0.9, decides the size of a study."""
    for pair, hint in (
        ((0.8, 0.5), None),
        ((0.5, 0.8), "Those are the right numbers. Put the AUC first."),
        ((0.9, 0.5), "ρ is right. At which AUC do the placement values vary more?"),
        ((0.8, 0.9), "The AUC is right. Which ρ leaves more variance within a rank?"),
        ((0.9, 0.9), "That is the easiest guess. The study must be large enough for the hardest."),
    ):
        if is_close(answer, pair):
            return hint
    return "Which guess gives the largest standard error? Answer with a pair, (auc, rho)."


@exercise
def check_dear_cases(answer: float) -> str | None:
    """Controls for each case, when a case costs 9 times as much and the groups vary alike."""
    for value, hint in (
        (3, None),
        (
            9,
            "That spends the same on both groups. The counts vary with the square root of cost.",
        ),
        (1, "That is best when the costs are equal. Here controls are cheaper, so measure more."),
        (1 / 3, "That is the number of cases for each control. Take its reciprocal."),
    ):
        if is_close(answer, value, 0.01):
            return hint
    return "Each count is in proportion to σ / √cost. Divide the controls' by the cases'."

"""Judging a reader's own coverage study against `simulate`."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ... import CoverageWarning, DegenerateSampleWarning, simulate
from ...scenarios._scenario import Scenario
from ...teaching import is_close

Study = Callable[..., tuple[float, float, float]]

# A correct study is random too. Four standard errors make it very unlikely to be refused.
_STANDARD_ERRORS, _REFERENCE_REPLICATES = 4, 1000


def fault_in_study(
    study: Study,
    arguments: tuple[Any, ...],
    scenario: Scenario,
    controls: list[int],
    cases: list[int],
    length_hint: str,
) -> str | None:
    """A hint, unless `study` agrees with `simulate` to within the Monte Carlo error of both.

    The last two of its `arguments` are the confidence level and the number of replicates.
    """
    level, replicates = arguments[-2:]
    with warnings.catch_warnings():
        for category in (CoverageWarning, DegenerateSampleWarning):
            warnings.simplefilter("ignore", category)
        given = study(*arguments)
    is_close(given, np.zeros(3))  # raises if it is unanswered, or is not made of numbers
    if np.shape(given) != (3,):
        return "Return three numbers: the coverage, its standard error and the average length."
    coverage, error, length = map(float, given)

    expected = simulate(
        scenario,
        controls=controls,
        cases=cases,
        confidence_level=level,
        replicates=_REFERENCE_REPLICATES,
        rng=0,
    ).loc["el"]
    margin = _STANDARD_ERRORS * np.sqrt(1 + _REFERENCE_REPLICATES / replicates)
    setting = f"With an AUC of {scenario.auc:g}, controls {controls}, cases {cases}, level {level}"

    def differs(name: str, value: float, column: str) -> str | None:
        if abs(value - expected[column]) <= margin * expected[f"{column}_se"]:
            return None
        return (
            f"{setting} and {replicates} replicates, your {name} is {value:.3g} and rss.simulate "
            f"gives {expected[column]:.3g}. Monte Carlo error does not explain the difference."
        )

    if gap := differs("coverage", coverage, "coverage"):
        if expected["degenerate"]:
            return f'{gap} With method="el", some samples have no interval. Count them as misses.'
        return f"{gap} Check the samples and their ranks, the level, and both ends of the interval."
    if not is_close(error, np.sqrt(coverage * (1 - coverage) / replicates), 0.001):
        return "The standard error of a coverage θ from R replicates is √(θ(1 − θ)/R)."
    if np.isnan(length):
        return "A sample with no interval has no length, so leave it out. Try np.nanmean."
    if gap := differs("average length", length, "mean_length"):
        if expected["degenerate"]:
            return f"{gap} Average the lengths of all the intervals that exist, and only those."
        return f"{gap} {length_hint}"
    return None

"""The checks of the closing project. Each judges a step by the reader's own earlier steps."""

import os
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import (
    AUCResult,
    Estimate,
    Plan,
    ROCCurve,
    Study,
    auc,
    compare,
    plan,
    quantile,
    roc,
    scenarios,
)
from ..._text.notices import quietly
from ...teaching import exercise, is_close
from .._clinic import DIRECTIONS, FAILED, Clinic, as_sheet

MEASURING, RECRUITING = 120, (2, 6)
AUCS, RHOS = (0.8, 0.9), (0.7, 0.9)
SPECIFICITY, PREVALENCE = 0.9, 0.05
NEAR_ENOUGH = 1.03  # times the best plan's standard error


@cache
def _best_plan(budget: float) -> Plan:
    costs: dict[str, Any] = {"measuring_cost": MEASURING, "recruiting_cost": RECRUITING}
    return plan(scenarios.normal(), auc=AUCS, rho=RHOS, direction="lower", budget=budget, **costs)


@quietly()
def _result(clinic: Clinic, marker: str) -> AUCResult:
    return auc(**clinic._samples(marker), direction=DIRECTIONS[marker])


@quietly()
def _curve(clinic: Clinic) -> ROCCurve:
    return roc(**clinic._samples("Enzyme"), direction="lower")


def _allowed(curve: ROCCurve) -> NDArray[np.bool_]:
    return curve.false_positive_rate <= 1 - SPECIFICITY + 1e-9


@exercise
def check_plan(answer: Plan, budget: float) -> str | None:
    """Any plan within the budget whose worst standard error is nearly the least possible."""
    if not isinstance(answer, Plan):
        return "Give what rss.plan returns."
    if answer.scenario.direction != "lower":
        return "That plan takes high values to point to disease. Which way does the enzyme go?"
    screened = np.array([answer.controls.screened, answer.cases.screened])
    cost = MEASURING * answer.measurements + screened @ RECRUITING
    if cost > budget:
        return (
            f"That costs {cost:,.0f} with everyone in its sets recruited. You have {budget:,.0f}."
        )
    best = _best_plan(budget)
    hardest = max(best._guesses, key=lambda guess: guess.variance(answer.controls, answer.cases))
    excess = np.sqrt(hardest.variance(answer.controls, answer.cases)) / best.standard_error
    if excess <= NEAR_ENOUGH:
        return None
    if cost * (excess / NEAR_ENOUGH) ** 2 <= budget:
        return f"That leaves {budget - cost:,.0f} unspent, which would buy a shorter interval."
    return (
        f"With {hardest.label}, its interval is {excess - 1:.0%} longer than the money can buy. "
        "Let the planner choose the set size and the counts, for all the guesses."
    )


@exercise
def check_sheet(answer: Any, planned: Plan) -> str | None:
    """A field sheet that follows the plan, with the right trend and direction."""
    sheet = as_sheet(answer)
    for group, design in (("control", planned.controls), ("case", planned.cases)):
        counts = np.bincount(sheet["rank"][sheet["group"] == group])[1:].tolist()
        if counts != list(design.counts):
            return f"The sheet has {counts} {group}s per rank, and the plan {list(design.counts)}."
    if set(sheet["ranker_trend"]) != {"falls"}:
        return "Rank 1 must be judged to have the least enzyme. What does age do as it rises?"
    if set(sheet["direction"]) != {"lower"}:
        return (
            "These are the right people, but the sheet should also record the enzyme's direction."
        )
    return None


@exercise
@quietly()
def check_studies(answer: Mapping[str, Study], clinic: Clinic) -> str | None:
    """Both markers, with one value for each person who has both."""
    studies = {}
    if isinstance(answer, Mapping):
        studies = {str(name).casefold(): study for name, study in answer.items()}
    for marker in DIRECTIONS:
        study = studies.get(marker.casefold())
        if not isinstance(study, Study):
            return 'Give what rss.read_markers returns for the markers "Enzyme" and "Protein".'
        read, right = (study.controls, study.cases), clinic._samples(marker)
        if any(float(FAILED) in sample.values for sample in read):
            return f"{FAILED} was read as a value of the {marker.lower()}. It means a failed tube."
        if study.case_label == "control":
            return "The controls were read as cases, and the cases as controls."
        size, people = sum(map(len, read)), sum(map(len, right.values()))
        if size >= 2 * people:
            return f"That counts {size} people, and {people} have results. Each was run twice."
        if size != people:
            return f"That has {size} people for the {marker.lower()}; {people} have both results."
        if (study.controls.design, study.cases.design) != tuple(
            right[group].design for group in ("controls", "cases")
        ):
            return "The counts per rank differ from those measured. Which column holds the rank?"
        found = auc(controls=study.controls, cases=study.cases, direction=DIRECTIONS[marker])
        if abs(found.estimate - _result(clinic, marker).estimate) > 0.002:
            return f"The people are right, but not the {marker.lower()}'s values. Use both runs."
    return None


@exercise
@quietly()
def check_comparison(answer: Estimate, clinic: Clinic) -> str | None:
    """The paired difference of the two AUCs, in either order."""
    if not isinstance(answer, Estimate) or not hasattr(answer, "paired"):
        return "Give what rss.compare returns, so that the difference comes with its interval."
    if not answer.paired:
        return "Both markers were measured on the same people, so the two AUCs are not independent."
    enzyme, protein = (_result(clinic, marker) for marker in DIRECTIONS)
    size = abs(answer.estimate)
    if is_close(size, abs(compare(enzyme, protein, paired=True).estimate), 0.003):
        return None
    if is_close(size, abs(1 - enzyme.estimate - protein.estimate), 0.003):
        return "Both markers were given one direction. They move opposite ways in disease."
    return "Compare the AUCs of step 3's two studies, each in its own direction."


@exercise
@quietly()
def check_cutoff(answer: float, clinic: Clinic) -> str | None:
    """The most sensitive cut-off with the specificity asked for, or the controls' quantile."""
    if hasattr(answer, "cutoff"):  # as from curve.at
        return "Hand in just the number, which is its .cutoff."
    is_close(answer, 0)  # refuses what is no number
    cutoff, curve, controls = float(answer), _curve(clinic), clinic._samples("Enzyme")["controls"]
    allowed = _allowed(curve)
    most = curve.true_positive_rate[allowed].max()
    lowest = curve.cutoffs[np.argmax(curve.true_positive_rate >= most)]
    highest = max(curve.cutoffs[~allowed][0], quantile(controls, 1 - SPECIFICITY).estimate)
    if lowest - 0.05 <= cutoff <= highest + 0.05:  # to one decimal
        return None
    specificity = controls.weights @ (controls.values > cutoff)
    if is_close(cutoff, quantile(controls, SPECIFICITY).estimate, 0.05):
        return "That has nine controls in ten below it, but low values are the positive ones."
    advice = (
        "A higher cut-off is more sensitive"
        if cutoff < lowest
        else "That gives too many false positives"
    )
    return f"With the design's weights, its specificity is {specificity:.3f}. {advice}."


@exercise
@quietly()
def check_predictive_value(answer: float, cutoff: float, clinic: Clinic) -> str | None:
    """The chance of disease after a positive result, at the reader's own cut-off."""
    curve, cases = _curve(clinic), len(clinic._samples("Enzyme")["cases"])
    in_study = cases / (cases + len(clinic._samples("Enzyme")["controls"]))
    answer = getattr(answer, "positive_predictive_value", None) or answer
    point, mistaken = (curve.at(cutoff, prevalence=each) for each in (PREVALENCE, in_study))
    for figure, hint in (
        (point.positive_predictive_value, None),
        (
            point.sensitivity,
            "That is the sensitivity: the probability of a positive, given disease.",
        ),
        (
            point.negative_predictive_value,
            "That is the probability of no disease after a negative.",
        ),
        (
            mistaken.positive_predictive_value,
            "That uses the study's proportion of cases, which you chose.",
        ),
    ):
        if figure and is_close(getattr(answer, "estimate", answer), figure.estimate, 0.005):
            return hint
    return "Use Bayes' rule, with the sensitivity, the specificity and the letter's prevalence."


@exercise
def check_report(answer: str | os.PathLike[str], clinic: Clinic) -> str | None:
    """A page in the clinic's folder that has both markers' AUCs, and what a positive means."""
    path = clinic.folder / answer
    if not path.is_file():
        return f"clinic.folder has no file {path.name!r}. Run the command in that folder."
    page = path.read_text(encoding="utf-8", errors="replace")
    for marker in DIRECTIONS:
        estimate = _result(clinic, marker).estimate
        if f"{estimate:.3f}" not in page:
            return (
                f"The page lacks the {marker.lower()}'s AUC, {estimate:.3f}. Give the command both "
                "markers, both directions and all of step 3's options."
            )
    if "Positive predictive value" not in page:
        return "The page does not say what a positive means. Give the command the prevalence."
    curve = _curve(clinic)
    sensitivity = curve.true_positive_rate[_allowed(curve)].max()
    if f"{sensitivity:.3f}" not in page:
        return "The page lacks step 5's cut-off. Give the command the specificity asked for."
    return None

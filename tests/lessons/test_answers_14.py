import gc
import re
from contextlib import nullcontext

import pandas as pd
import pytest

import rsslib as rss
from rsslib.lessons import project as lesson

from .. import course
from .answers import Answers, Without, judged

BUDGET, MARKERS = 24_000, ["Enzyme", "Protein"]
CLINIC = lesson.Clinic(1)


def planned(sd_ratio=None, **changes):
    terms = {"auc": [0.8, 0.9], "rho": [0.7, 0.9], "direction": "lower", "budget": BUDGET}
    costs = {"measuring_cost": 120, "recruiting_cost": (2, 6), "set_size": 4}
    return rss.plan(rss.scenarios.normal(sd_ratio=sd_ratio), **terms | costs | changes)


PLAN = planned()
COUNTS = {"controls": PLAN.controls.counts, "cases": PLAN.cases.counts}  # they keep no direction


def selected(**changes):
    columns = {"id_column": "patient", "group_column": "diagnosis", "ranker_column": "age"}
    terms = {"controls": PLAN.controls, "cases": PLAN.cases, "case_label": "ill", "rng": 0}
    aim = {"ranker_trend": "falls", "direction": "lower"}
    return rss.select(CLINIC.candidates, **columns | terms | aim | changes)


SHEET = selected(output=CLINIC.folder / "sheet.xlsx")
LAB = CLINIC.measure(SHEET)
# The file as a reader who prefers pandas would tidy it.
RUNS = pd.read_csv(LAB, sep=";", skiprows=3, dtype=str).query("Group != 'standard'")
RUNS[MARKERS] = RUNS[MARKERS].replace({"<1,00": "0,5", ",": "."}, regex=True).astype(float)
PEOPLE = RUNS.groupby(["Sample", "Group", "Set position"], as_index=False)[MARKERS].mean().round(3)
COMPLETE = PEOPLE[(PEOPLE[MARKERS] > 0).all(axis=1)]


def read(source=LAB, **changes):
    labels = {"rank_column": "Set position", "control_label": "control", "case_label": "case"}
    tidying = {"missing": -99, "drop_missing": True, "id_column": "Sample", "repeats": "median"}
    with pytest.warns() if changes.keys() & {"missing", "id_column"} else nullcontext():
        return rss.read_markers(source, MARKERS, as_is=True, **labels | tidying | changes)


def result(marker, direction, method="auto"):
    study = read()[marker]
    return rss.auc(controls=study.controls, cases=study.cases, direction=direction, method=method)


ENZYME, PROTEIN = result("Enzyme", "lower"), result("Protein", "higher")
X, Y = read()["Enzyme"].controls, read()["Enzyme"].cases
CURVE = rss.roc(controls=X, cases=Y, direction="lower")
CUTOFF = CURVE.cutoffs[CURVE.false_positive_rate <= 0.1][-1]
POINT = CURVE.at(CUTOFF, prevalence=0.05)
CAUGHT, ALARMS = 0.05 * POINT.sensitivity.estimate, 0.95 * (1 - POINT.specificity.estimate)


def page(name, *results, words="Positive predictive value"):
    figures = [f"{each.estimate:.3f}" for each in results]
    (CLINIC.folder / name).write_text(" ".join([words, *figures]))
    return name


ANSWERS = {
    lesson.check_plan: Answers(
        right=[PLAN, planned(set_size=6), planned(auc=0.8, rho=0.7)],
        wrong=[
            (planned(direction="higher"), "Which way"),
            (planned(recruiting_cost=0), "That costs"),
            (planned(budget=BUDGET / 2), "unspent"),
            (planned(set_size=1), "longer", Without("unspent")),
            (planned(auc=0.95, rho=1), "longer"),
            (planned(sd_ratio=1), "SD ratio 2"),
            (planned(sd_ratio=2), "SD ratio 1"),
            (PLAN.measurements, "rss.plan"),
        ],
        arguments=(BUDGET,),
    ),
    lesson.check_sheet: Answers(
        right=[SHEET, selected(direction=None), CLINIC.folder / "sheet.xlsx"],
        wrong=[
            (selected(ranker_trend="rises"), "What does age do"),
            (selected(**COUNTS, direction=None), "direction", Without("age")),
            (selected(controls=[10] * 4), "controls per rank"),
            (CLINIC.candidates, "no field sheet"),
            ("sheet.xlsx", "whole path"),
        ],
        arguments=(PLAN,),
    ),
    lesson.check_studies: Answers(
        right=[read(), read(COMPLETE)],
        wrong=[
            (read(PEOPLE, missing=()), "failed tube"),
            (read(id_column=None, repeats=None), "run twice"),
            (read(control_label="case", case_label="control"), "read as cases"),
            (read(COMPLETE[1:]), "have both results", Without("twice")),
            (read(COMPLETE.drop(columns="Set position"), simple=True), "counts per rank"),
            (read(COMPLETE.assign(Enzyme=COMPLETE["Protein"])), "not the enzyme's values"),
            (read()["Enzyme"], "read_markers"),
        ],
        arguments=(CLINIC,),
    ),
    lesson.check_comparison: Answers(
        right=[
            rss.compare(ENZYME, PROTEIN, paired=True),
            rss.compare(result("Protein", "higher", "wald"), ENZYME, paired=True),
        ],
        wrong=[
            (rss.compare(ENZYME, PROTEIN, paired=False), "same people"),
            (rss.compare(result("Enzyme", "higher"), PROTEIN, paired=True), "one direction"),
            (ENZYME.estimate - PROTEIN.estimate, "its interval"),
        ],
        arguments=(CLINIC,),
    ),
    lesson.check_cutoff: Answers(
        right=[CUTOFF, f"{CUTOFF:.1f}", rss.quantile(X, 0.1).estimate],
        wrong=[
            (rss.quantile(X, 0.9).estimate, "low values"),
            (POINT, "just the number"),
            (CUTOFF - 10, "more sensitive"),
            (CUTOFF + 10, "false positives", Without("low values")),
        ],
        arguments=(CLINIC,),
    ),
    lesson.check_predictive_value: Answers(
        right=[POINT, POINT.positive_predictive_value, f"{CAUGHT / (CAUGHT + ALARMS):.0%}"],
        wrong=[
            (POINT.sensitivity, "the sensitivity"),
            (POINT.negative_predictive_value, "after a negative"),
            (
                CURVE.at(CUTOFF, prevalence=len(Y) / (len(X) + len(Y))).positive_predictive_value,
                "which you chose",
            ),
            (0.05, "Bayes"),
        ],
        arguments=(CUTOFF, CLINIC),
    ),
    lesson.check_report: Answers(
        right=[page("both.html", ENZYME, PROTEIN, POINT.sensitivity), CLINIC.folder / "both.html"],
        wrong=[
            (page("one.html", ENZYME), "protein's AUC"),
            (page("youden.html", ENZYME, PROTEIN), "step 5's cut-off"),
            (page("bare.html", ENZYME, PROTEIN, POINT.sensitivity, words=""), "prevalence"),
            ("absent.html", "no file"),
        ],
        arguments=(CLINIC,),
    ),
}
test_answers = judged(ANSWERS)


def test_the_clinic_leaves_no_files():
    folder = lesson.Clinic().folder
    gc.collect()
    assert not folder.exists()


def test_the_laboratory_refuses_a_stranger():
    with pytest.raises(ValueError, match="'X1' is not among"):
        lesson.Clinic().measure(SHEET.assign(id="X1"))


def test_the_worked_solution_quotes_the_figures_that_its_code_prints(capsys):
    """The report is left to the test of every lesson's solutions."""
    cells = course.read(course.ROOT / "notebooks" / "14_closing_project.ipynb").cells
    folds = [cell for cell in cells if "<details>" in cell.source and "report" not in cell.source]
    names = {"rss": rss, "seed": 0, "budget": BUDGET, "clinic": lesson.Clinic(0)}
    exec("\n".join(map(course.solution_code, folds)), names)
    number = r"\d+\.\d+|\d{3,}"
    quoted = {x for fold in folds for x in re.findall(number, fold.source.rpartition("```")[2])}
    assert len(quoted) > 10
    assert quoted - set(re.findall(number, capsys.readouterr().out)) == set()

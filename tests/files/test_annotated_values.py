"""Pooled labels, words around the numbers, units, flags, a group given once, and coded ratings."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from scipy import stats

import rsslib as rss

from .making import notes, read

TIERS = ["Not detected", "<20", "..."]


def table(controls, cases):
    return pd.DataFrame(
        {"group": [0] * len(controls) + [1] * len(cases), "value": controls + cases}
    )


def area(controls, cases):
    return stats.mannwhitneyu(cases, controls).statistic / len(controls) / len(cases)


@pytest.fixture(params=["csv", "xlsx", "sav", "frame"])
def stored(request, tmp_path):
    """Read a table after a trip through one format."""

    def reread(frame, **options):
        path = tmp_path / f"study.{request.param}"
        if request.param == "sav":
            texts = {
                name: frame[name].fillna("").astype(str)
                for name in frame.select_dtypes(exclude="number")
            }
            pyreadstat.write_sav(frame.assign(**texts), path)
        elif request.param != "frame":
            (frame.to_csv if request.param == "csv" else frame.to_excel)(path, index=False)
        source = frame if request.param == "frame" else path
        return read(source, **{"simple": "rank" not in frame} | options)

    return reread


def auc_of(study):
    return area(study.controls.values, study.cases.values)


LIVER = pd.DataFrame(
    {
        "group": ["donor"] * 3 + ["fibrosis"] * 2 + ["hepatitis"] * 2,
        "value": [1, 2, 4, 5, 6, 1.5, 3],
    }
)


def test_labels_are_pooled(stored):
    for control in ("donor", None):
        study = stored(LIVER, control_label=control, case_label=["fibrosis", "Hepatitis"])
        assert auc_of(study) == 0.75 and study.case_label == "fibrosis + hepatitis"
    assert "2 rows of 'fibrosis', 2 rows of 'hepatitis'" in notes(study)
    study = stored(LIVER, control_label=["donor", "hepatitis"], case_label="fibrosis")
    assert auc_of(study) == 1 and len(study.controls) == 5


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ({"case_label": ["fibrosis", "cirrhosis"]}, "no row has the case label 'cirrhosis'"),
        ({"case_label": ["fibrosis", "donor"], "control_label": "Donor"}, "must differ"),
        ({"case_label": ["fibrosis", "hepatitis", "donor"]}, "both controls and cases are needed"),
    ],
)
def test_labels_that_cannot_be_pooled(labels, message):
    with pytest.raises(ValueError, match=message):
        read(LIVER, simple=True, **labels)


@pytest.mark.slow
def test_a_command_and_a_job_pool_labels(command):
    LIVER.to_csv("liver.csv", index=False)
    labels = "--control-label=donor", "--case-label=fibrosis", "--case-label=hepatitis"
    found = json.loads(command("auc", "liver.csv", "--simple", *labels, "--json")[1])
    assert (found["estimate"], found["case_label"]) == (0.75, "fibrosis + hepatitis")
    parameters = "{simple: true, case_label: [fibrosis, hepatitis], partial: 0.5}"
    Path("jobs.yaml").write_text(
        f"jobs: [{{template: analysis, files: liver.csv, parameters: {parameters}}}]"
    )
    assert command("batch", "jobs.yaml", "--jobs=1", "-o", "out")[0] == 0
    (row,) = pd.read_csv("out/summary.csv").itertuples()
    assert (row.estimate, row.partial_auc) == pytest.approx((0.75, 1 / 3 * 0.5 + 1 / 6 * 0.75))


def test_words_are_ordered_around_the_numbers(stored):
    frame = table(
        ["Not detected"] * 6 + ["<20", 25], ["Not detected"] + ["<20"] * 4 + [55, 340, 1200]
    )
    study = stored(frame, levels=TIERS)
    assert auc_of(study) == area([0] * 6 + [1, 25], [0] + [1] * 4 + [55, 340, 1200]) == 53 / 64
    curve = rss.roc(controls=study.controls, cases=study.cases)
    assert curve.at("<20").sensitivity.estimate == 7 / 8
    assert curve.at(22).sensitivity.estimate == 3 / 8
    with pytest.raises(ValueError, match="who is positive is not known"):
        curve.at(15)
    tied = stored(frame, below_limit="Not detected")
    assert auc_of(tied) < 0.7 and f"levels={json.dumps(TIERS)}" in notes(tied)


@pytest.mark.parametrize("shift", [0, -3, -100])
def test_words_may_stand_on_both_sides_of_any_numbers(shift):
    frame = table(["none", "trace", 3 + shift, "high"], ["trace", 5 + shift, "high", "off scale"])
    study = read(frame, simple=True, levels=["none", "trace", ..., "high", "off scale"])
    assert auc_of(study) == area([1, 2, 3, 6], [2, 5, 6, 7])


@pytest.mark.parametrize(
    ("cell", "message"),
    [(15, "order is ambiguous.*'15' in row"), ("<5", "ambiguous.*'<5'"), ("clotted", "'clotted'")],
)
def test_a_value_that_contradicts_the_order_is_refused(cell, message):
    with pytest.raises(ValueError, match=message):
        read(table(["Not detected", "<20", cell], [30, 40]), simple=True, levels=TIERS)


@pytest.mark.parametrize("form", ["{}%", "{} %", "{} ng/mL", "{} L", "{}µmol/l", "{} x10^9/L"])
def test_a_unit_that_all_values_share_is_read(stored, form):
    controls, cases = ["3.0", "5.5", "<2", "7"], ["7", "6.0", "11", "1e2"]
    study = stored(table(*([form.format(v) for v in group] for group in (controls, cases))))
    assert auc_of(study) == area([3, 5.5, 0, 7], [7, 6, 11, 100])
    assert "in the unit" in notes(study) and "flag" not in notes(study)


@pytest.mark.parametrize(
    "values", [("5 mg/L", "7 mg/dL"), ("5 mU/L", "7 MU/L"), ("5%", 0.07), ("3.2 L", "450 mL")]
)
def test_units_that_differ_are_refused(stored, values):
    with pytest.raises(ValueError, match="do not all have the same unit"):
        stored(table([values[0]] * 2, [values[1]] * 2))


def test_a_unit_goes_with_a_decimal_comma_and_with_either_litre():
    study = read(table(["1,5 mg/l", "2,25 mg/L"], ["3 mg/L", "0,5 mg/L H"]), simple=True)
    assert [*study.controls.values, *study.cases.values] == [1.5, 2.25, 3, 0.5]


def test_flags_are_dropped_and_counted(stored):
    frame = table(["OOR <", "*0.42", 1.9, "0.3 L"], ["4.2*", "12.1H", "OOR >", "9 (H)", "H 1"])
    study = stored(frame, below_limit="OOR <", above_limit="OOR >")
    assert auc_of(study) == area([0, 0.42, 1.9, 0.3], [4.2, 12.1, 99, 9, 1])
    assert "flag off 6 values" in notes(study)
    with pytest.warns(UserWarning, match="flag off 1 value"):
        rss.read_study(table([1, 2], ["3*", 4]), simple=True)


def repeating_forms():
    """As REDCap exports them: a person's diagnosis on one row, and their results on others."""
    rows = []
    for person, results in enumerate([[1, 3], [4], [5], [2], [7, 9], [3], [8], [6]]):
        rows.append((person, person // 4, 1 + person % 2, None))
        rows += [(person, None, None, result) for result in results]
    return pd.DataFrame(rows, columns=["id", "group", "rank", "value"])


def test_a_group_and_a_rank_hold_for_all_of_a_persons_rows(stored):
    study = stored(repeating_forms(), repeats="mean", drop_missing=True)
    assert (
        study.controls.values.tolist() == [2, 4, 5, 2] and study.cases.ranks.tolist() == [1, 2] * 2
    )
    assert "Took the group of 10 rows" in notes(study) and "Every id still has" in notes(study)


def test_a_person_with_two_groups_or_no_result_is_named():
    forms = repeating_forms().drop(columns="rank")
    options = {"simple": True, "repeats": "mean", "drop_missing": True}
    assert "leaves out 1 of the 8 ids" in notes(read(forms.drop(index=4), **options))
    forms.loc[1, "group"] = 1
    with pytest.raises(ValueError, match="id .*'0'.*differ in their group"):
        read(forms, **options)


@pytest.mark.parametrize("codes", [(1, 2, 3), (0, 1, 2), (10, 20, 30)])
@pytest.mark.parametrize("kind", ["sav", "dta"])
def test_a_labelled_rating_is_named_by_its_code(command, codes, kind):
    labels = dict(zip(codes, ["normal", "unsure", "abnormal"], strict=True))
    frame = table(*(np.take(codes, places).tolist() for places in ([0, 0, 0, 1], [0, 1, 2, 2])))
    write = getattr(pyreadstat, f"write_{kind}")
    write(frame, f"study.{kind}", variable_value_labels={"value": labels})
    for more in ([], ["--levels", *labels.values()]):
        arguments = "roc", f"study.{kind}", "--simple", *more, f"--cutoff={codes[1]}", "--json"
        (point,) = json.loads(command(*arguments)[1])["at_cutoff"]
        assert (point["cutoff"], point["sensitivity"]["estimate"]) == ("unsure", 0.75)


def test_a_number_that_is_one_levels_code_and_anothers_label_is_refused(command):
    labels = {"value": {1: "0", 2: "1", 3: "2 or more"}}
    pyreadstat.write_sav(table([1, 2], [2, 3]), "study.sav", variable_value_labels=labels)
    assert "could mean the level" in command("roc", "study.sav", "--simple", "--cutoff=1")[2]

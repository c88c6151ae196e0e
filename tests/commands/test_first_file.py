"""A clinic's file of three columns, from its first refusal to its report and its tables."""

import json
import re
from io import BytesIO
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import rsslib as rss
from rsslib import reports
from rsslib._sampling.design import observed_design
from rsslib._text import quoting, spelling

from ..quiet import quietly

READING = {
    "group_column": "Histology",
    "value_column": "PSA",
    "simple": True,
    "case_label": "Cancer",
}
FLAGS = ["--group-column=Histology", "--value-column=PSA", "--simple", "--case-label=Cancer"]


@pytest.fixture
def clinic():
    rng = np.random.default_rng(0)
    ill = rng.random(80) < 0.4
    return pd.DataFrame(
        {
            "Patient": [f"P{n}" for n in range(80)],
            "Histology": np.where(ill, "Cancer", "Benign"),
            "PSA": np.exp(rng.normal(1.3 + ill)).round(1),
        }
    )


def offered(command, table, *arguments):
    """The refusal, and the commands that it offers."""
    table.to_csv("my study.csv", index=False)
    code, output, errors = command(arguments[0], "my study.csv", *arguments[1:])
    assert (code, output) == (2, "")
    return errors, [quoting.split(line)[1:] for line in re.findall("^  (rsslib .*)", errors, re.M)]


def test_one_refusal_names_everything_and_its_command_works(command, clinic):
    clinic.loc[3, "PSA"] = None
    errors, (pasted,) = offered(command, clinic, "auc", "--json")
    for need in ("--group-column", "--value-column", "--simple", "--case-label", "--drop-missing"):
        assert need in errors.split("run:")[0]
    found = json.loads(command(*pasted)[1])
    assert (found["marker"], found["case_label"], found["dropped_rows"]) == ("PSA", "Cancer", [5])


@pytest.mark.slow
def test_a_report_is_offered_its_whole_command_too(command, clinic):
    _, (pasted,) = offered(command, clinic, "report", "-o", "page.html")
    assert pasted[:4] == ["report", "my study.csv", "-o", "page.html"] and "Cancer" in pasted


def test_the_values_never_decide_which_group_is_the_cases(command, clinic):
    clinic["Histology"] = clinic["Histology"].map({"Cancer": "arm B", "Benign": "arm A"})
    _, commands = offered(command, clinic, "auc")
    assert sorted(pasted[-1] for pasted in commands) == ["arm A", "arm B"]


@pytest.mark.parametrize(
    ("column", "values", "named"),
    [
        ("Age", range(80, 0, -1), "--value-column Age"),
        ("Smoker", ["yes", "no"] * 40, "--group-column Smoker"),
        ("Turn", [1, 2] * 40, "--group-column Turn"),
    ],
)
def test_no_command_is_offered_where_two_readings_make_sense(
    command, clinic, column, values, named
):
    errors, commands = offered(command, clinic.assign(**{column: values}), "auc")
    assert not commands and named in errors and "--simple" in errors and "--case-label" in errors


def test_ranks_are_found_and_sex_and_numbering_are_passed_over(command, clinic):
    clinic = clinic.assign(Patient=range(1, 81), Sex=["m", "f"] * 40, SetRank=[1, 1, 2, 2] * 20)
    _, (pasted,) = offered(command, clinic, "auc")
    assert "SetRank" in pasted and "--simple" not in pasted and command(*pasted)[0] == 0


@pytest.mark.parametrize(
    ("place", "ending"),
    [
        (
            "python",
            'group_column="Histology", value_column="PSA", simple=True, case_label="Cancer"',
        ),
        (
            "job",
            '{group_column: "Histology", value_column: "PSA", simple: true, case_label: "Cancer"}',
        ),
    ],
)
def test_the_help_is_spelled_for_python_and_for_jobs(clinic, place, ending):
    for source in (clinic, BytesIO(clinic.to_csv(index=False).encode())):
        with spelling.used_in(place):
            with pytest.raises(ValueError, match="no column is named") as refusal:
                rss.read_study(source)
            assert str(refusal.value).endswith(ending)


def page(monkeypatch, study, **options):
    """Every section's text, with each table as rows of words."""
    shown = []
    monkeypatch.setattr("rsslib.reports._blocks._show", lambda _, plain, *__: shown.append(plain))
    monkeypatch.setattr("rsslib.reports._figures._image", lambda *_: "")
    analysis = reports.Analysis(study, **options)
    for section in ("result", "cutoffs", "curves", "data", "ranking", "methods", "manuscript"):
        getattr(analysis, f"show_{section}")()
    return " ".join(" ".join(shown).split())


def test_a_simple_samples_report_is_in_a_clinicians_words(monkeypatch, clinic):
    clinic.loc[3, "PSA"], clinic.loc[[4, 5], "Histology"] = None, "Unclear"
    study = rss.read_study(clinic, **READING, control_label="Benign", drop_missing=True)
    text = page(monkeypatch, study, cutoff=4, prevalence=0.2, specificity=0.9, partial=0.8)
    assert not re.search(r"(?i)rank|kendall|\bshare|flatter|balances|clears|we selected", text)
    x, y = study.controls.values, study.cases.values
    positive = (y >= 4).sum(), (x >= 4).sum()
    for words in (
        f"In {y.size} cases (“Cancer”) and {x.size} controls (“Benign”), the AUC of PSA",
        "Rows read 80 Left out: of other groups 2 Left out: a missing value 1 People analysed 77",
        "4 or higher Positive {} {} Negative {} {}".format(*positive, (y < 4).sum(), (x < 4).sum()),
        f"The given cut-off, 4 or higher, has a sensitivity of {positive[0] / y.size:.0%}",
        "maximises the sum of sensitivity and specificity",
        "At the given cut-off, 4 or higher, {} cases and {} controls tested".format(*positive),
        "CIs for sensitivity and specificity were modified Wilson score intervals (Brown",
        "The positive predictive value was",
        "[Author: say whether",
        "McClish",
    ):
        assert words in text


def test_a_weighted_design_explains_its_counts(monkeypatch):
    table = pd.read_csv(rss.datasets.example_study())
    for rows, is_weighted in ((table, False), (table.iloc[5:], True)):
        text = page(monkeypatch, rss.read_study(rows))
        assert ("differ from the plain proportions" in text) == is_weighted and "Kendall" in text


@pytest.mark.parametrize("plot", [rss.plots.samples, rss.plots.cutoffs])
def test_only_a_skewed_positive_marker_gets_a_log_axis(clinic, plot):
    skewed = clinic["PSA"].to_numpy()
    for values, is_log in ((skewed, True), (skewed - 1, False), (np.log(skewed) + 3, False)):
        ax = plot(controls=values[:40], cases=values[40:], ax=Figure().subplots())
        assert ("log" in (ax.get_xscale(), ax.get_yscale())) == is_log


@pytest.mark.parametrize("lowest", [0, 0.8])
def test_the_partial_area_raw_and_standardised(command, clinic, lowest):
    clinic.to_csv("psa.csv", index=False)
    found = json.loads(command("roc", "psa.csv", *FLAGS, f"--partial={lowest}", "--json")[1])
    x, y = (clinic["PSA"][clinic["Histology"] == name].to_numpy() for name in ("Benign", "Cancer"))
    corners = [(np.mean(x >= c), np.mean(y >= c)) for c in [np.inf, *np.unique([*x, *y])[::-1]]]
    rates, f = np.linspace(0, 1 - lowest, 200_001), 1 - lowest
    partial = found["partial_auc"]
    assert partial["estimate"] == pytest.approx(
        np.interp(rates, *np.transpose(corners)).mean() * f, abs=1e-4
    )
    for key in ("estimate", "low", "high"):
        expected = 0.5 + 0.5 * (partial[key] - f**2 / 2) / (f - f**2 / 2)
        assert partial["mcclish"][key] == pytest.approx(expected)
    assert (
        f"{partial['mcclish']['estimate']:.3f}"
        in command("roc", "psa.csv", *FLAGS, f"--partial={lowest}")[1]
    )


@pytest.mark.parametrize(("name", "direction"), [("t.csv", "higher"), ("t.xlsx", "lower")])
@pytest.mark.parametrize("cases", [[9, 9], [12, 5, 1]])
def test_the_table_has_what_each_cutoff_gives(command, name, direction, cases):
    scenario = rss.scenarios.normal(0.7, 0.8)
    groups = scenario.controls.draw([7, 7], 0), scenario.cases.draw(observed_design(cases), 1)
    rows = [
        (group, rank, round(value, 1))
        for group, sample in enumerate(groups)
        for rank, value in zip(sample.ranks, sample.values, strict=True)
    ]
    study = pd.DataFrame(rows, columns=["group", "rank", "value"])
    study.assign(sheet_format=2, set_size=study["group"].map({0: 2, 1: len(cases)})).to_csv("s.csv")
    options = f"--direction={direction}", "--prevalence=0.1", f"--table={name}"
    assert f"Wrote {name}" in command("roc", "s.csv", *options)[1]
    table = pd.read_csv(name) if name.endswith("csv") else pd.read_excel(name, engine="openpyxl")
    assert table["cutoff"].tolist() == sorted(set(study["value"]))
    read, sign = rss.read_study("s.csv"), 1 if direction == "higher" else -1
    for row in table.itertuples():
        positive = study[sign * study["value"] >= sign * row.cutoff]["group"]
        assert (row.true_positives, row.false_positives) == (sum(positive), sum(1 - positive))
        assert row.true_positives + row.false_negatives == sum(cases)
        with quietly():
            curve = rss.roc(controls=read.controls, cases=read.cases, direction=direction)
            point = curve.at(row.cutoff, prevalence=0.1)
        for rate in ("sensitivity", "specificity", "positive_predictive_value"):
            found = getattr(point, rate)
            written = [getattr(row, rate + suffix) for suffix in ("", "_low", "_high")]
            assert written == pytest.approx([found.estimate, *found.confidence_interval])


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("--table=psa.csv", "psa.csv"),
        ("--table=t.txt", ".csv or .xlsx"),
        ("--partial=80", "0.8 for"),
    ],
)
def test_a_bad_table_or_range_is_refused(command, clinic, option, message):
    clinic.to_csv("psa.csv", index=False)
    before = Path("psa.csv").read_bytes()
    code, _, errors = command("roc", "psa.csv", *FLAGS, option)
    assert code == 2 and message in errors and Path("psa.csv").read_bytes() == before

"""From Python, a study and its results give just what the commands give."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rsslib as rss
from rsslib._text.spelling import used_in

from ..quiet import quietly

STORED = Path(__file__).parents[1] / "released/0.3.0/stored"
LOWER = [STORED / name for name in ("sheet.csv", "stratified.xlsx", "judgement.csv")]
FILES = [rss.datasets.example_study(), *LOWER]


def assert_agree(fields, printed, least):
    common = fields.keys() & printed.keys()
    assert common >= set(least.split())
    assert {key: fields[key] for key in common} == {key: printed[key] for key in common}


@pytest.mark.parametrize("path", FILES)
@pytest.mark.parametrize(
    "options",
    [{}, {"direction": "higher"}, {"scale": "design", "reference": "cases"}, {"ties": "one"}],
)
def test_a_study_gives_the_auc_of_the_command(path, options, command):
    flags = [f"--{name}={value}" for name, value in options.items()]
    printed, study = json.loads(command("auc", path, "--json", *flags)[1]), rss.read_study(path)
    with quietly(), used_in("terminal"):  # so that advice names flags
        fields = study.auc(**options).to_dict()
    assert_agree(fields, printed, "estimate low high pvalue method direction controls warnings")
    assert printed.keys() <= fields.keys() | study.to_dict().keys()


@pytest.mark.parametrize("path", FILES)
def test_a_study_gives_the_curve_of_the_command(path, command):
    printed = json.loads(command("roc", path, "--json", "--cutoff=9.5", "--prevalence=0.1")[1])
    curve = rss.read_study(path).roc()
    assert curve.direction == printed["direction"]
    assert curve.to_dict()["auc"] == pytest.approx(printed["auc"])
    with quietly():
        best, point = curve.best(prevalence=0.1, rng=0), curve.at(9.5, prevalence=0.1)
    assert_agree(best.to_dict(), printed["best"], "cutoff counts youden optimism cutoff_interval")
    assert point.to_dict()["sensitivity"] == printed["at_cutoff"][0]["sensitivity"]


def test_a_study_raises_each_warning_once_at_the_callers_line():
    frame = pd.DataFrame({"group": ["control"] * 3 + ["case"] * 3, "value": [1, 2, -99, 4, 5, 6]})
    with quietly():
        study = rss.read_study(frame, simple=True, as_is=True)
    with pytest.warns(rss.DegenerateSampleWarning) as caught:
        result = study.auc(method="el")
    assert [warning.filename for warning in caught] == [__file__]
    assert result.warnings == (*study.notes, str(caught[0].message))


def every_result():
    study, scenario = rss.read_study(FILES[0]), rss.scenarios.normal()
    result, curve = study.auc(), study.roc()
    yield from (study, result, result.test(), result.confidence_interval, result.likelihood_curve())
    yield from (curve, curve.at(30), curve.best(rng=0), curve.sensitivity(specificity=0.8))
    yield from (rss.mean(study.cases), rss.compare(result, result, paired=False))
    yield rss.plan(scenario, measurements=40, set_size=2)


def test_every_result_is_of_an_exported_type_and_is_plain_data():
    def is_plain(value):
        if type(value) in (dict, list):
            return all(map(is_plain, value.values() if type(value) is dict else value))
        return type(value) in (bool, int, float, str, type(None))

    for result in every_result():
        assert getattr(rss, type(result).__name__) is type(result)
        fields, frame = result.to_dict(), result.to_frame()
        assert is_plain(fields) and not frame.empty
        if len(frame) == 1:
            assert list(frame) == list(fields)


def test_tables_hold_the_results_own_numbers():
    study = rss.read_study(LOWER[1])
    curve, people = study.roc(), study.to_frame()
    corners = curve.to_frame()
    area = np.trapezoid(corners["true_positive_rate"], corners["false_positive_rate"])
    assert area == pytest.approx(study.auc().to_frame()["estimate"][0])
    point = curve.at(9.5)
    cases = people[people["group"] == "case"]
    assert cases["stratum"].tolist() == study.cases.strata.tolist()
    expected = cases["weight"] @ (cases["value"] <= 9.5)
    assert point.to_frame().loc["sensitivity", "estimate"] == pytest.approx(expected)


def test_the_errors_with_types_of_their_own_are_exported():
    with pytest.raises(rss.NotApplicable):
        rss.read_study(LOWER[1]).auc(method="kernel")
    with pytest.raises(rss.IncompleteReading) as refusal:
        rss.read_study(pd.DataFrame({"group": ["control", "case"] * 2, "value": [1, 2, 3, 4]}))
    assert refusal.value.completions == [{"simple": True}]

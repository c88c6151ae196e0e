"""Samples keep their sheet's direction and their ids, and markers are never compared backwards."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import rsslib as rss
from rsslib._findings.markers import analyse

from ..quiet import quietly
from .test_front_door import LOWER

pytestmark = pytest.mark.filterwarnings("ignore::rsslib.CoverageWarning")


def drawn(plot, **given):
    return plot(ax=Figure().subplots(), **given).lines[0].get_xydata().tolist()


@pytest.mark.parametrize("path", LOWER)
@pytest.mark.parametrize(
    "call",
    [
        lambda **given: rss.auc(**given).estimate,
        lambda **given: rss.roc(**given).best().cutoff,
        lambda **given: rss.placement_values(**given).tolist(),
        lambda **given: drawn(rss.plots.roc, **given),
        lambda **given: drawn(rss.plots.cutoffs, **given),
    ],
)
def test_samples_follow_their_sheets_direction(path, call):
    study = rss.read_study(path)
    given = {"controls": study.controls, "cases": study.cases}
    assert call(**given) == call(**given, direction="lower") != call(**given, direction="higher")


def test_sheets_with_opposite_directions_are_refused_together():
    sheet = pd.read_csv(LOWER[0])
    lower, higher = rss.read_study(sheet), rss.read_study(sheet.assign(direction="higher"))
    with pytest.raises(ValueError, match="opposite directions"):
        rss.auc(controls=lower.controls, cases=higher.cases)


@pytest.mark.parametrize("path", [LOWER[0], LOWER[1].with_suffix(".csv"), LOWER[2]])
@pytest.mark.parametrize("own", ["value", "Ferritin"])
def test_a_sheets_direction_belongs_to_its_own_marker(path, own):
    sheet = pd.read_csv(path).assign(crp=lambda rows: -rows["value"]).rename(columns={"value": own})
    studies = rss.read_markers(sheet, ["crp", own])
    assert [study.direction for study in studies.values()] == [None, "lower"]
    assert studies["crp"].auc().estimate == pytest.approx(studies[own].auc().estimate)
    assert "says nothing of its other columns" in str(rss.read_study(sheet, value_column="crp"))


def panel(seed=0, **shifts):
    rng, group = np.random.default_rng(seed), np.arange(80) % 2
    columns = {name: rng.normal(shift * group) for name, shift in shifts.items()}
    return pd.DataFrame({"id": [f"P{n}" for n in range(80)], "group": group, **columns})


@pytest.mark.parametrize(
    "line", ["compare", pytest.param("report -o r.html", marks=pytest.mark.slow)]
)
def test_a_marker_that_points_backwards_gets_a_question_with_the_whole_command(command, line):
    panel(crp=1, hdl=-2).to_csv("a.csv", index=False)
    code, out, error = command(*line.split(), "a.csv", "--simple", "--markers", "crp", "hdl")
    assert (code, out) == (2, "") and "'hdl' (0.1" in error and "'crp'" not in error
    offered = shlex.split(error.splitlines()[-1])
    assert offered[-3:] == ["--directions", "higher", "lower"]
    found = json.loads(command("compare", *offered[offered.index("a.csv") :], "--json")[1])
    assert found["markers"][1]["estimate"] > found["markers"][0]["estimate"] > 0.5


def test_python_asks_too_unless_the_direction_is_stated():
    crp, hdl = rss.read_markers(panel(crp=1, hdl=-2), ["crp", "hdl"], simple=True).values()
    with pytest.raises(ValueError, match="second AUC is clearly below 0.5"):
        rss.compare(crp.auc(), hdl.auc(), paired=True)
    difference = rss.compare(crp.auc(), hdl.auc(direction="higher"), paired=True)
    assert "AUC is below 0.5" in str(difference)


def test_useless_panels_are_seldom_asked():
    names, asked = [f"m{n}" for n in range(12)], 0
    for seed in range(40):  # with no allowance for the twelve, about ten would be
        studies = rss.read_markers(panel(seed, **dict.fromkeys(names, 0)), names, simple=True)
        try:
            analyse(list(studies.values()), method="wald")
        except rss.IncompleteReading:
            asked += 1
    assert asked <= 1


@pytest.mark.parametrize(
    ("header", "options"), [("id", {}), ("Patient ID", {}), ("who", {"id_column": "who"})]
)
def test_two_files_are_paired_by_id(header, options):
    people = panel(a=1, b=0).eval("b = a + b / 2").rename(columns={"id": header})

    def result(rows, marker):
        return rss.read_study(rows, value_column=marker, simple=True, **options).auc()

    in_order = rss.compare(result(people, "a"), result(people, "b"), paired=True)
    shuffled = people.sample(frac=1, random_state=0).reset_index(drop=True)
    found = rss.compare(result(people, "a"), result(shuffled, "b"), paired=True)
    assert found.test() == pytest.approx(tuple(in_order.test())) and found.correlation > 0.7
    shuffled.loc[0, header] = "someone else"
    with pytest.raises(ValueError, match="only one marker has 2 ids"):
        rss.compare(result(people, "a"), result(shuffled, "b"), paired=True)


def test_a_comparison_carries_its_parts_warnings():
    people = panel(a=1, b=1)
    people.loc[:1, "a"] = None
    with quietly():
        a, b = rss.read_markers(people, ["a", "b"], simple=True, drop_missing=True).values()
    assert a.notes and set(a.notes) <= set(rss.compare(a.auc(), b.auc(), paired=True).warnings)


def test_the_best_cutoff_is_the_same_twice():
    curve = rss.read_study(rss.datasets.example_study()).roc()
    assert curve.best().to_dict() == curve.best().to_dict() != curve.best(rng=1).to_dict()

"""Files that once got a confident wrong answer from the defaults."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rsslib as rss
from rsslib import reports

from ..benchmarks.departures import lose, mixed_study

TWO_DETECTED = ["<0.5"] * 20, ["<0.5"] * 18 + [0.7, 1.1]
CASES_IN_THE_MIDDLE = [1, 2, 3, 4, 5, 6, 15, 16, 19, 20], [7, 8, 9, 10, 11, 12, 13, 14, 17, 18]


def simple_table(controls, cases):
    groups = ["control"] * len(controls) + ["case"] * len(cases)
    return pd.DataFrame({"group": groups, "value": [*controls, *cases]})


def ranked_table(x, y):
    return simple_table(x.values, y.values).assign(rank=np.r_[x.ranks, y.ranks])


@pytest.fixture
def ask(command):
    def run(name, table, *options, file="study.csv"):
        (table.to_excel if file.endswith("xlsx") else table.to_csv)(file, index=False)
        simple = [] if "rank" in table else ["--simple"]
        code, output, errors = command(name, file, *simple, *options)
        assert code == 0, errors
        return json.loads(output) if "--json" in options else output

    return run


def findings(capsys, study, **options):
    """The report's paragraphs, the headline first."""
    reports.Analysis(study, **options).show_result()
    return capsys.readouterr().out.splitlines()


@pytest.mark.parametrize("groups", [TWO_DETECTED, CASES_IN_THE_MIDDLE])
def test_slender_evidence_is_not_called_significant(ask, groups):
    table = simple_table(*groups)
    numbers = [[0 if value == "<0.5" else value for value in group] for group in groups]
    assert stats.mannwhitneyu(*numbers).pvalue > 0.15
    found = ask("auc", table, "--json")
    assert found["low"] < 0.5 < found["high"] and found["pvalue"] > 0.1
    assert found["method"] == "small-sample" and found["method_reason"] in ask("auc", table)
    el = ask("auc", table, "--method=el", "--json")
    assert (el["method"], el["pvalue"], el["method_reason"]) == ("el", 0, None)
    assert "p-value may be too small" in el["warnings"][-1]
    for option in ("--scale=published", "--reference=cases"):
        assert ask("auc", table, option, "--json")["pvalue"] > 0.1


@pytest.mark.parametrize("method", [None, "el", "wald"])
def test_the_headline_quotes_the_interval_that_holds(capsys, method):
    study = rss.read_study(simple_table(*TWO_DETECTED), simple=True)
    safe = rss.auc(controls=study.controls, cases=study.cases, method="small-sample")
    headline = findings(capsys, study, method=method)[0]
    assert "interval {:.3f} to {:.3f})".format(*safe.confidence_interval) in headline
    assert "does not show that it beats chance" in headline
    assert ("has a warning below" in headline) == bool(method)


def test_each_marker_gets_its_own_method(ask, capsys):
    table = simple_table(*TWO_DETECTED).assign(other=[*range(20), *range(4, 24)])
    found = ask("compare", table, "--markers", "value", "other", "--json")
    assert [marker["method"] for marker in found["markers"]] == ["small-sample", "el"]
    assert "other: Empirical likelihood was" in ask("compare", table, "--markers", "value", "other")
    reports.Analysis(rss.read_markers(table, ["value", "other"], simple=True)).show_manuscript()
    text = capsys.readouterr().out
    assert "for value was computed by rsslib" in text and "other was computed by empirical" in text


@pytest.mark.parametrize("shift", [-1.5, 0])
def test_mixed_sets_are_asked_about_whichever_way_they_bias(command, shift):
    table = ranked_table(*mixed_study(3, 80, 0.4, 0.7, 0.8, np.random.default_rng(0), shift))
    table.to_csv("s.csv", index=False)
    code, output, question = command("auc", "s.csv", "--json")
    assert (code, output) == (2, "") and "0." not in question
    lines = [line.split()[1:] for line in question.splitlines() if line.startswith("  rsslib")]
    separate, mixed = (json.loads(command(*line)[1]) for line in lines)
    assert (separate["sets"], mixed["sets"]) == ("separate", "mixed") and not separate["warnings"]
    assert (separate["estimate"] > mixed["estimate"]) == (shift < 0)


def test_losses_from_one_group_do_not_look_like_mixed_sets():
    table = pd.read_csv(rss.datasets.example_study())
    lost = table.query("group == 'control' and rank == 1").index[:5]
    assert not rss.read_study(table.drop(lost)).notes


def test_mixed_sets_that_held_a_third_group_are_asked_about():
    table = ranked_table(*mixed_study(3, 80, 0.4, 0.8, 1, np.random.default_rng(0)))
    table.loc[table["value"] > 2, "group"] = "severe"
    with pytest.raises(rss.IncompleteReading, match="mixed"):
        rss.read_study(table, control_label="control", case_label="case")


def test_mixed_sets_are_asked_about_however_many_values_are_blank():
    table = ranked_table(*mixed_study(3, 40, 0.4, 0.8, 1, np.random.default_rng(0)))
    table.loc[table[table["rank"] == 2].index[::2], "value"] = None
    with pytest.raises(rss.IncompleteReading, match="mixed"):
        rss.read_study(table, drop_missing=True)


def test_balanced_groups_are_not_asked_about_their_sets():
    scenario, rng = rss.scenarios.normal(0.7), np.random.default_rng(0)
    for counts in ([3] * 3, [10] * 4, [30, 30]):
        groups = [people.draw(counts, rng) for people in (scenario.controls, scenario.cases)]
        for lost in (0, 1):
            assert not rss.read_study(ranked_table(*lose(groups, lost, rng))).notes
    assert not rss.read_study(simple_table([1, 2], [2, 3]), simple=True, sets="separate").notes


def test_a_cutoff_is_not_one_that_another_beats(ask):
    table = simple_table(range(1, 11), [5.5, 11, 12, 13, 14])
    found = ask("roc", table, "--specificity=0.8", "--sensitivity=0.8", "--json")
    assert [found[f"at_{by}"][0]["point"]["cutoff"] for by in ("specificity", "sensitivity")] == [
        11,
        11,
    ]
    table = simple_table([1, 2, 3, 4, 9], [5, 6, 7, 8, 10])
    assert (
        ask("roc", table, "--sensitivity=0.6", "--json")["at_sensitivity"][0]["point"]["cutoff"]
        == 5
    )


def test_a_difference_that_falls_a_hair_short_reaches_the_cutoff(ask):
    table = simple_table([4.3 - 4.2, 5.4 - 5.1], [8.2 - 7.7, 4.1 - 3.6, 2.3 - 1.8, 4.3 - 3.3])
    found = ask("roc", table, "--cutoff=0.5", "--json", file="study.xlsx")
    assert found["at_cutoff"][0]["sensitivity"]["estimate"] == 1
    assert any("Counted as tied" in note for note in found["warnings"])


def test_cutoffs_that_tie_for_best_are_named(ask, capsys):
    table = simple_table([*range(1, 6), *range(11, 16)], [*range(6, 11), *range(16, 21)])
    best = ask("roc", table, "--json")["best"]
    assert (best["cutoff"], best["tied_cutoffs"]) == (16, [6])
    assert "Tied for best 6" in " ".join(ask("roc", table).split())
    assert "with the cut-off 6." in str(findings(capsys, rss.read_study(table, simple=True)))


def test_a_tie_that_rounding_may_have_made_is_asked_about(command):
    simple_table([2**53 - 9, 2**60, 2**60 + 1], [2**60 + 2, 2**60 + 3]).to_csv("s.csv", index=False)
    assert "Rounding may have tied them" in command("auc", "s.csv", "--simple")[2]


def test_a_tie_that_rounding_broke_is_mended(ask):
    found = ask("auc", simple_table([0.1, 0.5], [8.2 - 7.7, 0.9]), "--json")
    assert found["estimate"] == 3.5 / 4 and "0.4999999999999991 and 0.5" in found["warnings"][0]


def test_huge_whole_numbers_in_a_table_keep_their_order():
    study = rss.read_study(simple_table([2**60, 2**60 + 1], [2**60 + 2, 2**60 + 3]), simple=True)
    result = rss.auc(controls=study.controls, cases=study.cases, method="auto")
    assert result.estimate == 1 and not study.notes


@pytest.mark.parametrize("name", ["sheet.csv", "sheet.xlsx"])
def test_a_field_sheet_remembers_who_was_left_out(command, ask, name):
    people = pd.DataFrame({"id": range(60), "group": ["well", "ill"] * 30, "ranker": range(60)})
    people.loc[[0, 1, 3, 5], "ranker"] = None
    people.to_csv("people.csv", index=False)
    design = ["--set-size=2", "--cycles=5", "--ranker-trend=rises", "--case-label=ill"]
    assert command("select", "people.csv", *design, "--drop-missing", "-o", name)[0] == 0
    sheet = pd.read_csv(name) if name.endswith("csv") else pd.read_excel(name, engine="openpyxl")
    sheet["value"] = sheet.groupby("group").cumcount() * 3 % 10
    (warning,) = ask("auc", sheet, "--json", file=name)["warnings"]
    assert "1 of 30 in the group 'control' and 3 of 30 in the group 'case'" in warning
    study = rss.read_study(sheet)
    with pytest.warns(rss.CoverageWarning, match="left out"):
        rss.auc(controls=study.controls, cases=study.cases)
    for other in (sheet.assign(left_out=0), sheet.assign(sheet_format=2, scheme="mine")):
        assert not rss.read_study(other).notes
    for column, cell in (("left_out", "some"), ("scheme", "cluster")):
        with pytest.raises(ValueError, match=f"{column}.*{cell}"):
            rss.read_study(sheet.assign(**{column: cell}))


def test_a_candidate_with_one_good_reading_is_not_left_out():
    people = pd.DataFrame({"id": [*range(12)] * 2, "group": [0, 1] * 12, "ranker": range(24)})
    people.loc[[0, 1, 13], "ranker"] = None
    options = {"ranker_trend": "rises", "drop_missing": True, "repeats": "mean"}
    sheet = rss.select(people, controls=[2], cases=[2], **options)
    assert set(zip(sheet["listed"], sheet["left_out"], strict=True)) == {(6, 0), (5, 1)}
